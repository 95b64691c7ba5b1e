//! Exhaustive checking beside Verilator on the same Verilog, then the quick commands and a long simulation.

mod support;

use support::{median, votersmith};

const VOTER: &str = "--inputs 31 --style compact --flags none";

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    votersmith(folder, 1, &format!("gen {VOTER} --packed --out voter.v"));
    std::fs::write(folder.join("enumerate.cpp"), include_str!("peers/enumerate.cpp")).unwrap();
    let optimise = "OPT_FAST=-O3 OPT_GLOBAL=-O3";
    let build =
        ["verilator", "--cc", "--exe", "--build", "-O3", "--x-assign", "fast", "--x-initial", "fast", "--noassert"];
    median(
        folder,
        1,
        &[&build[..], &["-CFLAGS", "-march=native", "-MAKEFLAGS", optimise, "voter.v", "enumerate.cpp"]].concat(),
    );

    let ours = votersmith(folder, 11, &format!("check {VOTER} --method exhaustive --threads 1"));
    assert!(String::from_utf8_lossy(&ours.output.stdout).contains("2,147,483,648 vectors"));
    let peer = median(folder, 1, &["obj_dir/Vvoter"]);
    println!("All 2^31 vectors of {VOTER}, one thread each, whole process");
    println!("  votersmith {:8.3} s {:6.1} MiB", ours.seconds, ours.peak_mib);
    println!("  Verilator  {:8.3} s {:6.1} MiB", peer.seconds, peer.peak_mib);
    println!("  ratio      {:8.0}", peer.seconds / ours.seconds);

    for command in ["gen", "cost", "check"] {
        println!(
            "{command} --inputs 5: {:.1} ms",
            1000.0 * votersmith(folder, 11, &format!("{command} --inputs 5")).seconds
        );
    }
    for cycles in [10_000, 10_000_000] {
        let run = votersmith(folder, 1, &format!("sim --width 8 --cycles {cycles} --vcd /dev/null"));
        println!("sim --width 8 with a trace, {cycles} cycles: {:.2} s, {:.1} MiB", run.seconds, run.peak_mib);
    }
}
