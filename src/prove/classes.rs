//! A guess at which stored bits are always equal, always opposite, or constant.

use rustc_hash::FxHashMap;

use super::machine::{Machine, Pair};
use crate::gates::{Aig, Lit, lanes};

/// Each latch's leader: an earlier latch that it equals, itself, or None if it keeps its initial
/// value. A latch that starts at 1 is compared inverted.
#[derive(Clone)]
pub struct Classes {
    leaders: Vec<Option<usize>>,
    inverted: Vec<bool>,
}

impl Classes {
    pub fn at_start(machine: &Machine) -> Self {
        Self::starting_at(&machine.latches.iter().map(|latch| latch.initial).collect::<Vec<_>>())
    }

    pub fn starting_at(initial: &[Option<bool>]) -> Self {
        Self {
            leaders: initial.iter().enumerate().map(|(index, value)| value.is_none().then_some(index)).collect(),
            inverted: initial.iter().map(|value| *value == Some(true)).collect(),
        }
    }

    /// Splits the classes that 64 states tell apart. False if there are none.
    pub fn refine(&mut self, state: &[u64]) -> bool {
        let value = |latch: usize| state[latch] ^ lanes(self.inverted[latch]);
        let mut new_leaders: FxHashMap<(Option<usize>, u64), usize> = FxHashMap::default();
        for (latch, leader) in self.leaders.iter_mut().enumerate() {
            if value(latch) != leader.map_or(0, value) {
                *leader = Some(*new_leaders.entry((*leader, value(latch))).or_insert(latch));
            }
        }
        !new_leaders.is_empty()
    }

    /// Gives up what was guessed of a latch that follows another.
    pub fn set_apart(&mut self, latch: usize) {
        self.leaders[latch] = Some(latch);
    }

    pub fn leader(&self, latch: usize) -> Option<usize> {
        self.leaders[latch]
    }

    /// 64 states in which each leader holds what `value` gives.
    pub fn lanes_with(&self, mut value: impl FnMut() -> u64) -> Vec<u64> {
        let mut state: Vec<u64> = Vec::with_capacity(self.leaders.len());
        for (latch, &leader) in self.leaders.iter().enumerate() {
            let plain = match leader {
                Some(leader) if leader == latch => value(),
                _ => leader.map_or(0, |leader| state[leader] ^ lanes(self.inverted[leader])),
            };
            state.push(plain ^ lanes(self.inverted[latch]));
        }
        state
    }

    pub fn followers(&self) -> impl Iterator<Item = usize> {
        (0..self.leaders.len()).filter(|&latch| self.leaders[latch] != Some(latch))
    }

    /// What has to be equal for a state to have these equalities, each pair with its latch.
    pub fn claims(&self, state: &[Lit]) -> Vec<(usize, Pair)> {
        self.followers().map(|latch| (latch, [self.implied(latch, state), state[latch]])).collect()
    }

    /// What a latch holds, going by its leader's value in `state`.
    pub fn implied(&self, latch: usize, state: &[Lit]) -> Lit {
        self.leaders[latch].map_or(Lit::FALSE, |leader| state[leader] ^ self.inverted[leader]) ^ self.inverted[latch]
    }

    /// Any state with these equalities.
    pub fn any_state(&self, aig: &mut Aig) -> Vec<Lit> {
        self.state_with(|_| aig.input())
    }

    /// The state in which each leader holds what `value_of` gives for it.
    pub fn state_with(&self, mut value_of: impl FnMut(usize) -> Lit) -> Vec<Lit> {
        let mut state = Vec::new();
        for latch in 0..self.leaders.len() {
            state.push(if self.leaders[latch] == Some(latch) { value_of(latch) } else { self.implied(latch, &state) });
        }
        state
    }
}
