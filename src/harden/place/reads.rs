//! Votes what is read from a memory, in a form from which synthesis still makes block RAM.
//!
//! A block RAM has a register before its address or behind its data, and no voter may come between the two.

use rustc_hash::{FxHashMap, FxHashSet};

use super::placer::Placer;
use crate::dataflow::{Bit, Flop, Gate, Node, Operator};

/// A bit of a read, with its place, and the flip-flop that stores it.
type Stored = (usize, Bit, usize);

impl Placer<'_> {
    pub fn vote_reads(&mut self) {
        let memories = self.memories();
        for operation in 0..self.design.operations.len() {
            let Operator::Read(memory) = self.design.operations[operation].operator else { continue };
            if !memories.contains(&memory) {
                continue;
            }
            let readers = self.design.readers();
            let results = self.design.operations[operation].results.iter().enumerate();
            let is_read = |(_, bit): &(usize, Bit)| !readers[bit.index()].is_empty();
            let bits: Vec<(usize, Bit)> =
                results.filter_map(|(place, bit)| Some((place, (*bit)?))).filter(is_read).collect();
            let ends: Option<Vec<Vec<usize>>> = bits.iter().map(|&(_, bit)| self.flops_behind(bit, &readers)).collect();
            let stored: Option<Vec<Stored>> = ends.as_ref().and_then(|ends| {
                let only =
                    |(&(place, bit), flops): (_, &Vec<usize>)| (flops.len() == 1).then(|| (place, bit, flops[0]));
                bits.iter().zip(ends).map(only).collect()
            });
            let flops = ends.map(|ends| ends.concat()).filter(|flops| 2 * flops.len() <= 3 * bits.len());
            match (stored, flops) {
                (Some(stored), _) if self.take_nothing_else(&stored) => self.vote_registers(&stored),
                (_, Some(flops)) if self.address_moves_into(memory, operation) => {
                    let address = self.design.operations[operation].operands[0].iter().map(|&bit| self.own(bit));
                    self.design.operations[operation].operands[0] = address.collect();
                    flops.into_iter().for_each(|flop| self.vote(flop));
                }
                (Some(stored), _) => {
                    self.split_register(memory, operation, &stored);
                    self.vote_registers(&stored);
                }
                _ => self.vote_at_once(memory, operation, &bits),
            }
        }
    }

    /// If the bit goes nowhere but through multiplexers into flip-flops. A vote behind those is a vote on the bit.
    fn flops_behind(&self, root: Bit, readers: &[Vec<Option<Bit>>]) -> Option<Vec<usize>> {
        let (mut flops, mut met, mut pending) = (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(bit) = pending.pop() {
            for &reader in &readers[bit.index()] {
                let reader = reader.filter(|&reader| !self.singles.hold(&self.design, reader))?;
                match self.design.node(reader) {
                    Node::Gate(gate @ (Gate::Mux | Gate::OneOf), pins, _)
                        if !pins[..gate.selects(pins.len())].contains(&bit) =>
                    {
                        pending.extend(met.insert(reader).then_some(reader))
                    }
                    &Node::Stored(index) => {
                        let flop = &self.design.flops[index];
                        if flop.clock()?.bit == bit || flop.load.is_some_and(|load| load.contains(&bit)) {
                            return None;
                        }
                        flops.push(index);
                    }
                    _ => return None,
                }
            }
        }
        Some(flops)
    }

    /// The address comes straight from its register, which synthesis can then move into the block RAM.
    pub fn voted_read(&mut self, memory: usize, address: &[Bit], ending: &str) -> (Vec<Bit>, usize) {
        let address: Vec<Bit> = address.iter().map(|&bit| self.own(bit)).collect();
        let variable = self.design.memories[memory].variable;
        let owner = self.design.owner_for(variable);
        let word = self.design.read(memory, &address, owner);
        let name = self.design.variable_beside(variable, ending, word.len());
        (word, name)
    }

    fn vote_at_once(&mut self, memory: usize, operation: usize, bits: &[(usize, Bit)]) {
        let address = self.design.operations[operation].operands[0].clone();
        let (word, name) = self.voted_read(memory, &address, "_read");
        bits.iter().for_each(|&(place, bit)| self.design.replace(bit, Node::Voted(word[place], name)));
    }

    /// Whether the address is a register that a block RAM can take: with no initial value and no asynchronous reset,
    /// and on the clock of the writes.
    fn address_moves_into(&self, memory: usize, operation: usize) -> bool {
        let address = self.design.operations[operation].operands[0].iter().filter(|bit| bit.as_constant().is_none());
        let clock_of = |&bit: &Bit| {
            let flop = &self.design.flops[self.flop_seen_as(bit)?];
            flop.clock().filter(|_| flop.initial.is_none() && flop.load.is_none())
        };
        let written = self.design.memories[memory].writes.iter().map(|port| Some(port.clock));
        let clocks: FxHashSet<_> = address.map(clock_of).chain(written).collect();
        clocks.len() <= 1 && !clocks.contains(&None)
    }

    fn take_nothing_else(&self, stored: &[Stored]) -> bool {
        stored.iter().all(|&(_, bit, flop)| {
            let flop = &self.design.flops[flop];
            flop.clocked.is_some_and(|(_, d)| self.leaves(d).iter().all(|leaf| [bit, flop.q].contains(leaf)))
        })
    }

    fn vote_registers(&mut self, stored: &[Stored]) {
        stored.iter().for_each(|&(_, _, flop)| self.vote(flop));
    }

    /// The register inside a block RAM cannot be loaded with a vote. So it reads in every cycle, a second register
    /// takes all other values, and one more flip-flop says which of the two counts.
    fn split_register(&mut self, memory: usize, operation: usize, stored: &[Stored]) {
        let address = self.design.operations[operation].operands[0].clone();
        let owner = self.design.owner_for(self.design.memories[memory].variable);
        let word = self.design.read(memory, &address, owner);
        let (mut parts, mut choices) = (FxHashMap::default(), FxHashMap::default());
        for &(place, bit, flop) in stored {
            let Flop { q, clocked: Some((clock, d)), load, initial, variable, place: own_place } =
                self.design.flops[flop]
            else {
                continue;
            };
            let design = &mut self.design;
            let ([read, held], owner) = *parts.entry(variable).or_insert_with(|| {
                let width = design.variables[variable].width;
                (
                    ["_read", "_held"].map(|ending| design.variable_beside(variable, ending, width)),
                    design.owner_for(variable),
                )
            });
            let is_read = design.with_leaves(d, &|leaf, is_choice| (!is_choice).then_some(Bit::constant(leaf == bit)));
            let otherwise = design.with_leaves(d, &|leaf, _| (leaf == bit).then_some(Bit::ZERO));
            let mut add = |variable: Option<usize>, value: Bit, load, initial| {
                let (variable, place) = variable
                    .map_or_else(|| (design.variable_beside(read, "_counts", 1), 0), |known| (known, own_place));
                let new = design.add_flop(clock, variable, place);
                design.store(new, value);
                (design.flops[new].load, design.flops[new].initial) = (load, initial);
                design.flops[new].q
            };
            let cleared = load.map(|[when, _]| [when, Bit::ZERO]);
            let counts =
                *choices.entry((clock, is_read, cleared)).or_insert_with(|| add(None, is_read, cleared, Some(false)));
            let (read, held) = (add(Some(read), word[place], None, None), add(Some(held), otherwise, load, initial));
            let chosen = design.gate(Gate::And, &[counts, read], owner);
            let own = design.gate(Gate::Or, &[chosen, held], owner);
            design.replace(q, Node::Same(own));
        }
    }
}
