//! A state machine with claims about it. Knows no voters.

use crate::gates::{Aig, Lit, Node};
use crate::sim::lanes;

/// Two literals that should be equal: the circuit's, then the specification's.
pub type Pair = [Lit; 2];

#[derive(Default)]
pub struct Machine {
    pub aig: Aig,
    /// Chosen anew in each cycle.
    pub inputs: Vec<Lit>,
    pub latches: Vec<Latch>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Copy)]
pub struct Latch {
    pub now: Lit,
    pub next: Lit,
    /// None for any value.
    pub initial: Option<bool>,
}

/// Pairs that are equal in every cycle.
pub struct Claim {
    pub name: String,
    pub pairs: Vec<Pair>,
}

/// A run whose last cycle breaks a claim.
#[derive(Clone)]
pub struct Witness {
    pub start: Vec<bool>,
    pub cycles: Vec<Vec<bool>>,
}

impl Machine {
    /// Every node's value in one cycle of 64 runs.
    pub fn simulate(&self, inputs: &[u64], state: &[u64]) -> Vec<u64> {
        self.aig.simulate(&self.arranged(inputs, state))
    }

    pub fn next_state(&self, values: &[u64]) -> Vec<u64> {
        self.latches.iter().map(|latch| latch.next.lanes(values)).collect()
    }

    /// Copies one cycle into `aig`, and returns where each node went.
    pub fn frame(&self, aig: &mut Aig, inputs: &[Lit], state: &[Lit]) -> Vec<Lit> {
        aig.embed(&self.aig, &self.arranged(inputs, state))
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.claims.iter().flat_map(|claim| claim.pairs.iter().copied())
    }

    /// The runs in which some claim is broken.
    pub fn broken(&self, values: &[u64]) -> u64 {
        self.pairs().fold(0, |broken, [actual, expected]| broken | (actual.lanes(values) ^ expected.lanes(values)))
    }

    pub fn broken_claims(&self, values: &[u64]) -> Vec<String> {
        let is_broken = |claim: &&Claim| claim.pairs.iter().any(|[a, b]| a.lanes(values) != b.lanes(values));
        self.claims.iter().filter(is_broken).map(|claim| claim.name.clone()).collect()
    }

    /// Runs a witness, and returns its first cycle that breaks a claim, with every node's value there.
    pub fn replay(&self, witness: &Witness) -> Option<(usize, Vec<u64>)> {
        let spread = |bits: &[bool]| bits.iter().map(|&bit| lanes(bit)).collect::<Vec<u64>>();
        let mut state = spread(&witness.start);
        witness.cycles.iter().enumerate().find_map(|(cycle, inputs)| {
            let values = self.simulate(&spread(inputs), &state);
            state = self.next_state(&values);
            (self.broken(&values) != 0).then_some((cycle, values))
        })
    }

    /// Values for the inputs and latches, in the graph's order.
    fn arranged<T: Copy>(&self, inputs: &[T], state: &[T]) -> Vec<T> {
        let mut arranged = [inputs, state].concat();
        let places = self.inputs.iter().chain(self.latches.iter().map(|latch| &latch.now));
        for (place, &value) in places.zip(inputs.iter().chain(state)) {
            if let Node::Input(index) = self.aig.nodes()[place.node()] {
                arranged[index as usize] = value;
            }
        }
        arranged
    }
}
