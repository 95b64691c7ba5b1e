//! What a reviewer of the emitted HDL sees.

use crate::rtl::Item;
use crate::testing::{circuit, for_random_specs};
use crate::voter_circuit::Language;

#[test]
fn every_signal_is_explained_and_no_line_is_odd() {
    for_random_specs(150, 8, |spec| {
        let circuit = circuit(&spec.to_flags());
        let [verilog, vhdl] = [Language::Verilog, Language::Vhdl].map(|language| circuit.emit(language).unwrap());
        for line in verilog.lines().chain(vhdl.lines()) {
            let is_odd =
                line.contains("[0:0]") || line.contains("(0 downto 0)") || line.trim_start().starts_with("process");
            assert!(
                !is_odd && !["--", "//"].iter().any(|mark| line.trim_end().ends_with(&format!(" {mark}"))),
                "{line}"
            );
        }
    });
}

#[test]
fn what_each_channel_has_stands_once_and_limits_have_names() {
    let flags = "--spares 3 --adaptive 3 --sync 4 --counters 4 --protect triple";
    for language in [Language::Verilog, Language::Vhdl] {
        let text = circuit(flags).emit(language).unwrap();
        for driven in ["retires", "adapted", "too_old", "counts", "held_d"] {
            assert_eq!(
                text.matches(&format!(" {driven} = ")).count() + text.matches(&format!(" {driven} <= ")).count(),
                1,
                "{driven}"
            );
        }
        assert!(
            ["LAST_VOTE", "COUNT_LIMIT", "TIMEOUT", "voter_fewer_than_2_of_6"]
                .iter()
                .all(|name| text.matches(name).count() >= 2)
        );
    }
}

#[test]
fn a_loop_whose_passes_differ_is_not_printed() {
    let mut circuit = circuit("--spares 1");
    let stage =
        circuit.design.modules.last_mut().unwrap().stages.iter_mut().find(|stage| stage.repeat.is_some()).unwrap();
    let Some(Item::Assign { value, .. }) = stage.items.iter_mut().rev().nth(2) else {
        panic!("a counter's next value")
    };
    *value = !&*value;
    assert!(circuit.emit(Language::Verilog).unwrap_err().to_string().contains("pass 3 of a loop"));
}

#[test]
fn a_testbench_holds_only_what_its_voter_needs() {
    for file in circuit("--inputs 3").files(false).unwrap().iter().filter(|file| file.path.starts_with("testbenches")) {
        for word in ["enable", "ready", "clear", "retired", "reset", "clk", "weight[", "weight(", "err_bits"] {
            assert!(!file.text.contains(word), "{word} in {}", file.path.display());
        }
    }
}
