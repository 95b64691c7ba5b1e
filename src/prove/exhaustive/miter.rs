//! The graph that is enumerated, and the vectors that it is given.

use crate::gates::{Aig, Lit};
use crate::prove::machine::Pair;
use crate::sim::lanes;

/// Bit k of the numbers 0 to 63.
pub const COUNTING: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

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
