//! What a memory holds in a proof, without a variable for each of its bits.

use super::definition::{Read, Store};
use crate::gates::{Aig, Lit};

#[derive(Clone)]
pub struct Contents {
    /// For contents that may be anything, the reads so far; None for those at power-up.
    earlier_reads: Option<Vec<Read>>,
}

impl Contents {
    pub fn anything() -> Self {
        Self { earlier_reads: Some(Vec::new()) }
    }

    pub fn at_power_up() -> Self {
        Self { earlier_reads: None }
    }

    pub fn before_any_write(&mut self, aig: &mut Aig, memory: &Store, address: &[Lit]) -> Vec<Lit> {
        let Some(reads) = &mut self.earlier_reads else { return initial_word(aig, memory, address, 0) };
        if let Some(same) = reads.iter().find(|read| read.address == address) {
            return same.data.clone();
        }
        // Two reads at one address give one word.
        let mut data = aig.input_word(memory.width);
        for read in reads.iter() {
            let is_same = aig.are_equal(address, &read.address);
            data = aig.choose(is_same, &read.data, &data);
        }
        reads.push(Read { address: address.to_vec(), data: data.clone() });
        data
    }
}

/// At `base` plus `address`.
fn initial_word(aig: &mut Aig, memory: &Store, address: &[Lit], base: u128) -> Vec<Lit> {
    let place =
        |address: u128| address.saturating_sub(memory.first.into()).min(memory.words as u128) as usize * memory.width;
    let bits = &memory.initial[place(base)..place(base + (1 << address.len()))];
    match address.split_last() {
        _ if !bits.contains(&true) => vec![Lit::FALSE; memory.width],
        None => bits.iter().map(|&bit| Lit::constant(bit)).collect(),
        Some((&top, rest)) => {
            let [low, high] = [0, 1 << rest.len()].map(|half| initial_word(aig, memory, rest, base + half));
            aig.choose(top, &high, &low)
        }
    }
}
