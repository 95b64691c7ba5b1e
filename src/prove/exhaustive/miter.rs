//! The graph that is enumerated, and the vectors that it is given.

use crate::gates::{Aig, COUNTING, Lit};
use crate::prove::machine::Pair;
use crate::sim::lanes;

/// A graph of its own with one output: whether any pair differs.
pub struct Miter {
    pub aig: Aig,
    pub differs: Lit,
}

impl Miter {
    /// Input k of the miter is input `order[k]` of `source`.
    pub fn new(source: &Aig, pairs: &[Pair], order: &[usize]) -> Self {
        let mut aig = Aig::default();
        let inputs = aig.input_word(order.len());
        let [actual, expected] = [0, 1].map(|side| {
            aig.stop_sharing();
            let roots: Vec<Lit> = pairs.iter().map(|pair| pair[side]).collect();
            let place = |input| order.iter().position(|&own| own == input).expect("the order holds the support");
            aig.embed_cone(source, &roots, |input| inputs[place(input)])
        });
        let differences: Vec<Lit> = actual.iter().zip(expected).map(|(&a, b)| aig.xor(a, b)).collect();
        Self { differs: aig.any(&differences), aig }
    }
}

/// Bit `place` of the 64 numbers from `64 * word` on.
pub fn counting(word: u64, place: usize) -> u64 {
    COUNTING.get(place).copied().unwrap_or_else(|| lanes(word >> (place - 6) & 1 == 1))
}
