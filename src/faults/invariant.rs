//! What holds of the fault-free circuit in every cycle from reset, under a condition.
//!
//! Some flip-flops equal others, and some leave their first value only while a certain channel is
//! the wrong one. A run suggests such facts, and they are weakened until a clock edge keeps them.

use std::time::Instant;

use super::bench::Bench;
use super::condition::{Channels, Condition};
use super::oracle::Oracle;
use super::runs::Run;
use crate::check::Classes;
use crate::gates::{Aig, Lit};
use crate::sim::lanes;

/// When one bit may differ from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Apart {
    Never,
    /// Only while this channel is the wrong one.
    With(usize),
    Always,
}

/// One cycle from any state of which the facts hold, with any inputs.
pub struct Invariant {
    pub aig: Aig,
    /// Whether each channel is the wrong one; empty unless exactly one is.
    pub wrong: Vec<Lit>,
    pub nets: Vec<Lit>,
    /// A free bit for each flip-flop.
    pub noise: Vec<Lit>,
}

impl Apart {
    pub fn allowed(self, wrong: &[Lit]) -> Lit {
        match self {
            Self::Never => Lit::FALSE,
            Self::With(channel) => wrong[channel],
            Self::Always => Lit::TRUE,
        }
    }

    /// Takes in the runs in which the bits differ.
    pub fn widen(&mut self, differs: u64, wrong: &[u64]) {
        *self = match (*self, wrong.iter().position(|&runs| differs & !runs == 0)) {
            _ if differs == 0 => return,
            (Self::Never, Some(channel)) => Self::With(channel),
            (Self::With(channel), Some(same)) if channel == same => return,
            _ => Self::Always,
        };
    }
}

struct Guess {
    initial: Vec<Option<bool>>,
    classes: Classes,
    moved: Vec<Apart>,
}

impl Guess {
    fn new(initial: Vec<Option<bool>>) -> Self {
        let moved = initial.iter().map(|value| if value.is_some() { Apart::Never } else { Apart::Always }).collect();
        Self { classes: Classes::starting_at(&initial), moved, initial }
    }

    fn refine(&mut self, state: &[u64], wrong: &[u64]) {
        self.classes.refine(state);
        for ((moved, initial), value) in self.moved.iter_mut().zip(&self.initial).zip(state) {
            moved.widen(value ^ lanes(*initial == Some(true)), wrong);
        }
    }

    /// The cycle, and the literal that says that its edge breaks the guess.
    fn cycle(&self, bench: &Bench, channels: &Channels) -> (Invariant, Lit) {
        let mut aig = Aig::default();
        let mut wrong = channels.any_wrong(&mut aig);
        let inputs = channels.any_inputs(&mut aig, &wrong);
        wrong.retain(|_| channels.condition == Condition::OneWrong);
        let at_rest = |flop: usize| self.initial[flop] == Some(true);
        let state = self.classes.state_with(|flop| {
            let free = aig.input();
            aig.and(free, self.moved[flop].allowed(&wrong)) ^ at_rest(flop)
        });
        let nets = bench.settled(&mut aig, &inputs, &state);
        let next = bench.next_state(&nets);
        let mut breaks = Vec::new();
        for (flop, &value) in next.iter().enumerate() {
            breaks.push(aig.xor(value, self.classes.implied(flop, &next)));
            breaks.push(aig.and(value ^ at_rest(flop), !self.moved[flop].allowed(&wrong)));
        }
        let (broken, noise) = (aig.any(&breaks), aig.input_word(next.len()));
        (Invariant { aig, wrong, nets, noise }, broken)
    }
}

impl Invariant {
    pub fn find(bench: &Bench, channels: &Channels, run: &Run, deadline: Instant) -> Self {
        let mut guess = Guess::new(bench.netlist.flops.iter().map(|flop| flop.initial).collect());
        let wrong = if channels.condition == Condition::OneWrong { run.wrong.as_slice() } else { &[] };
        run.cycles.iter().for_each(|nets| guess.refine(&bench.next_state(nets), wrong));
        loop {
            let (invariant, broken) = guess.cycle(bench, channels);
            let mut oracle = Oracle::new(&invariant.aig, deadline);
            match oracle.is_possible(broken).filter(|_| Instant::now() < deadline) {
                Some(false) => return invariant,
                Some(true) => guess
                    .refine(&oracle.all_lanes(&bench.next_state(&invariant.nets)), &oracle.all_lanes(&invariant.wrong)),
                None => return Guess::new(vec![None; guess.initial.len()]).cycle(bench, channels).0,
            }
        }
    }
}
