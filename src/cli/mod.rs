//! The command line. Results go to standard output; progress and messages to standard error.

mod audit;
mod build;
mod check;
mod choices;
mod console;
mod cost;
mod faults;
mod generate;
mod harden;
mod help;
mod limits;
pub mod model_options;
mod overwriting;
mod plan;
mod reliability;
mod review;
mod rtl;
mod setup;
mod simulate;
mod sources;
mod status;
mod synth;
mod table;
mod tips;
mod upsets;
mod voters;
mod wrap;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::console::Console;
use self::status::Status;
use crate::error::Result;

#[derive(Parser)]
#[command(name = "votersmith", version, about, arg_required_else_help = true, max_term_width = 100)]
#[command(
    after_help = "Example:\n  votersmith build --inputs 3 --width 32\n  votersmith harden uart.v -o uart_tmr.v\n\n\
    `votersmith COMMAND --help` describes a command and its options.\n\
    The exit status is 0 if all is well, 1 if a check found a fault, 2 for bad input or a missing tool, and 3 if a proof did not finish."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the results as JSON, with one object on each line
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Prove each voter, then write its Verilog, VHDL, testbenches and Yosys script
    #[command(after_help = "Example:\n  votersmith build --name tmr32 --width 32 --out rtl")]
    Build(build::Args),
    /// Write one voter in one language, without proving it
    #[command(after_help = "Example:\n  votersmith gen --inputs 5 --width 8 -o voter.vhd")]
    Gen(generate::Args),
    /// Print the truth table of a small voter
    #[command(after_help = "Example:\n  votersmith table --inputs 3")]
    Table(table::Args),
    /// Prove that a voter gives the right outputs for all inputs
    #[command(
        after_help = "Example:\n  votersmith check --inputs 31 --width 8\n  votersmith check --rtl my_voter.v --map mismatch_o=alarm"
    )]
    Check(check::Args),
    /// Simulate a voter cycle by cycle
    #[command(after_help = "Example:\n  votersmith sim --spares 1 --width 8 --scenario faults.toml --vcd run.vcd")]
    Sim(simulate::Args),
    /// Count gates, flip-flops and depth, and estimate the failure rate
    #[command(after_help = "Example:\n  votersmith cost --width 32 --module-gates 20000")]
    Cost(cost::Args),
    /// Inject every single fault into a voter, and find its single points of failure
    #[command(after_help = "Example:\n  votersmith faults --width 8 --protect triple --deny single-points")]
    Faults(faults::Args),
    /// Synthesise a voter with Yosys, and prove that the netlist is still right
    #[command(after_help = "Example:\n  votersmith synth --target ice40 --width 32 --protect triple --timing")]
    Synth(synth::Args),
    /// Put copies of your module behind a voter, in a wrapper with the same ports
    ///
    /// Only the outputs are voted. The copies' state is not voted, so a copy that is upset stays wrong until it is
    /// reloaded or reset. `votersmith harden` votes the state too.
    #[command(after_help = "Example:\n  votersmith wrap counter.v --top counter --out counter_voted.v")]
    Wrap(wrap::Args),
    /// Triplicate your design, and prove that it corrects every single-event upset (SEU)
    #[command(after_help = "Example:\n  votersmith harden uart.v --top uart --out uart_tmr.v --target ice40")]
    Harden(harden::Args),
    /// Find the redundant copies in your design that synthesis would merge
    #[command(after_help = "Example:\n  votersmith audit top.v lane.v --top top --target ice40")]
    Audit(audit::Args),
    /// Prove that your own TMR survives every SEU, or show the flip-flop that does not
    #[command(after_help = "Example:\n  votersmith upsets top.v lane.v --top top --target ice40")]
    Upsets(upsets::Args),
    /// Work out reliability, mean time to failure and the scrub period that a goal needs
    #[command(
        after_help = "Example:\n  votersmith reliability --rate 500FIT --time 15y\n  votersmith reliability --bits 240k --bit-rate 1e-7/d --scrub 10s --time 5y"
    )]
    Reliability(reliability::Args),
    /// Find the cheapest redundancy that meets a reliability goal
    #[command(
        after_help = "Example:\n  votersmith plan --module-gates 50000 --width 32 --rate 500FIT --time 15y --goal 0.999"
    )]
    Plan(plan::Args),
    /// Write the evidence for a design review as one HTML page
    #[command(
        after_help = "Example:\n  votersmith report --spares 1 --width 8 --faults --rate 500FIT --time 15y --out report.html"
    )]
    Report(review::Args),
    #[command(flatten)]
    Setup(setup::Command),
}

pub fn main() -> ExitCode {
    let command = help::grouped(Cli::command());
    let parsed = command.clone().try_get_matches().and_then(|matches| Cli::from_arg_matches(&matches));
    let cli = parsed.unwrap_or_else(|error| tips::with_likely_tip(error, &command).exit());
    crate::cleanup::on_signals();
    let console = Console::new(cli.json);
    ExitCode::from(match run(cli.command, &console) {
        Ok(Status::Good) => 0,
        Ok(Status::Fault) => 1,
        Ok(Status::Inconclusive) => 3,
        Err(error) => {
            console.note(format!("error: {error}"));
            if error.is_limit() { 3 } else { 2 }
        }
    })
}

fn run(command: Command, console: &Console) -> Result<Status> {
    match command {
        Command::Build(args) => build::run(&args, console),
        Command::Gen(args) => generate::run(&args, console),
        Command::Table(args) => table::run(&args, console),
        Command::Check(args) => check::run(&args, console),
        Command::Sim(args) => simulate::run(&args, console),
        Command::Cost(args) => cost::run(&args, console),
        Command::Faults(args) => faults::run(&args, console),
        Command::Synth(args) => synth::run(&args, console),
        Command::Wrap(args) => wrap::run(&args, console),
        Command::Harden(args) => harden::run(&args, console),
        Command::Reliability(args) => reliability::run(&args, console),
        Command::Plan(args) => plan::run(&args, console),
        Command::Report(args) => review::run(&args, console),
        Command::Setup(command) => setup::run(&command, Cli::command(), console),
        Command::Upsets(args) => upsets::run(&args, console),
        Command::Audit(args) => audit::run(&args, console),
    }
}
