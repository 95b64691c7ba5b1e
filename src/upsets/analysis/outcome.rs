//! What an upset can do, and the run that shows it.

use serde::Serialize;

/// The edges after which an error that is still stored is said to stay.
pub const LONG_STAY: usize = 1000;

/// From worst to best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Escapes,
    Stays,
    Unsettled,
    Heals,
}

/// An index among the registers or the memories of the subject's schematic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Site {
    Register(usize),
    Memory(usize),
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub class: Class,
    /// No output is ever wrong. That may be proved of an upset that is unsettled, too.
    pub is_masked: bool,
    /// For one that heals, within how many edges; with several clocks, edges of the slowest.
    pub recovery: Option<usize>,
    pub(super) witness: Option<Witness>,
}

/// From power-up. No step changes both a clock and a data input.
#[derive(Debug, Clone)]
pub struct Run {
    /// The level of every input bit of the schematic, port after port. After the last step an output
    /// is wrong, or for an upset that stays, the error is still stored.
    pub steps: Vec<Vec<bool>>,
    /// The bit flips when this step has settled.
    pub upset_after: usize,
    /// In a memory, which bit: word after word, least significant first.
    pub place: usize,
}

/// A run in the steps of the subject's system.
#[derive(Debug, Clone)]
pub(super) struct Witness {
    pub inputs: Inputs,
    /// The bit flips at the start of this step.
    pub strike: usize,
    pub place: usize,
    /// An output is wrong in this step, or the error is stored after it.
    pub last: usize,
}

#[derive(Debug, Clone)]
pub(super) enum Inputs {
    /// One of the 64 runs of a seeded stimulus.
    Seeded { seed: u64, lane: u32 },
    /// When the list ends, its last `period` steps repeat.
    Listed { steps: Vec<Vec<bool>>, period: usize },
}

impl Outcome {
    pub(super) const OPEN: Self = Self { class: Class::Unsettled, is_masked: false, recovery: None, witness: None };

    pub(super) fn healed(recovery: usize) -> Self {
        Self { class: Class::Heals, is_masked: true, recovery: Some(recovery), witness: None }
    }

    pub(super) fn escapes(witness: Witness) -> Self {
        Self { class: Class::Escapes, witness: Some(witness), ..Self::OPEN }
    }
}
