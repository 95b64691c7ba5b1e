//! Faults planted between the inserter and the proofs.

use std::path::Path;
use std::time::Duration;

use rayon::prelude::*;

use super::job::harden_with;
use super::{Hardened, Options, Recipe};
use crate::design::{Design, Sources};
use crate::prove::{Settings, Verdict};

fn fifo_with(from: &str, to: &str, settings: &Settings) -> Hardened {
    let sources = Sources { files: vec!["tests/cases/harden/fifo.v".into()], ..Sources::default() };
    let recipe = Recipe { sources: &sources, folder: Path::new(""), out: None };
    let tamper = |text: String| {
        assert!(text.contains(from), "no `{from}` in\n{text}");
        text.replacen(from, to, 1)
    };
    harden_with(&Design::read(&sources).unwrap(), &Options::default(), &recipe, settings, &tamper).unwrap()
}

#[test]
fn each_planted_fault_is_caught_and_nothing_is_written() {
    let faults = [
        ("head_voted + 5'h1", "head_voted + 5'h3", "equals the source"),
        ("head = 5'h0", "head = 5'h4", "equals the source"),
        ("posedge clk) tail", "negedge clk) tail", "equals the source"),
        ("words[head_voted[3:0]] <= d", "words[head_voted[3:0]] <= d | {7'h0, d == 8'ha4}", "equals the source"),
        ("words[head_voted[3:0]]", "words[head[3:0]]", "can stay"),
        ("(head & head_peer1) | (head & head_peer2) | (head_peer1 & head_peer2)", "head", "can stay"),
        ("assign empty = empty_out_voted", "assign empty = copy_b_empty_out", "faulty copy reaches no output"),
        (".q_voted(voters_b_vote)", ".q_voted(copy_a_q_own)", "faulty copy reaches no output"),
    ];
    faults.par_iter().for_each(|(from, to, objection)| {
        // Some upsets of a faulty result stay unsettled, which would take all the time there is.
        let hardened = fifo_with(from, to, &Settings { timeout: Some(Duration::from_secs(12)), ..Settings::default() });
        let objections = &hardened.objections.0;
        assert!(objections.iter().any(|(_, sentence)| sentence.contains(objection)), "{to}: {objections:?}");
        assert_eq!((hardened.verdict(), hardened.texts().count()), (Verdict::Fail, 0), "{to}");
    });
}

#[test]
fn a_result_that_is_not_proved_says_so_in_its_first_line() {
    let first_line =
        |hardened: Hardened| (hardened.verdict(), hardened.verilog.lines().next().unwrap().contains("NOT PROVED"));
    assert_eq!(first_line(fifo_with("", "", &Settings::default())), (Verdict::Pass, false));
    // It is always d, but no solver shows in good time that multiplication is associative.
    let (x, y, z) = ("{d, q_voted}", "{head_voted, tail_voted, d[5:0]}", "{q_voted, push, pop, d[7:2]}");
    let hard = format!("<= d ^ {{7'h0, ({x} * {y}) * {z} != {x} * ({y} * {z})}}");
    let brief = Settings { timeout: Some(Duration::from_secs(6)), ..Settings::default() };
    assert_eq!(first_line(fifo_with("<= d", &hard, &brief)), (Verdict::Inconclusive, true));
}
