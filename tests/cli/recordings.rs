//! Traces of real simulators as stimulus.

use crate::files::as_saved;
use crate::shell::Shell;

const SIM: &str = "votersmith sim --spares 1 --width 4";

#[test]
fn our_own_trace_gives_the_same_run_as_vcd_as_fst_and_as_saved_by_an_editor() {
    let shell = Shell::new();
    let first = shell.good(&format!(
        "{SIM} --protect triple --vcd run.vcd --csv out.csv && cat out.csv && vcd2fst run.vcd run.fst > /dev/null"
    ));
    let again =
        |file: &str| shell.good(&format!("{SIM} --protect triple --stimulus {file} --csv out.csv && cat out.csv"));
    assert_eq!([again("run.vcd"), again("run.fst")], [first.as_str(); 2]);
    for saved in as_saved(&shell.read("run.vcd")) {
        shell.write("saved.VCD", saved);
        assert_eq!(again("saved.VCD"), first);
    }
}

#[test]
fn icarus_and_ghdl_traces_replay_cycle_for_cycle() {
    let shell = Shell::new();
    shell.good("votersmith build --spares 1 --width 4");
    shell.write(
        "dump.v",
        "module dump; initial begin $dumpfile(\"icarus.vcd\"); $dumpvars(0, voter_tb.dut); end endmodule",
    );
    let icarus = shell
        .good("iverilog -Pvoter_tb.RANDOM_PHASES=4 -o run testbenches/voter_tb.v generated/voter.v dump.v && vvp run");
    let ghdl = shell.good("ghdl -a generated/voter.vhd testbenches/voter_tb.vhd && ghdl --elab-run voter_tb -gRANDOM_PHASES=4 --vcd=ghdl.vcd --fst=ghdl.fst 2>&1");
    for (file, said) in [("icarus.vcd", &icarus), ("ghdl.vcd", &ghdl), ("ghdl.fst", &ghdl)] {
        let run = shell.json(&format!("sim --spares 1 --width 4 --stimulus {file}")).1;
        assert!(
            said.contains(&format!(": {} cycles", run["cycles"])) && run["error_cycles"][0] != 0,
            "{file}: {said} {run}"
        );
    }
}

const TWO_VOTERS: &str = "$timescale 1ns $end\n$scope module tb $end\n$var wire 1 c tick $end\n\
    $scope module left $end\n$var wire 1 ! in0_i $end\n$var wire 1 ! in1_i $end\n$var wire 1 # in2_i $end\n$upscope $end\n\
    $scope module right $end\n$var wire 1 # in0_i $end\n$var wire 1 # in1_i $end\n$var wire 1 % in2_i $end\n$upscope $end\n\
    $upscope $end\n$enddefinitions $end\n#0\nx!\nx#\nx%\n0c\n#5\n0!\n0#\n0%\n#10\n1!\n#12\n1c\n#15\n1#\nz%\n#20\n";

#[test]
fn what_is_ambiguous_or_unknown_is_named() {
    let shell = Shell::new();
    shell.write("two.vcd", TWO_VOTERS);
    let said = |flags: &str| shell.run(&format!("votersmith sim --inputs 3 --stimulus two.vcd {flags} 2>&1")).stdout;
    assert!(said("--scope tb.left").starts_with("voter: 3 cycles"));
    assert!(said("--scope tb.left --clock tb.tick").starts_with("voter: 1 cycle"));
    for (flags, message) in [
        ("", "choose one with --scope"),
        ("--scope tb.right", "at time 15, tb.right.in2_i has unknown bits"),
        ("--scope tb.left --width 2", "has 1 bits"),
        ("--scope tb.left --registered", "name the clock with --clock"),
        ("--scope tb.lfet", "did you mean `tb.left`"),
    ] {
        assert!(said(flags).contains(message), "{flags}: {}", said(flags));
    }
    shell.write("two.vcd", TWO_VOTERS.replace("#15", "#7"));
    assert!(said("--scope tb.left").contains("time runs backwards"));
}

#[test]
fn a_damaged_trace_never_panics() {
    let shell = Shell::new();
    shell.good(&format!("{SIM} --vcd run.vcd && vcd2fst run.vcd run.fst"));
    let mut rng = fastrand::Rng::with_seed(9);
    for name in ["run.vcd", "run.fst"] {
        let whole = std::fs::read(shell.path(name)).unwrap();
        for attempt in 0..100 {
            let (mut bytes, place) = (whole.clone(), rng.usize(..whole.len()));
            if attempt % 4 == 0 {
                bytes.truncate(place)
            } else {
                bytes[place] = rng.u8(..)
            }
            shell.write(&format!("bad-{name}"), bytes);
            let ran = shell.run(&format!("timeout 20 {SIM} --stimulus bad-{name} --json"));
            assert!(
                (ran.status == 0 && ran.stdout.starts_with('{'))
                    || (ran.status == 2 && ran.stderr.starts_with("error: ")),
                "{name} {attempt}: {ran:?}"
            );
        }
    }
}
