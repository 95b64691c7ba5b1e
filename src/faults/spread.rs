//! One cycle of the faulty circuit, from the same cycle without the fault. Only what changes is evaluated.

use super::bench::{Bench, Part};
use super::finding::Sign;
use super::sites::Fault;
use crate::gates::Logic;
use crate::gates::{Cell, Kind, Net};
use crate::spec::Protect;

pub struct Spread<'a, L: Logic> {
    bench: &'a Bench,
    changed: Vec<Option<L::Bit>>,
    touched: Vec<Net>,
    /// One bit a gate that is due. Index order is evaluation order.
    due: Vec<u64>,
    due_count: usize,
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
        let nets = bench.netlist.net_count();
        Self {
            bench,
            changed: vec![None; nets],
            touched: Vec::new(),
            due: vec![0; nets.div_ceil(64)],
            due_count: 0,
            pins: Vec::new(),
        }
    }

    /// `forced` nets take the given values. A fault comes with the cases in which it is present.
    pub fn step(
        &mut self,
        logic: &mut L,
        good: &[L::Bit],
        forced: &[(Net, L::Bit)],
        fault: Option<(&Fault, L::Bit)>,
    ) -> Step<L::Bit> {
        forced.iter().for_each(|&(net, value)| self.change(net, value));
        fault.iter().for_each(|(fault, _)| self.make_due(fault.gate));
        let mut word = forced
            .iter()
            .map(|force| force.0)
            .chain(fault.map(|fault| fault.0.gate))
            .min()
            .map_or(0, |net| net.index() / 64);
        while self.due_count > 0 {
            while self.due[word] == 0 {
                word += 1;
            }
            let net = Net::at(64 * word + self.due[word].trailing_zeros() as usize);
            self.due[word] &= self.due[word] - 1;
            self.due_count -= 1;
            let (Cell::Gate(kind, operands), None) = (self.bench.netlist.cell(net), self.changed[net.index()]) else {
                continue;
            };
            self.pins.clear();
            for pin in operands {
                self.pins.push(self.changed[pin.index()].unwrap_or(good[pin.index()]));
            }
            let value = match fault {
                Some((fault, is_present)) if fault.gate == net => fault.strike(logic, kind, &mut self.pins, is_present),
                _ => logic.gate(kind, &self.pins),
            };
            if !logic.is_same(value, good[net.index()]) {
                self.change(net, value);
            }
        }
        let (signs, mut next) = (self.signs(logic, good), Vec::new());
        for net in self.touched.drain(..) {
            if let (Some(value), Part::D(flop)) = (self.changed[net.index()].take(), self.bench.parts[net.index()]) {
                next.push((flop, value));
            }
        }
        Step { signs, next }
    }

    fn change(&mut self, net: Net, value: L::Bit) {
        self.changed[net.index()] = Some(value);
        self.touched.push(net);
        self.bench.readers[net.index()].iter().for_each(|&reader| self.make_due(reader));
    }

    fn make_due(&mut self, gate: Net) {
        let (word, bit) = (&mut self.due[gate.index() / 64], 1 << (gate.index() % 64));
        self.due_count += usize::from(*word & bit == 0);
        *word |= bit;
    }

    fn signs(&self, logic: &mut L, good: &[L::Bit]) -> [L::Bit; Sign::ALL.len()] {
        let actual = |net: Net| self.changed[net.index()].unwrap_or(good[net.index()]);
        let never = L::constant(false);
        let (mut wrong_vote, mut tells, mut hides, mut wrong_copies) = (never, never, never, [never; 3]);
        let add = |logic: &mut L, sum: &mut L::Bit, term: L::Bit| *sum = logic.or(*sum, term);
        for (net, watch) in
            self.touched.iter().flat_map(|&net| self.bench.watched[net.index()].iter().map(move |watch| (net, watch)))
        {
            let (actual_bit, good_bit) = (actual(net), good[net.index()]);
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
