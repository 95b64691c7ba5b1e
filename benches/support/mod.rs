//! Times whole processes, ours and a peer's, in one run on one machine.

use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

pub const VOTERSMITH: &str = env!("CARGO_BIN_EXE_votersmith");

pub struct Measured {
    pub seconds: f64,
    #[allow(dead_code, reason = "not every benchmark reports memory")]
    pub peak_mib: f64,
    pub output: Output,
}

/// Runs a program under GNU time, which reports its peak memory.
pub fn measure(folder: &Path, words: &[&str]) -> Measured {
    let mut command = Command::new("time");
    command.args(["--quiet", "--format=%M", "--output=peak.txt"]).args(words).current_dir(folder).stdin(Stdio::null());
    let started = Instant::now();
    let output = command.output().expect("GNU time is installed");
    let seconds = started.elapsed().as_secs_f64();
    let peak_kib: f64 = std::fs::read_to_string(folder.join("peak.txt")).unwrap().trim().parse().unwrap();
    Measured { seconds, peak_mib: peak_kib / 1024.0, output }
}

/// The median of several runs, each of which must succeed.
pub fn median(folder: &Path, runs: usize, words: &[&str]) -> Measured {
    let all: Vec<Measured> = (0..runs).map(|_| measure(folder, words)).collect();
    for Measured { output, .. } in &all {
        assert!(output.status.success(), "{words:?}: {output:?}");
    }
    middle(all)
}

pub fn middle(mut runs: Vec<Measured>) -> Measured {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
}

pub fn votersmith(folder: &Path, runs: usize, arguments: &str) -> Measured {
    median(folder, runs, &[VOTERSMITH].into_iter().chain(arguments.split_whitespace()).collect::<Vec<_>>())
}

/// Builds `voter.v` and a C++ loop around it into the fastest program that Verilator makes.
#[allow(dead_code, reason = "not every benchmark has this peer")]
pub fn verilate(folder: &Path, more: &[&str]) {
    let build =
        ["verilator", "--cc", "--exe", "--build", "-O3", "--x-assign", "fast", "--x-initial", "fast", "--noassert"];
    let optimise = ["-CFLAGS", "-march=native", "-MAKEFLAGS", "OPT_FAST=-O3 OPT_GLOBAL=-O3", "voter.v"];
    median(folder, 1, &[&build[..], &optimise, more].concat());
}
