//! Has the solver look for the rare inputs under which a fault shows, in the first cycles after reset.

use std::time::Instant;

use super::bench::Bench;
use super::condition::{Channels, Condition};
use super::finding::{Evidence, Finding, Inputs};
use super::sites::Fault;
use super::spread::Spread;
use crate::gates::{Aig, Lit};
use crate::prove::Oracle;

const CYCLES: usize = 6;

pub struct Search<'a> {
    bench: &'a Bench,
    condition: Condition,
    base: Aig,
    /// Every fault-free net in every cycle.
    cycles: Vec<Vec<Lit>>,
    /// Whether the fault has struck by each cycle.
    has_struck: Vec<Lit>,
    oracle: Oracle,
    spread: Spread<'a, Oracle>,
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a Bench, channels: &Channels, deadline: Instant) -> Self {
        let mut base = Aig::default();
        let wrong = channels.any_wrong(&mut base);
        let mut state: Vec<Lit> =
            bench.netlist.flops.iter().map(|flop| flop.initial.map_or_else(|| base.input(), Lit::constant)).collect();
        let (mut cycles, mut has_struck) = (Vec::new(), Vec::new());
        for _ in 0..if state.is_empty() { 1 } else { CYCLES } {
            let inputs = channels.any_inputs(&mut base, &wrong);
            let nets = bench.settled(&mut base, &inputs, &state);
            state = bench.next_state(&nets);
            cycles.push(nets);
            let strikes = base.input();
            has_struck.push(base.or(strikes, has_struck.last().copied().unwrap_or(Lit::FALSE)));
        }
        Self {
            bench,
            condition: channels.condition,
            oracle: Oracle::new(&base, deadline),
            base,
            cycles,
            has_struck,
            spread: Spread::new(bench),
        }
    }

    pub fn try_from_reset(&mut self, fault: &Fault, finding: &mut Finding) {
        self.oracle.tidy(&self.base);
        let (mut forced, mut earlier) = (Vec::new(), Lit::FALSE);
        for cycle in 0..self.cycles.len() {
            let (aig, has_struck) = (&mut self.oracle.aig, self.has_struck[cycle]);
            let is_present = if fault.is_brief() { aig.and(has_struck, !earlier) } else { has_struck };
            self.oracle.patience = Oracle::PATIENCE;
            let step = self.spread.step(&mut self.oracle, &self.cycles[cycle], &forced, Some((fault, is_present)));
            for sign in finding.wanted().iter() {
                if finding.wanted().has(sign) && self.oracle.is_possible(step.sign(sign)) == Some(true) {
                    finding.see(sign, || self.evidence(step.sign(sign), cycle));
                }
            }
            if !finding.is_open() {
                return;
            }
            (forced, earlier) = (step.carried(self.bench).collect(), has_struck);
        }
    }

    fn evidence(&mut self, shown: Lit, cycle: usize) -> Evidence {
        let (netlist, lane) = (&self.bench.netlist, self.oracle.lanes(shown).trailing_zeros());
        let mut value = |lit: Lit| self.oracle.lanes(lit) >> lane & 1 == 1;
        let start = netlist.flops.iter().map(|flop| value(self.cycles[0][flop.q.index()])).collect();
        let cycles = self.cycles[..=cycle]
            .iter()
            .map(|nets| netlist.input_nets().map(|net| value(nets[net.index()])).collect())
            .collect();
        let struck = self.has_struck.iter().position(|&lit| value(lit)).unwrap_or(0);
        Evidence { condition: self.condition, inputs: Inputs::Solved { start, cycles }, cycles: [struck, cycle] }
    }
}
