//! One cycle of the faulty circuit, from the same cycle without the fault. Only what changes is evaluated.

use super::bench::{Bench, Part};
use super::finding::Sign;
use super::sites::Fault;
use crate::gates::Logic;
use crate::gates::{Cell, Kind, Net};
use crate::prove::Wave;
use crate::spec::Protect;

pub struct Spread<'a, L: Logic> {
    bench: &'a Bench,
    wave: Wave<'a, L::Bit>,
    pins: Vec<L::Bit>,
}

pub struct Step<Bit> {
    signs: [Bit; Sign::ALL.len()],
    /// The flip-flops whose next value may not be the fault-free one, and that value.
    pub next: Vec<(usize, Bit)>,
}

impl<Bit: Copy> Step<Bit> {
    pub fn sign(&self, sign: Sign) -> Bit {
        self.signs[sign as usize]
    }

    /// The next state, as nets to force.
    pub fn carried<'a>(&'a self, bench: &'a Bench) -> impl Iterator<Item = (Net, Bit)> + 'a {
        self.next.iter().map(|&(flop, value)| (bench.netlist.flops[flop].q, value))
    }
}

impl<'a, L: Logic> Spread<'a, L> {
    pub fn new(bench: &'a Bench) -> Self {
        Self { bench, wave: Wave::new(&bench.readers), pins: Vec::new() }
    }

    /// `forced` nets take the given values. A fault comes with the cases in which it is present.
    pub fn step(
        &mut self,
        logic: &mut L,
        good: &[L::Bit],
        forced: &[(Net, L::Bit)],
        fault: Option<(&Fault, L::Bit)>,
    ) -> Step<L::Bit> {
        let Self { bench, wave, pins } = self;
        wave.clear();
        forced.iter().for_each(|&(net, value)| wave.set(net.index(), value));
        fault.iter().for_each(|(fault, _)| wave.wake(fault.gate.index()));
        wave.spread(|wave, net| {
            let (Cell::Gate(kind, operands), None) = (bench.netlist.cell(Net::at(net)), wave.get(net)) else {
                return None;
            };
            pins.clear();
            pins.extend(operands.iter().map(|pin| wave.get(pin.index()).unwrap_or(good[pin.index()])));
            let value = match fault {
                Some((fault, is_present)) if fault.gate.index() == net => fault.strike(logic, kind, pins, is_present),
                _ => logic.gate(kind, pins),
            };
            (!logic.is_same(value, good[net])).then_some(value)
        });
        let stored = |(net, value)| if let Part::D(flop) = bench.parts[net] { Some((flop, value)) } else { None };
        Step { next: wave.changed().filter_map(stored).collect(), signs: self.signs(logic, good) }
    }

    fn signs(&self, logic: &mut L, good: &[L::Bit]) -> [L::Bit; Sign::ALL.len()] {
        let actual = |net: Net| self.wave.get(net.index()).unwrap_or(good[net.index()]);
        let never = L::constant(false);
        let (mut wrong_vote, mut tells, mut hides, mut wrong_copies) = (never, never, never, [never; 3]);
        let add = |logic: &mut L, sum: &mut L::Bit, term: L::Bit| *sum = logic.or(*sum, term);
        let watched =
            |(net, value): (usize, L::Bit)| self.bench.watched[net].iter().map(move |watch| (watch, value, good[net]));
        for (watch, actual_bit, good_bit) in self.wave.changed().flat_map(watched) {
            let differs = logic.xor(actual_bit, good_bit);
            add(logic, &mut wrong_copies[watch.copy], differs);
            // Three copies that are not all equal have a wrong one whose twin differs from it.
            let disagrees = logic.xor(actual_bit, actual(watch.twin));
            add(logic, &mut tells, disagrees);
            if watch.is_vote {
                add(logic, &mut wrong_vote, differs);
            } else {
                let (rises, falls) = (logic.and_not(actual_bit, good_bit), logic.and_not(good_bit, actual_bit));
                add(logic, &mut tells, rises);
                add(logic, &mut hides, falls);
            }
        }
        let mut unchecked = wrong_vote;
        if let Some([low, high]) = self.bench.check {
            let (is_good, was_good) =
                (logic.xor(actual(low), actual(high)), logic.xor(good[low.index()], good[high.index()]));
            let (goes_bad, goes_good) = (logic.and_not(was_good, is_good), logic.and_not(is_good, was_good));
            add(logic, &mut tells, goes_bad);
            add(logic, &mut hides, goes_good);
            unchecked = logic.gate(Kind::And, &[wrong_vote, is_good]);
        }
        let [a, b, c] = wrong_copies;
        let defeats = match self.bench.protect {
            Protect::None | Protect::Standby => wrong_vote,
            Protect::Dual => unchecked,
            Protect::Triple => {
                let pairs = [[a, b], [a, c], [b, c]].map(|pair| logic.gate(Kind::And, &pair));
                logic.gate(Kind::Or, &pairs)
            }
        };
        [defeats, logic.and_not(unchecked, tells), wrong_vote, tells, hides]
    }
}
