//! A right design, with its voters and copies taken out one at a time.

use super::designs::{Choice, blank, bus, flip_flop, triplicated};
use super::random::upholds;
use super::truth::Machine;
use crate::gates::{Kind, Net, Schematic};
use crate::prove::Settings;
use crate::upsets::analysis::{Analysis, Class, Ports, Subject, classify};

/// It counts while its enable is high. Each bit is read once, so one voter stands in each loop.
pub fn counter(width: usize) -> Schematic {
    let (mut plain, clocks, data) = blank(1, 1);
    let (mut carry, bits): (Net, Vec<Net>) = (data[0], (0..width).map(|_| plain.logic.source()).collect());
    for (index, &q) in bits.iter().enumerate() {
        let read = plain.logic.gate(Kind::Lut(0b10), &[q]);
        let sum = plain.logic.gate(Kind::Xor, &[read, carry]);
        carry = plain.logic.gate(Kind::And, &[read, carry]);
        plain.registers.push(flip_flop(&format!("q{index}"), q, clocks[0], sum));
    }
    plain.logic.outputs.push(bus("y", bits));
    plain
}

pub fn subject(plain: &Schematic, lost: &[Choice]) -> Subject {
    Subject::new(&triplicated(plain, &mut |choice| lost.contains(&choice)), &Ports::default()).unwrap()
}

fn analysed(plain: &Schematic, lost: &[Choice]) -> Analysis {
    classify(subject(plain, lost), &Settings { threads: Some(1), ..Settings::default() }).unwrap()
}

fn findings(analysis: &Analysis) -> Vec<(String, Class)> {
    let all =
        analysis.subject.sites().map(|site| (analysis.subject.origin(site).name.clone(), analysis.outcome(site).class));
    all.filter(|finding| finding.1 != Class::Heals).collect()
}

#[test]
fn each_loss_is_reported_at_its_flip_flop_and_nowhere_else() {
    let plain = counter(5);
    assert_eq!(findings(&analysed(&plain, &[])), []);
    for register in &plain.registers {
        let mut losses = vec![(Choice::UnvotedOutput(register.q), "a", Class::Escapes)];
        losses.extend([1, 2].map(|copy| (Choice::Merged(register.q, copy), "a", Class::Escapes)));
        losses.extend([0, 1, 2].map(|copy| (Choice::Unvoted(register.q, copy), ["a", "b", "c"][copy], Class::Stays)));
        for (lost, copy, class) in losses {
            assert_eq!(findings(&analysed(&plain, &[lost])), [(format!("{copy}.{register}"), class)], "{lost:?}");
        }
    }
}

#[test]
fn the_enumeration_refutes_a_proof_that_overlooks_a_loss() {
    let plain = counter(2);
    let (right, q) = (analysed(&plain, &[]), plain.registers[1].q);
    for lost in [Choice::Unvoted(q, 2), Choice::UnvotedOutput(q)] {
        let flawed = subject(&plain, &[lost]);
        let mut machine = Machine::new(&flawed.schematic);
        let refuted = flawed.sites().filter(|&site| !upholds(machine.truth(site), right.outcome(site).recovery));
        assert_eq!(refuted.count(), 1, "{lost:?}");
    }
}

#[test]
fn a_run_does_not_replay_on_the_design_that_has_lost_nothing() {
    let plain = counter(2);
    let (right, q) = (subject(&plain, &[]), plain.registers[1].q);
    for lost in [Choice::Unvoted(q, 2), Choice::UnvotedOutput(q)] {
        let flawed = analysed(&plain, &[lost]);
        let (site, run) = right.sites().find_map(|site| Some((site, flawed.run(site)?))).unwrap();
        let replays = |subject: &Subject| {
            Machine::new(&subject.schematic).replays(site, &run, flawed.outcome(site).ending().unwrap())
        };
        assert!(replays(&flawed.subject) && !replays(&right), "{lost:?}");
    }
}
