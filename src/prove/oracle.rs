//! Says whether a literal can be true. It remembers its last examples, which answer most questions that follow.

use std::time::Instant;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::proof::Sat;
use crate::gates::{Aig, Kind, Lit, Logic};

pub struct Oracle {
    pub aig: Aig,
    sat: Sat,
    deadline: Instant,
    rng: Rng,
    /// 64 assignments of the inputs, and the nodes' values under them.
    inputs: Vec<u64>,
    values: Vec<u64>,
    examples: u32,
    impossible: FxHashSet<Lit>,
    /// How often the solver may still be asked in vain whether a fault has died out at a gate.
    pub patience: u32,
}

impl Oracle {
    /// Enough for a voter's local questions, and a bound on the time that a hard one takes.
    const MOST_CONFLICTS: i32 = 20_000;
    const FEW_CONFLICTS: i32 = 300;
    pub const PATIENCE: u32 = 8;
    /// Beyond this many added nodes the solver slows down more than its lessons help.
    const MOST_GROWTH: usize = 6_000;

    pub fn new(aig: &Aig, deadline: Instant) -> Self {
        Self {
            aig: aig.clone(),
            sat: Sat::new(deadline.into()),
            deadline,
            rng: Rng::with_seed(1),
            inputs: Vec::new(),
            values: Vec::new(),
            examples: 0,
            impossible: FxHashSet::default(),
            patience: 0,
        }
    }

    /// May forget all that was added to `base`, but not the examples.
    pub fn tidy(&mut self, base: &Aig) {
        if self.aig.nodes().len() > base.nodes().len() + Self::MOST_GROWTH.max(base.nodes().len()) {
            (self.aig, self.sat) = (base.clone(), Sat::new(self.deadline.into()));
            self.impossible.clear();
            self.inputs.truncate(base.inputs().len());
            self.values.truncate(base.nodes().len());
        }
    }

    /// None if a limit came first. After `Some(true)`, [`Oracle::lanes`] shows an example.
    pub fn is_possible(&mut self, lit: Lit) -> Option<bool> {
        self.is_possible_within(lit, Self::MOST_CONFLICTS)
    }

    pub fn is_possible_within(&mut self, lit: Lit, most_conflicts: i32) -> Option<bool> {
        if lit == Lit::FALSE || self.impossible.contains(&lit) {
            return Some(false);
        }
        if self.lanes(lit) != 0 {
            return Some(true);
        }
        let is_possible = self.sat.is_possible(&self.aig, &[lit], most_conflicts)?;
        if is_possible {
            let lane = 1 << (self.examples % 64);
            self.examples += 1;
            for (word, bit) in self.inputs.iter_mut().zip(self.sat.assignment(&self.aig)) {
                *word = if bit { *word | lane } else { *word & !lane };
            }
            self.values.clear();
        } else {
            self.impossible.insert(lit);
        }
        Some(is_possible)
    }

    /// The literal under each of the 64 assignments.
    pub fn lanes(&mut self, lit: Lit) -> u64 {
        lit.lanes(self.values())
    }

    pub fn all_lanes(&mut self, lits: &[Lit]) -> Vec<u64> {
        lits.iter().map(|&lit| self.lanes(lit)).collect()
    }

    /// Every node under each of them.
    pub fn values(&mut self) -> &[u64] {
        self.inputs.resize_with(self.aig.inputs().len(), || self.rng.u64(..));
        self.aig.simulate_further(&self.inputs, &mut self.values);
        &self.values
    }
}

/// A fault that is shown to die out at a gate needs no proof about all that lies behind it.
impl Logic for Oracle {
    type Bit = Lit;

    fn constant(value: bool) -> Lit {
        Lit::constant(value)
    }

    fn gate(&mut self, kind: Kind, pins: &[Lit]) -> Lit {
        self.aig.gate(kind, pins)
    }

    fn is_same(&mut self, a: Lit, b: Lit) -> bool {
        if a == b || self.patience == 0 || self.lanes(a) != self.lanes(b) {
            return a == b;
        }
        let differs = self.aig.xor(a, b);
        let is_same = self.is_possible_within(differs, Self::FEW_CONFLICTS) == Some(false);
        self.patience -= u32::from(!is_same);
        is_same
    }
}
