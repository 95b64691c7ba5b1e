//! Clocks, and what crosses between them.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::placer::Placer;
use crate::dataflow::{Bit, Cones, Dataflow, Flop, Node};

/// A longer chain is taken for a delay line.
const MOST_STAGES: usize = 3;

/// A register or a memory that reads another, which is on a different clock.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Crossing {
    pub from: String,
    pub from_clock: String,
    pub to: String,
    pub to_clock: String,
    pub source: String,
}

/// Before any voter is placed.
pub fn crossings(design: &Dataflow) -> Vec<Crossing> {
    let (live_bits, live_memories) = design.live();
    let mut receivers = IndexMap::<(usize, Bit), Vec<Bit>>::new();
    for flop in design.flops.iter().filter(|flop| live_bits[flop.q.index()]) {
        flop.clock()
            .into_iter()
            .for_each(|clock| receivers.entry((flop.variable, clock.bit)).or_default().extend(flop.data_pins()));
    }
    for (memory, _) in design.memories.iter().zip(live_memories).filter(|(_, is_live)| *is_live) {
        for port in &memory.writes {
            receivers.entry((memory.variable, port.clock.bit)).or_default().extend(port.data_pins());
        }
    }
    let (mut cones, mut found) = (Cones::new(design), IndexSet::new());
    for ((to, clock), pins) in receivers {
        let mut note = |from: usize, other: Bit| found.extend((other != clock).then_some((from, other, to, clock)));
        cones.walk(design, pins, |bit| {
            if let Node::Stored(flop) = *design.node(bit) {
                design.flops[flop].clock().into_iter().for_each(|other| note(design.flops[flop].variable, other.bit));
            }
            if let Some(memory) = design.memory_behind(bit).map(|memory| &design.memories[memory]) {
                memory.writes.iter().for_each(|port| note(memory.variable, port.clock.bit));
            }
            true
        });
    }
    let crossing = |(from, from_clock, to, to_clock): (usize, Bit, usize, Bit)| Crossing {
        from: design.variables[from].name.clone(),
        from_clock: design.name_of(from_clock),
        to: design.variables[to].name.clone(),
        to_clock: design.name_of(to_clock),
        source: design.variables[to].source.clone(),
    };
    found.into_iter().map(crossing).collect()
}

impl Placer<'_> {
    /// Each copy keeps its own chain from the sender to the last stage. All other logic sees a stage only through a
    /// voter, which brings copies that resolve a cycle apart into step again.
    pub fn keep_synchronisers_whole(&mut self) {
        let clock = |flop: usize| self.design.flops[flop].clock().map(|clock| clock.bit);
        let only_source = |flop: usize| {
            let mut leaves = self.leaves(self.design.flops[flop].clocked?.1);
            leaves.retain(|&leaf| self.flop_seen_as(leaf) != Some(flop));
            if let [only] = *leaves { self.flop_seen_as(only) } else { None }
        };
        let sources: Vec<(usize, Option<usize>)> =
            self.flops().into_iter().map(|flop| (flop, only_source(flop))).collect();
        let is_marked = |flop: usize| {
            let attributes = &self.design.variables[self.design.flops[flop].variable].attributes;
            attributes
                .iter()
                .any(|(name, value)| name.eq_ignore_ascii_case("async_reg") && !value.eq_ignore_ascii_case("\"false\""))
        };
        let is_first = |&(flop, source): &(usize, Option<usize>)| match source {
            Some(source) => clock(source) != clock(flop) || (is_marked(flop) && !is_marked(source)),
            None => is_marked(flop),
        };
        let mut stages: IndexMap<usize, Option<usize>> = sources.iter().copied().filter(is_first).collect();
        let mut links = Vec::new();
        for count in 1.. {
            let is_next = |(flop, source): &&(usize, Option<usize>)| {
                !stages.contains_key(flop)
                    && source.is_some_and(|source| stages.contains_key(&source))
                    && (count < MOST_STAGES || is_marked(*flop))
            };
            let next: Vec<(usize, Option<usize>)> = sources.iter().filter(is_next).copied().collect();
            if next.is_empty() {
                break;
            }
            links.extend(next.iter().filter_map(|&(flop, source)| Some((source?, flop))));
            stages.extend(next);
        }
        // A sender that is a stage itself is read through its voter, or a ring of stages would have none.
        let senders = stages.iter().filter_map(|(&flop, &source)| Some((source?, flop)));
        links.extend(senders.filter(|(sender, _)| !stages.contains_key(sender)));
        links.into_iter().for_each(|(from, to)| self.link(from, to));
        stages.into_keys().for_each(|stage| self.vote(stage));
    }

    /// An upset can give these an edge too many or too few, by a path that has no voter. Returns whether there are any.
    pub fn vote_behind_derived_clocks(&mut self) -> bool {
        let is_derived = |bit: Bit| !matches!(self.design.node(bit), Node::Input);
        let has_one = |flop: &Flop| flop.clock().is_some_and(|clock| is_derived(clock.bit));
        let flops: Vec<usize> = self.flops().into_iter().filter(|&flop| has_one(&self.design.flops[flop])).collect();
        let mut writes = self.memories().into_iter().flat_map(|memory| &self.design.memories[memory].writes);
        let is_any = !flops.is_empty() || writes.any(|port| is_derived(port.clock.bit));
        flops.into_iter().for_each(|flop| self.vote(flop));
        is_any
    }

    /// Each copy makes its clocks from its own flip-flops.
    pub fn take_voters_off_clocks(&mut self) {
        let mut done = FxHashMap::default();
        for flop in 0..self.design.flops.len() {
            let Some((mut clock, d)) = self.design.flops[flop].clocked else { continue };
            clock.bit = self.without_voters(clock.bit, &mut done);
            self.design.flops[flop].clocked = Some((clock, d));
        }
        for memory in self.memories() {
            for port in 0..self.design.memories[memory].writes.len() {
                let clock = self.without_voters(self.design.memories[memory].writes[port].clock.bit, &mut done);
                self.design.memories[memory].writes[port].clock.bit = clock;
            }
        }
    }

    fn without_voters(&mut self, bit: Bit, done: &mut FxHashMap<Bit, Bit>) -> Bit {
        if let Some(&known) = done.get(&bit) {
            return known;
        }
        let mut word = |placer: &mut Self, bits: &[Bit]| -> Vec<Bit> {
            bits.iter().map(|&bit| placer.without_voters(bit, done)).collect()
        };
        let new = match self.design.node(bit).clone() {
            _ if !self.singles.is_copied(&self.design, bit) => bit,
            Node::Same(other) | Node::Voted(other, _) => word(self, &[other])[0],
            Node::Gate(gate, old, owner) => match word(self, &old) {
                pins if pins == old => bit,
                pins => self.design.gate(gate, &pins, owner),
            },
            Node::Result(operation, place) => {
                let old = self.design.operations[operation].clone();
                let needed = if old.operator.only_carries_up() { place + 1 } else { usize::MAX };
                let operands: Vec<Vec<Bit>> =
                    old.operands.iter().map(|bits| word(self, &bits[..bits.len().min(needed)])).collect();
                let operands: Vec<&[Bit]> = operands.iter().map(Vec::as_slice).collect();
                self.design.operate(old.operator, &operands, old.results.len().min(needed), old.owner)[place]
            }
            _ => bit,
        };
        done.insert(bit, new);
        new
    }
}
