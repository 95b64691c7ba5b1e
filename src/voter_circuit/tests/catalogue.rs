//! Emitted HDL in Icarus, Verilator, GHDL and Yosys.

use rayon::prelude::*;

use crate::rtl::WidthRule;
use crate::testing::simulators::Folder;
use crate::testing::{catalogue, circuit, for_random_specs};

#[test]
fn the_catalogue_passes_its_testbenches_at_its_own_width_and_at_1_and_37() {
    catalogue().par_iter().for_each(|circuit| {
        let (folder, name) = (Folder::of(circuit), &circuit.spec.name);
        folder.icarus(name, &[]).assert_passed();
        folder.ghdl(name, "93", &[]).assert_passed();
        folder.lint(name, circuit.spec.width);
        let WidthRule::AtLeast(least) = circuit.design.width_rule else { return };
        for width in [least, 37] {
            let overrides = [format!("WIDTH={width}"), "RANDOM_PHASES=12".into()];
            folder.icarus(name, &overrides).assert_passed();
            folder.ghdl(name, "08", &overrides).assert_passed();
            folder.lint(name, width);
        }
    });
}

#[test]
fn the_catalogue_goes_through_its_yosys_scripts_without_a_warning() {
    catalogue().par_iter().for_each(|circuit| {
        Folder::of(circuit).run(&format!("yosys -q synth/{}.ys", circuit.spec.name)).assert_silent();
    });
}

#[test]
fn random_voters_are_clean_and_pass_both_testbenches() {
    for_random_specs(20, 1, |spec| {
        let folder = Folder::of(&circuit(&spec.to_flags()));
        let short = ["RANDOM_PHASES=30".into(), "MOST_ENUMERATED_BITS=10".into()];
        folder.lint("voter", spec.width);
        folder.icarus("voter", &short).assert_passed();
        folder.ghdl("voter", "08", &short).assert_passed();
    });
}

#[test]
fn a_width_that_the_circuit_cannot_have_stops_elaboration() {
    for (flags, width) in [("--protect dual --width 4", 5), ("--vote word --width 4 --ignore-lsbs 2", 2)] {
        let folder = Folder::of(&circuit(flags));
        assert!(!folder.run(&format!("iverilog -Pvoter.WIDTH={width} -o run generated/voter.v")).succeeded);
        assert!(!folder.ghdl("voter", "08", &[format!("WIDTH={width}")]).succeeded);
    }
}

#[test]
fn the_testbenches_see_an_unknown_input_reach_the_vote() {
    // Adders pass an X on. Judged by a monotone voter's testbenches, that is a failure.
    let folder = Folder::of(&circuit("--inputs 5"));
    folder.icarus("voter", &[]).assert_passed();
    let adders = circuit("--inputs 5 --style compact").files(false).unwrap();
    adders
        .iter()
        .filter(|file| file.path.starts_with("generated"))
        .for_each(|file| folder.write(&file.path, &file.text));
    for ran in [folder.icarus("voter", &[]), folder.ghdl("voter", "08", &[])] {
        assert!(!ran.succeeded && ran.output.contains("unknown channel reached"), "{}", ran.output);
    }
}

#[test]
fn unknown_inputs_are_masked_behind_a_switch_and_with_weights() {
    for flags in ["--inputs 4", "--spares 2 --control external", "--inputs 5 --control external", "--weights 9,7,5"] {
        let folder = Folder::of(&circuit(flags));
        assert!(std::fs::read_to_string(folder.0.path().join("testbenches/voter_tb.v")).unwrap().contains("1'bx"));
        folder.icarus("voter", &[]).assert_passed();
        folder.ghdl("voter", "08", &[]).assert_passed();
    }
}

#[test]
fn a_voter_may_share_its_name_with_a_signal() {
    for name in ["vote", "healthy", "cycle", "data", "dut", "word", "test", "image", "reset", "clk", "seed", "u_a"] {
        let folder = Folder::of(&circuit(&format!("--name {name} --spares 1 --protect triple")));
        let short = ["RANDOM_PHASES=1".into(), "MOST_ENUMERATED_BITS=1".into()];
        folder.lint(name, 1);
        folder.icarus(name, &short).assert_passed();
        folder.ghdl(name, "93", &short).assert_passed();
    }
}
