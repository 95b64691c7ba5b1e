//! The logic of a design as a graph, over values that designs share by name.

use rustc_hash::FxHashMap;

use crate::gates::{Aig, Edge, Element, Lit, Memory, Net, Register, Schematic};
use crate::prove::system::{Contents, Store};

#[derive(Default)]
pub struct Symbols {
    pub aig: Aig,
    bits: FxHashMap<(String, usize), Lit>,
    memories: FxHashMap<String, Contents>,
}

/// The value of each net.
pub struct Frame(Vec<Lit>);

impl Symbols {
    /// Any value, and the same one for the same name.
    pub fn bit(&mut self, name: String, place: usize) -> Lit {
        *self.bits.entry((name, place)).or_insert_with(|| self.aig.input())
    }

    /// Gates behind a read hide what it gives at an address that holds no word, so high address bits do not matter.
    pub fn word(&mut self, name: String, memory: &Memory, address: &[Lit]) -> Vec<Lit> {
        let address: Vec<Lit> =
            (0..address_width(memory)).map(|place| *address.get(place).unwrap_or(&Lit::FALSE)).collect();
        let (initial, reads, writes) = Default::default();
        let store = Store { width: memory.width, words: memory.words, first: memory.first, initial, reads, writes };
        let name = format!("{name} {} {}", memory.width, address.len());
        self.memories.entry(name).or_insert_with(Contents::anything).before_any_write(&mut self.aig, &store, &address)
    }

    /// `port` and `memory` give the name under which an input's value, or a memory's contents, are shared.
    pub fn frame(
        &mut self,
        schematic: &Schematic,
        state: &[Lit],
        port: impl Fn(&str) -> String,
        memory: impl Fn(&str) -> String,
    ) -> Frame {
        let mut frame = Frame(schematic.logic.nets().map(|net| Lit::constant(net == Net::ONE)).collect());
        for bus in &schematic.logic.inputs {
            let name = format!("input {}", port(&bus.name));
            bus.bits.iter().enumerate().for_each(|(place, net)| frame.0[net.index()] = self.bit(name.clone(), place));
        }
        schematic.registers.iter().zip(state).for_each(|(register, &lit)| frame.0[register.q.index()] = lit);
        for element in schematic.elements() {
            match element {
                Element::Gate(net, kind, pins) => frame.0[net.index()] = self.aig.gate(kind, &frame.word(pins)),
                Element::Read(index, read) => {
                    let stored = &schematic.memories[index];
                    let word = self.word(memory(&stored.origin.name), stored, &frame.word(&read.address));
                    read.data.iter().zip(word).for_each(|(net, lit)| frame.0[net.index()] = lit);
                }
            }
        }
        frame
    }
}

pub fn address_width(memory: &Memory) -> usize {
    (u64::BITS - (memory.first + memory.words as u64 - 1).leading_zeros()) as usize
}

/// All that says how a stored bit moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Behaviour {
    /// It stores when this rises.
    pub clock: Option<Lit>,
    pub initial: Lit,
    /// What it holds once an asynchronous reset has acted.
    pub settled: Lit,
    /// What it holds after its clock edge.
    pub next: Lit,
}

impl Frame {
    pub fn at(&self, net: Net) -> Lit {
        self.0[net.index()]
    }

    pub fn word(&self, nets: &[Net]) -> Vec<Lit> {
        nets.iter().map(|&net| self.at(net)).collect()
    }

    pub fn clock(&self, edge: Edge) -> Lit {
        self.at(edge.clock) ^ !edge.rising
    }

    /// `now` is the value that it is taken to hold.
    pub fn behaviour(&self, aig: &mut Aig, register: &Register, now: Lit) -> Behaviour {
        let mut loaded =
            |lit: Lit| register.load.map_or(lit, |load| aig.mux(self.at(load.when), self.at(load.value), lit));
        Behaviour {
            clock: register.clocked.map(|(edge, _)| self.clock(edge)),
            initial: Lit::constant(register.initial == Some(true)),
            settled: loaded(now),
            next: loaded(register.clocked.map_or(now, |(_, d)| self.at(d))),
        }
    }
}
