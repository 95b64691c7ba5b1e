//! `sim` beside Verilator on the same Verilog, without a trace and with one.

mod support;

use support::{median, verilate, votersmith};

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
        let ours = votersmith(folder, 5, &format!("sim {VOTER} --scenario random.toml --cycles {cycles} {option}"));
        let peer = median(folder, 5, &[peer, &cycles.to_string(), trace]);
        let (kind, ratio) = (if trace.is_empty() { "None" } else { "VCD" }, peer.seconds / ours.seconds);
        println!(
            "| {kind} | {cycles} | {:.3} s | {:.0} MiB | {:.3} s | {ratio:.2} |",
            ours.seconds, ours.peak_mib, peer.seconds
        );
    }
    let ours = votersmith(folder, 5, &format!("sim {VOTER} --scenario random.toml --cycles 1000000 --vcd run.fst"));
    println!("| FST | 1000000 | {:.3} s | {:.0} MiB | | |", ours.seconds, ours.peak_mib);
}
