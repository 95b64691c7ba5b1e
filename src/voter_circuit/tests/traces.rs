//! Simulation runs, and the files that they write.

use std::collections::BTreeMap;
use std::path::Path;

use crate::files::Document;
use crate::sim::value::hex;
use crate::sim::{CsvStimulus, Scenario};
use crate::testing::circuit;
use crate::testing::simulators::Folder;
use crate::voter_circuit::{Circuit, RunFiles, pins};

fn scenario(circuit: &Circuit, text: &str) -> Scenario {
    Scenario::read(&Document::new("scenario.toml".into(), text.into()), &pins(&circuit.spec)).unwrap()
}

/// Each signal of a trace, by its full name, with its changes.
pub fn changes(path: &Path) -> BTreeMap<String, Vec<String>> {
    let mut waves = wellen::simple::read(path).unwrap();
    let hierarchy = waves.hierarchy();
    assert_eq!(hierarchy.timescale(), Some(wellen::Timescale::new(1, wellen::TimescaleUnit::NanoSeconds)));
    let (names, signals): (Vec<_>, Vec<_>) =
        hierarchy.all_vars().map(|var| (hierarchy[var].full_name(hierarchy), hierarchy[var].signal_ref())).unzip();
    waves.load_signals(&signals);
    let history = |signal: &wellen::SignalRef| {
        let changes = waves.get_signal(*signal).unwrap().iter_changes();
        changes.map(|(time, value)| format!("{} {value}", waves.time_table()[time as usize])).collect()
    };
    names.into_iter().zip(signals.iter().map(history)).collect()
}

/// A port's values over a scenario, without their `0x`.
fn history(flags: &str, text: &str, port: &str) -> String {
    let (circuit, mut values) = (circuit(flags), Vec::new());
    let record = |simulator: &crate::sim::WordSimulator| values.push(hex(&simulator.read(port))[2..].to_owned());
    circuit.run(&mut scenario(&circuit, text), RunFiles::default(), record).unwrap();
    values.join(" ")
}

#[test]
fn each_kind_of_fault_acts_from_its_start_to_its_end() {
    let with = |fault: &str| {
        history("--width 4", &format!("cycles = 8\n[[fault]]\nchannel = 1\nstart = 2\nend = 6\n{fault}"), "in1_i")
    };
    assert_eq!(with("kind = 'stuck-at'\nvalue = 1"), "0 1 f f f f f 7");
    assert_eq!(with("kind = 'stuck-at'\nvalue = 0\nmask = 2"), "0 1 0 1 4 5 4 7");
    assert_eq!(with("kind = 'bit-flip'\nmask = 8"), "0 1 a b c d e 7");
    assert_eq!(with("kind = 'intermittent'\nevery = 3"), "0 1 d 3 4 a 6 7");
    assert_eq!(with("kind = 'intermittent'\nprobability = 1.0"), "0 1 d c b a 9 7");
    assert_eq!(with("kind = 'late'\ndelay = 2"), "0 1 0 1 2 3 4 7");
}

#[test]
fn data_patterns_stay_as_stored_scenarios_know_them() {
    let with = |data: &str| history("--width 8 --packed", &format!("cycles = 3\n[data]\n{data}"), "in_i");
    assert_eq!(with("start = 254\nstep = 1"), "fefefe ffffff 000000");
    assert_eq!(with("values = [7, '0x2a']"), "070707 2a2a2a 070707");
    assert_eq!(with("pattern = 'walk'"), "010101 020202 040404");
    assert_eq!(with("pattern = 'random'"), "565656 2d2d2d d6d6d6");
    assert_eq!(with("pattern = 'constant'\nvalue = 254\nnoise = 3"), "fefbff fffffd fdffff");
}

#[test]
fn a_registered_vote_comes_one_cycle_later() {
    assert_eq!(history("--width 4 --registered", "cycles = 4\n[data]\nstart = 5", "vote_o"), "0 5 6 7");
}

#[test]
fn a_spare_takes_over_while_a_channel_is_disabled() {
    let text = "cycles = 4\n[[drive]]\nport = 'enable_i'\nvalue = 0b1101\nstart = 1\nend = 2";
    assert_eq!(history("--spares 1 --control external", text, "active_o"), "7 d d 7");
}

#[test]
fn a_trace_has_the_hierarchy_and_values_and_other_tools_read_it() {
    let (circuit, folder) = (circuit("--width 8 --registered --protect triple"), Folder::new());
    for path in ["run.vcd", "run.fst"].map(|name| folder.0.path().join(name)) {
        let files = RunFiles { vcd: Some(&path), ..RunFiles::default() };
        circuit.run(&mut scenario(&circuit, "cycles = 3\n[data]\nstart = 5"), files, |_| {}).unwrap();
    }
    assert!(
        folder.run("vcd2fst run.vcd converted.fst").succeeded
            && folder.run("fst2vcd -o converted.vcd run.fst").succeeded
    );
    for file in ["run.vcd", "run.fst", "converted.fst", "converted.vcd"] {
        let votes = &changes(&folder.0.path().join(file))["voter.u_b.vote_o"];
        assert_eq!(votes, &["0 00000000", "15 00000101", "25 00000110", "35 00000111"], "{file}");
    }
    let text = std::fs::read_to_string(folder.0.path().join("run.vcd")).unwrap();
    let names = text.lines().filter(|line| line.starts_with("$var")).map(|line| line.split(' ').nth(4).unwrap());
    assert!(names.zip(circuit.spec.ports()).all(|(name, port)| name == port.name));
}

#[test]
fn a_long_fst_trace_is_written_in_blocks_and_loses_nothing() {
    let (circuit, folder) = (circuit("--width 640 --flags none --registered"), Folder::new());
    let [vcd, fst] = ["run.vcd", "run.fst"].map(|name| {
        let (path, text) = (folder.0.path().join(name), "cycles = 2500\n[data]\npattern = 'random'\nnoise = 1");
        circuit
            .run(&mut scenario(&circuit, text), RunFiles { vcd: Some(&path), ..RunFiles::default() }, |_| {})
            .unwrap();
        changes(&path)
    });
    assert!(vcd["voter.vote_o"].len() == 2501 && vcd == fst);
}

#[test]
fn a_recorded_table_replays_to_itself() {
    let (circuit, folder) = (circuit("--spares 1 --width 70"), Folder::new());
    let [first, second] = ["first.csv", "second.csv"].map(|name| folder.0.path().join(name));
    let text = "[data]\npattern = 'random'\n[[fault]]\nchannel = 0\nkind = 'bit-flip'\nstart = 9";
    circuit.run(&mut scenario(&circuit, text), RunFiles { csv: Some(&first), ..RunFiles::default() }, |_| {}).unwrap();
    let mut stimulus = CsvStimulus::open(&first, &pins(&circuit.spec)).unwrap();
    let run = circuit.run(&mut stimulus, RunFiles { csv: Some(&second), ..RunFiles::default() }, |_| {}).unwrap();
    assert_eq!((run.cycles, run.error_cycles), (100, vec![91, 0, 0, 0]));
    assert_eq!(std::fs::read(first).unwrap(), std::fs::read(second).unwrap());
}
