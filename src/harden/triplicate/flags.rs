//! The outputs that tell of upsets.

use crate::dataflow::{Bit, Dataflow, Direction, Gate, Owner, Port};
use crate::design::import::PortMarks;
use crate::harden::options::Flag;

/// `triples` are the inputs of all voters.
pub fn add_flags(top: &mut Dataflow, triples: &[[Bit; 3]], flags: &[Flag]) {
    if !flags.iter().any(|flag| *flag != Flag::None) {
        return;
    }
    let mut word = |name: String, gate: Gate, pins: Vec<[Bit; 2]>| {
        top.owners.push(Owner::default());
        let owner = top.owners.len() - 1;
        let bits: Vec<Bit> = pins.iter().map(|pins| top.gate(gate, pins, owner)).collect();
        top.signals.push((name, bits.clone()));
        bits
    };
    let differences = [("a_b", 0, 1), ("b_c", 1, 2), ("c_a", 2, 0)].map(|(name, one, other)| {
        word(format!("differ_{name}"), Gate::Xor, triples.iter().map(|triple| [triple[one], triple[other]]).collect())
    });
    let outvoted = [("a", 2, 0), ("b", 0, 1), ("c", 1, 2)].map(|(name, one, other)| {
        let pins = differences[one].iter().zip(&differences[other]).map(|(&one, &other)| [one, other]);
        word(format!("outvoted_{name}"), Gate::And, pins.collect())
    });
    let owner = top.owners.len() - 1;
    let mismatch = vec![top.any(&differences[..2].concat(), owner)];
    let errors = outvoted.map(|bits| top.any(&bits, owner)).to_vec();
    for (flag, name, driven) in [(Flag::Mismatch, "mismatch_o", mismatch), (Flag::Err, "err_o", errors)] {
        let attributes = vec![(PortMarks::FLAG.into(), "1".into())];
        top.ports.extend(flags.contains(&flag).then(|| Port {
            driven,
            attributes,
            ..Port::new(name, Direction::Output)
        }));
    }
}
