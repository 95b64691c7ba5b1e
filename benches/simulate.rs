//! `sim` beside Verilator on the same Verilog, without a trace and with one.

mod support;

use std::path::Path;

use support::{Measured, median, verilate, votersmith};

const VOTER: &str = "--spares 1 --width 32";

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    votersmith(folder, 1, &format!("gen {VOTER} --out voter.v"));
    std::fs::write(folder.join("simulate.cpp"), include_str!("peers/simulate.cpp")).unwrap();
    std::fs::write(folder.join("random.toml"), "[data]\npattern = 'random'\n").unwrap();
    verilate(folder, &["--Mdir", "plain", "simulate.cpp"]);
    verilate(folder, &["--Mdir", "traced", "--trace", "simulate.cpp"]);

    println!(
        "| Trace | Cycles | votersmith | Memory | Verilator | Times ours |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (trace, cycles, peer) in [
        ("", 20_000_000, "plain/Vvoter"),
        ("run.vcd", 10_000, "traced/Vvoter"),
        ("run.vcd", 1_000_000, "traced/Vvoter"),
    ] {
        let option = if trace.is_empty() { String::new() } else { format!("--vcd {trace}") };
        let command = format!("sim {VOTER} --scenario random.toml --cycles {cycles} {option}");
        let [ours, peer] = in_turn(
            &folder.join("run.vcd"),
            [&|| votersmith(folder, 1, &command), &|| median(folder, 1, &[peer, &cycles.to_string(), trace])],
        );
        let (kind, ratio) = (if trace.is_empty() { "None" } else { "VCD" }, peer.seconds / ours.seconds);
        println!(
            "| {kind} | {cycles} | {:.3} s | {:.0} MiB | {:.3} s | {ratio:.2} |",
            ours.seconds, ours.peak_mib, peer.seconds
        );
    }
    let ours = votersmith(folder, 5, &format!("sim {VOTER} --scenario random.toml --cycles 1000000 --vcd run.fst"));
    println!("| FST | 1000000 | {:.3} s | {:.0} MiB | | |", ours.seconds, ours.peak_mib);
}

/// The median of each. The trace is removed after every run, since replacing a large file would time the disk.
fn in_turn(trace: &Path, programs: [&dyn Fn() -> Measured; 2]) -> [Measured; 2] {
    const RUNS: usize = 9;
    let mut all = [Vec::new(), Vec::new()];
    for turn in 0..2 * RUNS {
        all[turn % 2].push(programs[turn % 2]());
        if trace.exists() {
            std::fs::remove_file(trace).unwrap();
        }
    }
    all.map(support::middle)
}
