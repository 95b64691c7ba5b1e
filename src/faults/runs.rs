//! Random runs from reset, 64 at once. The fault-free run is recorded, and each fault is tried against it.

use std::ops::Range;

use fastrand::Rng;

use super::bench::Bench;
use super::condition::{Channels, Condition, Feed, Right};
use super::finding::{Evidence, Finding, Inputs};
use super::sites::Fault;
use super::spread::Spread;
use crate::gates::Lanes;
use crate::sim::lanes;
use crate::spec::Role;

/// Several windows of the usual monitor.
const MOST_CYCLES: usize = 640;
const MOST_RECORDED_WORDS: usize = 16 << 20;
const BRIEF_CYCLES: usize = 8;

pub struct Run<'a> {
    bench: &'a Bench,
    condition: Condition,
    seed: u64,
    /// For each channel, the runs in which it is the wrong one.
    pub wrong: Vec<u64>,
    /// Every net in every cycle.
    pub cycles: Vec<Vec<u64>>,
}

impl<'a> Run<'a> {
    pub fn new(bench: &'a Bench, channels: &Channels, seed: u64) -> Self {
        let mut source = Source::new(channels, seed);
        let most = if bench.netlist.flops.is_empty() { 2 * BRIEF_CYCLES } else { MOST_CYCLES };
        let length = (MOST_RECORDED_WORDS / bench.netlist.net_count()).clamp(2 * BRIEF_CYCLES, most);
        let mut state: Vec<u64> =
            bench.netlist.flops.iter().map(|flop| flop.initial.map_or_else(|| source.rng.u64(..), lanes)).collect();
        let cycle = |_| {
            let nets = bench.settled(&mut Lanes, &source.next_cycle(), &state);
            state = bench.next_state(&nets);
            nets
        };
        let cycles = (0..length).map(cycle).collect();
        Self { bench, condition: channels.condition, seed, wrong: source.wrong, cycles }
    }

    /// Just after reset, and if that shows nothing, again when the state is varied.
    pub fn try_briefly(&self, spread: &mut Spread<Lanes>, fault: &Fault, finding: &mut Finding) {
        self.try_during(0..BRIEF_CYCLES, spread, fault, finding);
        if finding.shows().is_none() {
            self.try_during(self.cycles.len() - BRIEF_CYCLES..self.cycles.len(), spread, fault, finding);
        }
    }

    pub fn try_at_length(&self, spread: &mut Spread<Lanes>, fault: &Fault, finding: &mut Finding) {
        self.try_during(self.seed as usize % BRIEF_CYCLES..self.cycles.len(), spread, fault, finding);
    }

    fn try_during(&self, cycles: Range<usize>, spread: &mut Spread<Lanes>, fault: &Fault, finding: &mut Finding) {
        // A run that a brief fault has left no trace in can take it again, as if for the first time.
        let (mut forced, mut is_unmarked, mut strikes) = (Vec::new(), !0, Vec::new());
        for cycle in cycles.clone() {
            if !finding.is_open() {
                return;
            }
            let good = &self.cycles[cycle];
            let is_present = if fault.is_brief() { is_unmarked } else { !0 };
            strikes.push(is_unmarked);
            let step = spread.step(&mut Lanes, good, &forced, Some((fault, is_present)));
            for sign in finding.wanted().iter().filter(|&sign| step.sign(sign) != 0) {
                let lane = step.sign(sign).trailing_zeros();
                finding.see(sign, || {
                    let struck = cycles.start + strikes.iter().rposition(|strike| strike >> lane & 1 == 1).unwrap_or(0);
                    Evidence {
                        condition: self.condition,
                        inputs: Inputs::Random { seed: self.seed, lane },
                        cycles: [struck, cycle],
                    }
                });
            }
            let difference = |&(flop, value): &(usize, u64)| value ^ good[self.bench.netlist.flops[flop].d.index()];
            is_unmarked = !step.next.iter().map(difference).fold(0, |any, lanes| any | lanes);
            forced.clear();
            forced.extend(step.carried(self.bench));
        }
    }
}

/// Each run has its own habits: how often its wrong channel errs, and whether controls are ever used.
struct Source<'a> {
    channels: &'a Channels,
    rng: Rng,
    wrong: Vec<u64>,
    erred: Vec<u64>,
    /// The runs whose wrong channel errs with a chance of 1, 1/2, 1/4, 1/8, 1/16 and 1/32.
    rates: [u64; 6],
    never_twice: u64,
    busy: u64,
}

impl<'a> Source<'a> {
    fn new(channels: &'a Channels, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (mut wrong, mut rates) = (vec![0; channels.count], [0; 6]);
        for lane in 0..64 {
            wrong[rng.usize(..channels.count)] |= 1 << lane;
            rates[[0, 1, 1, 2, 2, 2, 3, 3, 4, 5][rng.usize(..10)]] |= 1 << lane;
        }
        if channels.condition != Condition::OneWrong {
            wrong.fill(lanes(channels.condition == Condition::Any));
        }
        let (never_twice, busy) = (rng.u64(..) | rng.u64(..), rng.u64(..));
        Self { channels, rng, erred: vec![0; wrong.len()], wrong, rates, never_twice, busy }
    }

    fn next_cycle(&mut self) -> Vec<u64> {
        let (channels, width) = (self.channels, self.channels.width);
        let (uniform, level) = (self.one_in(3), self.rng.u64(..));
        let word: Vec<u64> = (0..width).map(|_| (uniform & level) | (!uniform & self.rng.u64(..))).collect();
        let ready = !(self.busy & self.one_in(1));
        let mut errors = Vec::new();
        for channel in 0..self.channels.count {
            let chance =
                (0..self.rates.len()).fold(0, |errs, rate| errs | (self.rates[rate] & self.one_in(rate as u32)));
            self.erred[channel] = chance & !(self.never_twice & self.erred[channel]);
            // One wrong bit, which finds the faults of a comparator, or many.
            let is_noisy = self.one_in(2);
            let mut error: Vec<u64> = (0..width).map(|_| is_noisy & self.rng.u64(..)).collect();
            (0..64).for_each(|lane| error[self.rng.usize(..width)] |= 1 << lane);
            errors.push(error);
        }
        let own = |feed: &Feed| match *feed {
            Feed::Channel(channel, Right::Data(bit)) => word[bit] ^ (self.erred[channel] & errors[channel][bit]),
            Feed::Channel(_, right) => right.value::<Lanes>(&word, ready) ^ (self.busy & self.one_in(2)),
            Feed::Control(role, rest) => {
                let rarity = match role {
                    Role::Valid | Role::OutReady => 2,
                    Role::Clear | Role::ClearCounts => 5,
                    _ => 8,
                };
                lanes(rest) ^ (self.busy & self.one_in(rarity))
            }
            Feed::Free => self.rng.u64(..),
        };
        let own: Vec<u64> = channels.feeds.iter().map(own).collect();
        channels.inputs(&mut Lanes, &self.wrong, (&word, ready), &own)
    }

    fn one_in(&mut self, power: u32) -> u64 {
        crate::sim::one_in(&mut self.rng, power)
    }
}
