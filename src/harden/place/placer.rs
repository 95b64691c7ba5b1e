//! A design while its voters are placed.
//!
//! Each flip-flop has two faces. Its `q` is its own value. What the logic reads is another bit, the *seen* one, which
//! becomes either the vote or just another name for `q`.

use rustc_hash::FxHashMap;

use crate::dataflow::{Bit, Cones, Dataflow, Gate, Node};
use crate::harden::singles::Singles;

pub struct Placer<'a> {
    pub design: Dataflow,
    pub singles: &'a Singles,
    /// The flip-flop behind each seen bit.
    flops: FxHashMap<Bit, usize>,
    /// By flip-flop.
    seen: FxHashMap<usize, Bit>,
}

impl<'a> Placer<'a> {
    pub fn new(design: Dataflow, singles: &'a Singles) -> Self {
        let (live, _) = design.live();
        let mut placer = Self { design, singles, flops: FxHashMap::default(), seen: FxHashMap::default() };
        for flop in 0..placer.design.flops.len() {
            let q = placer.design.flops[flop].q;
            if live[q.index()] && !singles.hold(&placer.design, q) {
                placer.separate(flop);
            }
        }
        placer
    }

    /// Returns the seen bit, which is what all logic so far reads.
    pub fn separate(&mut self, flop: usize) -> Bit {
        let (seen, own) = (self.design.flops[flop].q, self.design.add(Node::Stored(flop)));
        self.design.replace(seen, Node::Same(own));
        self.design.flops[flop].q = own;
        self.flops.insert(seen, flop);
        self.seen.insert(flop, seen);
        seen
    }

    /// The flip-flops that are triplicated and can have a voter.
    pub fn flops(&self) -> Vec<usize> {
        (0..self.design.flops.len()).filter(|flop| self.seen.contains_key(flop)).collect()
    }

    /// The memories that are triplicated.
    pub fn memories(&self) -> Vec<usize> {
        let (_, live) = self.design.live();
        let is_single = |memory: usize| self.singles.hold_variable(&self.design, self.design.memories[memory].variable);
        (0..live.len()).filter(|&memory| live[memory] && !is_single(memory)).collect()
    }

    pub fn flop_seen_as(&self, bit: Bit) -> Option<usize> {
        self.flops.get(&bit).copied()
    }

    /// The bit itself, unless it is a seen one.
    pub fn own(&self, bit: Bit) -> Bit {
        self.flop_seen_as(bit).map_or(bit, |flop| self.design.flops[flop].q)
    }

    pub fn vote(&mut self, flop: usize) {
        let (own, variable) = (self.design.flops[flop].q, self.design.flops[flop].variable);
        self.seen.get(&flop).into_iter().for_each(|&seen| self.design.replace(seen, Node::Voted(own, variable)));
    }

    /// Where `to` chooses the value of `from`, it takes it straight from that flip-flop, past any voter.
    pub fn link(&mut self, from: usize, to: usize) {
        let (Some(&seen), Some((_, d))) = (self.seen.get(&from), self.design.flops[to].clocked) else { return };
        let own = self.design.flops[from].q;
        let d = self.design.with_leaves(d, &|bit, _| (bit == seen).then_some(own));
        self.design.store(to, d);
    }

    /// The values that the multiplexers before a bit choose from, other than constants.
    pub fn leaves(&self, root: Bit) -> Vec<Bit> {
        let (mut met, mut leaves, mut pending) = (rustc_hash::FxHashSet::default(), Vec::new(), vec![root]);
        while let Some(bit) = pending.pop() {
            match self.design.node(bit) {
                _ if !met.insert(bit) => {}
                Node::Gate(gate @ (Gate::Mux | Gate::OneOf), pins, _) => {
                    pending.extend(&pins[gate.selects(pins.len())..])
                }
                Node::Constant => {}
                _ => leaves.push(bit),
            }
        }
        leaves
    }

    /// The flip-flops whose upsets reach these bits with no voter on the way.
    pub fn unvoted_before(&self, cones: &mut Cones, roots: impl IntoIterator<Item = Bit>) -> Vec<usize> {
        let mut flops = Vec::new();
        cones.walk(&self.design, roots, |bit| {
            let is_open =
                !matches!(self.design.node(bit), Node::Voted(..)) && self.singles.is_copied(&self.design, bit);
            flops.extend(self.flop_seen_as(bit).filter(|_| is_open));
            is_open && self.flop_seen_as(bit).is_none()
        });
        flops
    }
}
