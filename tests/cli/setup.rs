//! Help, `init`, the schema, completions, the man page and `doctor`.

use crate::shell::Shell;

#[test]
fn init_writes_a_file_that_builds_with_every_line_switched_on_and_overwrites_nothing() {
    let shell = Shell::new();
    shell.good("votersmith init && votersmith build && sed -i -E 's/^# ([a-z]+ =|\\[\\[)/\\1/' votersmith.toml");
    let edited = shell.read("votersmith.toml");
    assert_eq!(shell.good("votersmith build").lines().count(), 3);
    assert_eq!((shell.run("votersmith init").status, shell.read("votersmith.toml")), (2, edited));
}

#[test]
fn the_schema_takes_real_files_and_refuses_mistakes() {
    let shell = Shell::new();
    let validate = "check-jsonschema --schemafile votersmith.schema.json";
    shell.good(&format!(
        "votersmith init && {validate} votersmith.toml \"$ROOT\"/votersmith.toml \"$ROOT\"/examples/*/voter.toml"
    ));
    for (index, line) in ["input = 3", "inputs = '3'", "vote = 'mean'", "flags = ['error']"].iter().enumerate() {
        shell.write(&format!("bad{index}.toml"), format!("[[voter]]\n{line}\n"));
    }
    let said = shell.run(&format!("{validate} bad*.toml")).stdout;
    assert!((0..4).all(|index| said.contains(&format!("bad{index}.toml"))), "{said}");
}

fn commands(help: &str) -> Vec<String> {
    let after_usage =
        help.lines().skip_while(|line| !line.starts_with("Usage:")).take_while(|line| *line != "Options:");
    let listed = after_usage.skip_while(|line| !line.ends_with(':')).take_while(|line| *line != "Arguments:");
    listed
        .filter(|line| line.starts_with("  ") && !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_command_has_an_example_that_parses_and_a_man_page() {
    let shell = Shell::new();
    shell.good("votersmith man --out man");
    let (mut pending, mut count) = (vec![String::new()], 0);
    while let Some(command) = pending.pop() {
        let help = shell.good(&format!("votersmith {command} --help"));
        pending.extend(commands(&help).iter().map(|inner| format!("{command} {inner}")));
        let examples = help.split_once("Example:\n").unwrap_or_else(|| panic!("{command}")).1.replace("\\\n", "");
        for example in examples.lines().map(str::trim).filter(|line| line.starts_with("votersmith ")) {
            // Flags are read in order, so one that is wrong is refused before the help is shown.
            shell.good(&format!("{} --help", example.split(['|', '>', '&']).next().unwrap()));
        }
        assert!(shell.read(&format!("man/votersmith{}.1", command.replace(' ', "-"))).contains(".SH OPTIONS"));
        count += 1;
    }
    assert_eq!(count, 26);
}

#[test]
fn bash_completes_a_flag() {
    let script = "source <(votersmith completions bash); COMP_WORDS=(votersmith build --min); COMP_CWORD=2; _votersmith votersmith --min build; echo $COMPREPLY";
    assert_eq!(Shell::new().good(script), "--min-active\n");
}

#[test]
fn colour_and_progress_are_for_terminals_and_no_color_is_honoured() {
    let shell = Shell::new();
    let on_terminal = |settings: &str| {
        shell.good(&format!("env -u NO_COLOR -u CLICOLOR TERM=xterm {settings} python3 -c 'import pty; pty.spawn([\"votersmith\", \"--help\"])'"))
    };
    assert!(on_terminal("").contains('\u{1b}') && !on_terminal("NO_COLOR=1").contains('\u{1b}'));
    let piped = shell.run("votersmith faults --spares 1 --width 32 --protect triple");
    assert!(piped.stderr.is_empty() && !piped.stdout.contains('\u{1b}'));
    for command in ["completions zsh", "man", "schema", "--help", "faults --width 64 --list"] {
        assert_eq!(shell.run(&format!("votersmith {command} | true")).stderr, "");
    }
}

#[test]
fn doctor_gives_versions_and_says_how_to_get_what_is_missing() {
    let shell = Shell::new();
    let yosys = &shell.json("doctor").1["tools"][0];
    assert!(shell.good("yosys -V").contains(yosys["version"].as_str().unwrap()));
    assert!(shell.good("ours=$(type -P votersmith); PATH=/nowhere $ours doctor").contains("sudo apt-get install ghdl"));
}
