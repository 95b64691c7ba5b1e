//! One step of a design, as a graph.

use crate::gates::{Aig, Edge, Lit, Net, Node};

pub struct System {
    pub aig: Aig,
    /// What each of the graph's inputs stands for.
    pub sources: Vec<Source>,
    /// What each free input does to the design.
    pub drives: Vec<Drive>,
    /// The design's registers in their order, and then the bits that keep track of its clocks.
    pub bits: Vec<Bit>,
    pub memories: Vec<Store>,
    /// The value of each net at the moment when the outputs are looked at.
    pub nets: Vec<Lit>,
    /// With this step, every clock input has had each of its active edges since this last held.
    pub round_ends: Lit,
    /// More than one edge counts towards a round, so a bit can be stored many times in one.
    pub has_several_edges: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Input(usize),
    Bit(usize),
    Read { memory: usize, port: usize, place: usize },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Drive {
    /// The level of a data input.
    Level(Net),
    /// Whether a clock of which only this edge matters has it.
    Pulse(Edge),
    /// Whether a clock whose level matters changes it. It starts low.
    Toggle(Net),
}

pub struct Bit {
    pub now: Lit,
    pub next: Lit,
    pub initial: bool,
    /// What it takes at an edge of a clock input. After that edge, `next` follows from these and `asynchronous`.
    pub sampled: Vec<Lit>,
    /// What can change it in a step without such an edge.
    pub asynchronous: Vec<Lit>,
}

pub struct Store {
    pub width: usize,
    pub words: usize,
    pub first: u64,
    pub initial: Vec<bool>,
    /// Of the contents at the start of the step.
    pub reads: Vec<Read>,
    /// The later one wins.
    pub writes: Vec<Write>,
}

#[derive(Clone)]
pub struct Read {
    pub address: Vec<Lit>,
    pub data: Vec<Lit>,
}

/// Address and data are 0 where nothing is written, so writes that do the same are equal bit for bit.
#[derive(Clone)]
pub struct Write {
    pub address: Vec<Lit>,
    pub data: Vec<Lit>,
    pub enables: Vec<Lit>,
}

impl System {
    /// Copies one step into `aig`, and returns where each node went. `read` gives a memory's word at an address.
    pub fn frame(
        &self,
        aig: &mut Aig,
        inputs: &[Lit],
        state: &[Lit],
        mut read: impl FnMut(&mut Aig, usize, &[Lit]) -> Vec<Lit>,
    ) -> Vec<Lit> {
        let (mut moved, mut word) = (Vec::with_capacity(self.aig.nodes().len()), Vec::new());
        for &node in self.aig.nodes() {
            let Node::Input(input) = node else {
                moved.push(aig.copy_gate(node, &moved));
                continue;
            };
            moved.push(match self.sources[input as usize] {
                Source::Input(input) => inputs[input],
                Source::Bit(bit) => state[bit],
                Source::Read { memory, port, place } => {
                    if place == 0 {
                        word = read(aig, memory, &Lit::all_moved(&self.memories[memory].reads[port].address, &moved));
                    }
                    word[place]
                }
            });
        }
        moved
    }

    /// Every node's value in one step of 64 runs. `read` gives a port's word from the values so far.
    pub fn simulate(
        &self,
        (inputs, state): (&[u64], &[u64]),
        mut read: impl FnMut(usize, &Read, &[u64]) -> Vec<u64>,
        values: &mut Vec<u64>,
    ) {
        values.clear();
        let mut word = Vec::new();
        for node in self.aig.nodes() {
            values.push(match *node {
                Node::False => 0,
                Node::And(a, b) => a.lanes(values) & b.lanes(values),
                Node::Xor(a, b) => a.lanes(values) ^ b.lanes(values),
                Node::Input(input) => match self.sources[input as usize] {
                    Source::Input(input) => inputs[input],
                    Source::Bit(bit) => state[bit],
                    Source::Read { memory, port, place } => {
                        if place == 0 {
                            word = read(memory, &self.memories[memory].reads[port], values);
                        }
                        word[place]
                    }
                },
            });
        }
    }

    pub fn next_state(&self, moved: &[Lit]) -> Vec<Lit> {
        self.bits.iter().map(|bit| bit.next.lookup(moved)).collect()
    }

    pub fn word(&self, nets: &[Net]) -> Vec<Lit> {
        nets.iter().map(|net| self.nets[net.index()]).collect()
    }
}

impl Store {
    /// Elsewhere a write does nothing and a read gives 0, also in a memory that is stored inverted.
    pub(super) fn has_word(&self, aig: &mut Aig, address: &[Lit]) -> Lit {
        let mut is_below = |bound: u128| {
            let bit = |place: usize| place < 128 && bound >> place & 1 == 1;
            let below = address.iter().enumerate().fold(Lit::FALSE, |below, (place, &lit)| {
                if bit(place) { aig.or(!lit, below) } else { aig.and(!lit, below) }
            });
            if (address.len()..128).any(bit) { Lit::TRUE } else { below }
        };
        let [too_low, fits] = [0, self.words as u128].map(|words| is_below(u128::from(self.first) + words));
        aig.and(!too_low, fits)
    }
}

impl Write {
    pub fn moved(&self, moved: &[Lit]) -> Self {
        self.mapped(|lit| lit.lookup(moved))
    }

    pub fn mapped(&self, new: impl Fn(Lit) -> Lit) -> Self {
        let [address, data, enables] =
            [&self.address, &self.data, &self.enables].map(|lits| lits.iter().copied().map(&new).collect());
        Self { address, data, enables }
    }

    pub fn all_applied(writes: &[Self], aig: &mut Aig, address: &[Lit], first: Vec<Lit>) -> Vec<Lit> {
        writes.iter().fold(first, |word, write| write.applied(aig, address, &word))
    }

    pub fn pins(&self) -> impl Iterator<Item = Lit> {
        self.enables.iter().chain(&self.address).chain(&self.data).copied()
    }

    /// The word at `address` after this write, given the word before it.
    fn applied(&self, aig: &mut Aig, address: &[Lit], before: &[Lit]) -> Vec<Lit> {
        let is_here = aig.are_equal(address, &self.address);
        let bit = |((&before, &data), &enable): ((&Lit, &Lit), &Lit)| {
            let is_written = aig.and(is_here, enable);
            aig.mux(is_written, data, before)
        };
        before.iter().zip(&self.data).zip(&self.enables).map(bit).collect()
    }
}
