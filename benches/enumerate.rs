//! Exhaustive checking beside Verilator on the same Verilog, then the quick commands.

mod support;

use support::{median, verilate, votersmith};

const VOTER: &str = "--inputs 31 --style compact --flags none";

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    votersmith(folder, 1, &format!("gen {VOTER} --packed --out voter.v"));
    std::fs::write(folder.join("enumerate.cpp"), include_str!("peers/enumerate.cpp")).unwrap();
    verilate(folder, &["enumerate.cpp"]);

    let ours = votersmith(folder, 11, &format!("check {VOTER} --method exhaustive --threads 1"));
    assert!(String::from_utf8_lossy(&ours.output.stdout).contains("2,147,483,648 input vectors"));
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
}
