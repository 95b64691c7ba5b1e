fn main() -> std::process::ExitCode {
    votersmith::command_line()
}
