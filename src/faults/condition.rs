//! What the inputs may do while a fault is present.

use super::bench::Bench;
use crate::gates::Logic;
use crate::gates::{Aig, Kind, Lit};
use crate::spec::{Role, Spec};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Agreeing,
    OneWrong,
    Any,
}

impl Condition {
    pub fn name(self) -> &'static str {
        match self {
            Self::Agreeing => "agreeing",
            Self::OneWrong => "one-wrong",
            Self::Any => "any",
        }
    }
}

/// The netlist's input bits, port after port, as a condition sees them.
pub struct Channels {
    pub condition: Condition,
    pub count: usize,
    pub width: usize,
    pub feeds: Vec<Feed>,
}

#[derive(Clone, Copy)]
pub enum Feed {
    /// A channel, and what it gives while it is right.
    Channel(usize, Right),
    /// A control input, and the level at which it rests.
    Control(Role, bool),
    Free,
}

#[derive(Clone, Copy)]
pub enum Right {
    Data(usize),
    Enabled,
    Ready,
}

impl Condition {
    /// How many choices of wrong channels it allows.
    pub fn cases(self, channels: usize) -> usize {
        if self == Self::OneWrong { channels } else { 1 }
    }
}

impl Channels {
    pub fn new(spec: &Spec, bench: &Bench, condition: Condition) -> Self {
        let ports = spec.input_ports();
        let mut feeds = Vec::new();
        for bus in &bench.netlist.inputs {
            let role = ports.iter().find(|port| port.name == bus.name).map(|port| port.role);
            feeds.extend((0..bus.bits.len()).map(|bit| match role {
                Some(Role::Channel(channel)) => Feed::Channel(channel, Right::Data(bit)),
                Some(Role::Packed) => Feed::Channel(bit / spec.width, Right::Data(bit % spec.width)),
                Some(Role::Enable) => Feed::Channel(bit, Right::Enabled),
                Some(Role::Ready | Role::InValid) => Feed::Channel(bit, Right::Ready),
                Some(role) => Feed::Control(role, spec.idle_level(role) == Some(true)),
                None => Feed::Free,
            }));
        }
        Self { condition, count: spec.channels(), width: spec.width, feeds }
    }

    /// Whether each channel is wrong, for each choice that the condition allows.
    pub fn cases(&self) -> impl Iterator<Item = Vec<bool>> {
        let is_wrong = |case: usize, channel: usize| {
            self.condition == Condition::Any || (self.condition == Condition::OneWrong && channel == case)
        };
        (0..self.condition.cases(self.count))
            .map(move |case| (0..self.count).map(|channel| is_wrong(case, channel)).collect())
    }

    /// The same for all choices at once.
    pub fn any_wrong(&self, aig: &mut Aig) -> Vec<Lit> {
        if self.condition != Condition::OneWrong {
            return vec![Lit::constant(self.condition == Condition::Any); self.count];
        }
        let mut none_yet = Lit::TRUE;
        let choose = |channel: usize| {
            let is_chosen = if channel + 1 == self.count { Lit::TRUE } else { aig.input() };
            let is_wrong = aig.and(none_yet, is_chosen);
            none_yet = aig.and(none_yet, !is_chosen);
            is_wrong
        };
        (0..self.count).map(choose).collect()
    }

    /// Any inputs for one cycle.
    pub fn any_inputs(&self, aig: &mut Aig, wrong: &[Lit]) -> Vec<Lit> {
        let (word, ready, own) = (aig.input_word(self.width), aig.input(), aig.input_word(self.feeds.len()));
        self.inputs(aig, wrong, (&word, ready), &own)
    }

    /// Wrong channels and controls take their `own` values; the other channels give `word` when `ready`.
    pub fn inputs<L: Logic>(
        &self,
        logic: &mut L,
        wrong: &[L::Bit],
        (word, ready): (&[L::Bit], L::Bit),
        own: &[L::Bit],
    ) -> Vec<L::Bit> {
        let input = |(feed, &own): (&Feed, &L::Bit)| match *feed {
            Feed::Channel(channel, right) => {
                logic.gate(Kind::Mux, &[wrong[channel], own, right.value::<L>(word, ready)])
            }
            _ => own,
        };
        self.feeds.iter().zip(own).map(input).collect()
    }
}

impl Right {
    pub fn value<L: Logic>(self, word: &[L::Bit], ready: L::Bit) -> L::Bit {
        match self {
            Self::Data(bit) => word[bit],
            Self::Enabled => L::constant(true),
            Self::Ready => ready,
        }
    }
}
