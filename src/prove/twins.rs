//! Sorts literals by their function.

use rustc_hash::FxHashMap;

use super::copies::lopsided;
use super::oracle::Oracle;
use crate::gates::Lit;

/// Finds, for each literal, the first that was shown and is proved equal to it.
pub struct Twins {
    oracle: Oracle,
    /// A hash of each node's values under many inputs.
    signatures: Vec<[u64; 2]>,
    shown: FxHashMap<u64, Vec<Lit>>,
    known: FxHashMap<Lit, Lit>,
}

impl Twins {
    pub fn new(oracle: Oracle) -> Self {
        let (mut rng, mut signatures) = (fastrand::Rng::with_seed(1), vec![[0; 2]; oracle.aig.nodes().len()]);
        for _ in 0..64 {
            let inputs: Vec<u64> = oracle.aig.inputs().iter().map(|_| lopsided(&mut rng)).collect();
            for (signature, value) in signatures.iter_mut().zip(oracle.aig.simulate(&inputs)) {
                let mixed = |hash: u64, value: u64| (hash ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
                *signature = [mixed(signature[0], value), mixed(signature[1], !value)];
            }
        }
        let mut twins = Self { oracle, signatures, shown: FxHashMap::default(), known: FxHashMap::default() };
        for constant in [Lit::FALSE, Lit::TRUE] {
            twins.first_equal(constant);
        }
        twins.known.insert(Lit::TRUE, Lit::FALSE);
        twins
    }

    /// [`Lit::FALSE`] for either constant.
    pub fn first_equal(&mut self, lit: Lit) -> Lit {
        if let Some(&first) = self.known.get(&lit) {
            return first;
        }
        let alike = self.shown.entry(self.signatures[lit.node()][usize::from(lit.is_inverted())]).or_default();
        let twin = alike.iter().copied().find(|&other| {
            self.oracle.lanes(lit) == self.oracle.lanes(other) && {
                let differs = self.oracle.aig.xor(lit, other);
                self.oracle.is_possible(differs) == Some(false)
            }
        });
        alike.extend(twin.is_none().then_some(lit));
        let first = twin.map_or(lit, |twin| self.known[&twin]);
        *self.known.entry(lit).or_insert(first)
    }
}
