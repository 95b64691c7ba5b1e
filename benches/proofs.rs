//! Proofs beside ABC and Yosys, which compare the same voter with a hand-written one. Then 100 ordinary voters.

mod support;

use std::path::Path;

use support::{VOTERSMITH, measure, votersmith};

const PEER_SECONDS: &str = "30";
/// Each voter, with the parameters of its reference; one with state has none.
const VOTERS: [(&str, &str); 8] = [
    ("--width 1024", "-set N 3 -set W 1024"),
    ("--inputs 7 --width 64", "-set N 7 -set W 64"),
    ("--inputs 101", "-set N 101"),
    ("--inputs 1001 --style compact --flags none", "-set N 1001"),
    ("--vote word --inputs 5 --width 64", "-set N 5 -set W 64 -set VOTE 1"),
    ("--vote median --inputs 5 --width 16 --tolerance 3", "-set N 5 -set W 16 -set VOTE 2"),
    ("--spares 2 --width 32 --readmit 8", ""),
    ("--spares 1 --width 16 --protect triple", ""),
];

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    std::fs::write(folder.join("reference.v"), include_str!("peers/reference.v")).unwrap();
    let to_aiger = |read: &str, file: &str| {
        let script = format!(
            "{read}; proc; setattr -mod -unset keep_hierarchy; flatten; techmap; async2sync; dffunmap; setundef -zero -init; aigmap; opt_clean; write_aiger {file}"
        );
        support::median(folder, 1, &["yosys", "-q", "-p", &script]);
    };
    println!("| Voter | votersmith | Memory | ABC | Ratio |\n| --- | --- | --- | --- | --- |");
    for (flags, parameters) in VOTERS {
        let ours = measure(folder, &[&[VOTERSMITH, "check"], &flags.split(' ').collect::<Vec<_>>()[..]].concat());
        assert!(ours.output.status.success(), "{flags}");
        // ABC is asked less: only the vote, or with state, only that two of our styles agree.
        let command = if parameters.is_empty() {
            votersmith(folder, 1, &format!("gen {flags} --out voter.v"));
            votersmith(folder, 1, &format!("gen {flags} --style compact --out other.v"));
            to_aiger("read_verilog other.v; hierarchy -top voter", "other.aig");
            "dsec -n voter.aig other.aig"
        } else {
            votersmith(
                folder,
                1,
                &format!("gen {} --flags none --packed --out voter.v", flags.replace(" --flags none", "")),
            );
            to_aiger(&format!("read_verilog reference.v; chparam {parameters}"), "other.aig");
            "cec -n -C 100000000 -T 1000 voter.aig other.aig"
        };
        to_aiger("read_verilog voter.v; hierarchy -top voter", "voter.aig");
        let peer = measure(folder, &["timeout", PEER_SECONDS, "yosys-abc", "-c", command]);
        let said = String::from_utf8_lossy(&peer.output.stdout);
        assert!(!said.contains("NOT EQUIVALENT"), "{flags}: {said}");
        let more = if said.contains("are equivalent") { "" } else { "over " };
        println!(
            "| `{flags}` | {:.2} s | {:.0} MiB | {more}{:.2} s | {more}{:.1} |",
            ours.seconds,
            ours.peak_mib,
            peer.seconds,
            peer.seconds / ours.seconds
        );
    }
    ordinary_voters(folder);
}

/// A random draw from the options that designers use.
fn ordinary_voters(folder: &Path) {
    let mut runs = Vec::new();
    for flags in include_str!("ordinary_voters.txt").lines() {
        let run =
            measure(folder, &[VOTERSMITH, "check", "--json"].into_iter().chain(flags.split(' ')).collect::<Vec<_>>());
        let is_proved = String::from_utf8_lossy(&run.output.stdout).contains("\"every_width\":true");
        runs.push((run.seconds, is_proved, flags));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    for limit in [1.0, 10.0, 60.0] {
        let proved = runs.iter().filter(|run| run.1 && run.0 <= limit).count();
        println!("{proved} of {} ordinary voters are proved for every WIDTH within {limit} s", runs.len());
    }
    let (median, (slowest, _, flags)) = (runs[runs.len() / 2].0, runs[runs.len() - 1]);
    println!("The median takes {median:.2} s, and the slowest {slowest:.2} s: {flags}");
}
