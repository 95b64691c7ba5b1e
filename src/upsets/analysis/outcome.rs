//! What an upset can do, and the run that shows it.

use std::sync::Arc;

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

/// How a run ends.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// This set among the subject's outputs is wrong.
    Output(usize),
    /// These are still wrong after [`LONG_STAY`] edges.
    Stored(Vec<Site>),
}

/// An upset that is worth simulating, in the steps of the subject's system.
#[derive(Debug, Clone)]
pub(super) struct Lead {
    pub inputs: Inputs,
    /// The bit flips at the start of this step.
    pub strike: usize,
    pub place: usize,
}

/// A run that was simulated.
#[derive(Debug, Clone)]
pub(super) struct Witness {
    pub lead: Lead,
    /// An output is wrong in this step, or the error is stored after it.
    pub last: usize,
    pub ending: Ending,
}

#[derive(Debug, Clone)]
pub(super) enum Inputs {
    /// One of the 64 runs of a seeded stimulus.
    Seeded { seed: u64, lane: u32 },
    /// When the list ends, its last step repeats.
    Listed(Arc<[Vec<bool>]>),
}

impl Outcome {
    pub(super) const OPEN: Self = Self { class: Class::Unsettled, is_masked: false, recovery: None, witness: None };

    /// For an upset that escapes or stays.
    pub fn ending(&self) -> Option<&Ending> {
        self.witness.as_ref().filter(|_| self.class < Class::Unsettled).map(|witness| &witness.ending)
    }

    /// Takes in a proof that no output is ever wrong.
    pub(super) fn mask(&mut self, recovery: Option<usize>) {
        self.is_masked = true;
        self.recovery = self.recovery.into_iter().chain(recovery).min();
        self.conclude();
    }

    pub(super) fn see(&mut self, witness: Witness) {
        if self.class != Class::Escapes {
            self.witness = Some(witness);
            self.conclude();
        }
    }

    /// A run overrules any proof.
    fn conclude(&mut self) {
        self.class = match (self.witness.as_ref().map(|witness| &witness.ending), self.recovery) {
            (Some(Ending::Output(_)), _) => Class::Escapes,
            (Some(_), recovery) if self.is_masked && recovery.is_none_or(|edges| edges <= LONG_STAY) => Class::Stays,
            (_, Some(_)) => Class::Heals,
            _ => Class::Unsettled,
        };
    }
}
