//! Time and size.

use std::time::Duration;

use super::designs::{Choice, blank, bus, flip_flop};
use super::losses::{counter, subject};
use crate::gates::{Memory, Origin};
use crate::prove::Settings;
use crate::upsets::analysis::{Class, Ports, Site, Subject, classify};

fn within(microseconds: u64) -> Settings<'static> {
    Settings { timeout: Some(Duration::from_micros(microseconds)), threads: Some(1), ..Settings::default() }
}

#[test]
fn without_time_all_is_unsettled() {
    let analysis = classify(subject(&counter(4), &[]), &within(0)).unwrap();
    assert!(analysis.is_out_of_time && analysis.registers.iter().all(|outcome| outcome.class == Class::Unsettled));
}

#[test]
fn wherever_time_runs_out_no_class_is_wrong() {
    let plain = counter(12);
    let lost = [Choice::Unvoted(plain.registers[3].q, 1), Choice::Merged(plain.registers[9].q, 2)];
    let whole = classify(subject(&plain, &lost), &Settings::default()).unwrap();
    assert_eq!(whole.registers.iter().filter(|outcome| outcome.class < Class::Unsettled).count(), 2);
    for microseconds in (0..40).map(|step| 40.0 * 1.25f64.powi(step)) {
        let cut = classify(subject(&plain, &lost), &within(microseconds as u64)).unwrap();
        for site in (0..whole.registers.len()).map(Site::Register) {
            let class = cut.outcome(site).class;
            assert!(class == whole.outcome(site).class || (class == Class::Unsettled && cut.is_out_of_time));
        }
    }
}

#[test]
fn a_design_past_a_limit_is_refused() {
    let (mut design, clocks, data) = blank(1, 1);
    design.logic.outputs.push(bus("y", data.clone()));
    let refusal = |design: &_| Subject::new(design, &Ports::default()).err().map(|error| error.to_string());
    design.registers = (0..200_000).map(|_| flip_flop("q", design.logic.source(), clocks[0], data[0])).collect();
    assert_eq!(refusal(&design), None);
    design.registers.push(design.registers[0].clone());
    assert!(refusal(&design).unwrap().contains("has 200,001 flip-flops, and upsets can be judged in at most 200,000"));

    design.registers.clear();
    let (origin, words, reads, writes) = (Origin::default(), (1 << 24) + 1, Vec::new(), Vec::new());
    design.memories.push(Memory { origin, width: 1, words, first: 0, initial: vec![None; words], reads, writes });
    assert!(refusal(&design).unwrap().contains("has 16,777,217 bits of memory"));
}
