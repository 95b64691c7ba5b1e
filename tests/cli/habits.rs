//! What users type out of habit, and what an interrupt leaves behind.

use crate::shell::Shell;

#[test]
fn the_language_follows_the_ending_unless_it_is_given() {
    let shell = Shell::new();
    for (options, start) in
        [("-o v.vhd", "--"), ("-o v.V", "//"), ("-o v.blif", "#"), ("-o v.aag", "aag"), ("-o v.txt --lang vhdl", "--")]
    {
        shell.good(&format!("votersmith gen --inputs 3 {options}"));
        assert!(shell.read(options.split(' ').nth(1).unwrap()).starts_with(start), "{options}");
    }
}

#[test]
fn a_build_in_one_language_lists_only_files_that_exist() {
    let shell = Shell::new();
    shell.good("votersmith build first --inputs 3 --lang vhdl -o rtl && votersmith build second --inputs 3 --lang verilog -o rtl");
    let expected =
        "generated/first.vhd generated/second.v synth/second.ys testbenches/first_tb.vhd testbenches/second_tb.v\n";
    assert_eq!(shell.good("cd rtl && echo */*"), expected);
    shell.good(
        "cd rtl && ls $(grep -ho '[a-z]*/[a-z_]*\\.vh*d*' voters.core voters.f) && grep -q first.vhd voters.core",
    );
}

#[test]
fn a_name_picks_a_voter_and_never_stands_for_a_missing_file() {
    let shell = Shell::new();
    assert_eq!(shell.run("votersmith check wide").status, 2);
    shell.write("votersmith.toml", "[[voter]]\nname = 'plain'\n[[voter]]\nname = 'wide'\nwidth = 9");
    assert_eq!(
        shell.json("cost wide --module-gates 50k").1,
        shell.json("cost --name wide --width 9 --module-gates 50000").1
    );
    let misspelt = shell.run("votersmith check wied");
    assert!(misspelt.status == 2 && misspelt.stderr.contains("did you mean `wide`"), "{misspelt:?}");
}

#[test]
fn a_tip_is_a_likely_one() {
    let tip = |command: &str| Shell::new().run(&format!("votersmith {command}")).stderr;
    assert!(tip("build --target ice40").contains("synth") && !tip("build --target ice40").contains("reset"));
    assert!(tip("check --widht 3").contains("'--width'") && tip("check --input 3").contains("'--inputs'"));
    assert!(!tip("check --banana").contains("tip"));
}

#[test]
fn a_signal_ends_our_children_and_leaves_no_file() {
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let shell = Shell::new();
        shell.write("bin/yosys", "#!/bin/sh\nsleep 600 &\necho $! > \"$MARK\"\nwait\n");
        let stopped = |command: &str, is_running: &str| {
            let wait = format!("until {is_running}; do sleep 0.02; done");
            shell.run(&format!("mkdir -p out; TMPDIR=$PWD/out {command} & {wait}; kill -{signal} $!; wait $!")).status
        };
        assert_eq!(stopped("votersmith sim --width 64 --cycles 1e15 --vcd out/run.vcd", "[[ $(ls -A out) ]]"), status);
        shell.good("chmod +x bin/yosys");
        assert_eq!(
            stopped(
                "MARK=$PWD/pid VOTERSMITH_YOSYS=$PWD/bin/yosys votersmith synth --inputs 3 --target ice40",
                "[[ -s pid ]]"
            ),
            status
        );
        assert_eq!(shell.good("ls -A out"), "");
        // A process that has ended may stay listed until its new parent collects it.
        shell.good("timeout 10 sh -c 'while grep -qs \"^State:.[RS]\" /proc/$(cat pid)/status; do sleep 0.02; done'");
    }
}
