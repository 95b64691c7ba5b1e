//! Votes what is read from a memory, in a form from which synthesis still makes block RAM.
//!
//! A block RAM has a register before its address or behind its data, and no voter may come between the two.

use rustc_hash::FxHashMap;

use super::placer::Placer;
use crate::dataflow::{Bit, Flop, Gate, Node, Operator, Write};

#[derive(Clone, Copy, PartialEq)]
enum Readers {
    None,
    One(Bit),
    Several,
}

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
            let readers = self.readers();
            let results = self.design.operations[operation].results.iter().enumerate();
            let is_read = |(_, bit): &(usize, Bit)| readers[bit.index()] != Readers::None;
            let bits: Vec<(usize, Bit)> =
                results.filter_map(|(place, bit)| Some((place, (*bit)?))).filter(is_read).collect();
            let stored = bits.iter().map(|&(place, bit)| Some((place, bit, self.only_flop_behind(bit, &readers)?)));
            match stored.collect::<Option<Vec<Stored>>>() {
                Some(stored) => self.vote_behind_register(memory, operation, &stored),
                None => self.vote_at_once(memory, operation, &bits),
            }
        }
    }

    fn readers(&self) -> Vec<Readers> {
        let (design, mut pins) = (&self.design, Vec::new());
        let (live, mut readers) = (design.live().0, vec![Readers::None; design.bit_count()]);
        for bit in design.bits().filter(|bit| live[bit.index()]) {
            design.push_all_pins(bit, &mut pins);
            for pin in pins.drain(..) {
                let is_first = [Readers::None, Readers::One(bit)].contains(&readers[pin.index()]);
                readers[pin.index()] = if is_first { Readers::One(bit) } else { Readers::Several };
            }
        }
        let writes = design.memories.iter().flat_map(|memory| &memory.writes).flat_map(Write::all_pins);
        writes
            .chain(design.outgoing())
            .filter(|pin| live[pin.index()])
            .for_each(|pin| readers[pin.index()] = Readers::Several);
        readers
    }

    /// If the bit goes nowhere but through multiplexers into one flip-flop.
    fn only_flop_behind(&self, mut bit: Bit, readers: &[Readers]) -> Option<usize> {
        loop {
            let Readers::One(reader) = readers[bit.index()] else { return None };
            match self.design.node(reader) {
                _ if self.singles.hold(&self.design, reader) => return None,
                Node::Gate(gate @ (Gate::Mux | Gate::OneOf), pins, _)
                    if !pins[..gate.selects(pins.len())].contains(&bit) =>
                {
                    bit = reader
                }
                &Node::Stored(index) => {
                    let flop = &self.design.flops[index];
                    let is_only_stored = flop.clocked?.1 == bit
                        && flop.clock()?.bit != bit
                        && !flop.load.is_some_and(|load| load.contains(&bit));
                    return is_only_stored.then_some(index);
                }
                _ => return None,
            }
        }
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

    fn vote_behind_register(&mut self, memory: usize, operation: usize, stored: &[Stored]) {
        let takes_only_that = |&(_, bit, flop): &Stored| {
            let flop = &self.design.flops[flop];
            flop.clocked.is_some_and(|(_, d)| self.leaves(d).iter().all(|leaf| [bit, flop.q].contains(leaf)))
        };
        if !stored.iter().all(takes_only_that) {
            self.split_register(memory, operation, stored);
        }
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
