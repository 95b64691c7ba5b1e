//! Chooses between enumeration and proof.

use std::time::Duration;

use super::engine::{Answer, Engine};
use super::machine::Pair;
use super::{Method, exhaustive, proof};
use crate::gates::Aig;

/// Nodes times vectors that take a few milliseconds.
const QUICK_WORK: u64 = 1 << 27;
/// The same for about a second. Up to there, enumeration takes over from a proof that is not done after its head start.
const BEARABLE_WORK: u64 = 1 << 39;
const HEAD_START: Duration = Duration::from_millis(250);

impl Engine<'_> {
    pub fn compare(&self, aig: &Aig, pairs: &[Pair]) -> Answer {
        let enumerate = || exhaustive::compare(aig, pairs, self.most_enumerated_bits(), self);
        match self.settings.method {
            Method::Exhaustive => enumerate(),
            Method::Auto if self.is_quick_to_enumerate(aig, pairs) => enumerate(),
            Method::Auto if is_within(aig, pairs, BEARABLE_WORK) => {
                match proof::compare(aig, pairs, &self.within(HEAD_START)) {
                    Answer::Equal(evidence) if evidence.contains(&None) => enumerate(),
                    answer => answer,
                }
            }
            Method::Auto | Method::Proof => proof::compare(aig, pairs, self),
        }
    }

    /// To ask for a shard is to ask for enumeration, wherever that can be done.
    pub fn is_quick_to_enumerate(&self, aig: &Aig, pairs: &[Pair]) -> bool {
        match self.is_sharded() {
            true => aig.support(pairs.as_flattened(), self.most_enumerated_bits()).is_some(),
            false => is_within(aig, pairs, QUICK_WORK),
        }
    }
}

/// Whether enumeration would evaluate at most `work` nodes.
fn is_within(aig: &Aig, pairs: &[Pair], work: u64) -> bool {
    aig.support(pairs.as_flattened(), (work / aig.nodes().len() as u64).max(1).ilog2() as usize).is_some()
}
