//! Keeps the upsets of flip-flops out of memories.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;

use super::placer::Placer;
use crate::dataflow::{Bit, Cones, Node, Write};

impl Placer<'_> {
    /// Votes either the pins of a write or the flip-flops before them, whichever are fewer.
    pub fn vote_writes(&mut self, memory: usize) {
        let ports = &self.design.memories[memory].writes;
        // Synthesis joins ports only if it sees how their addresses and enables are related.
        let may_vote_pins = ports.len() == 1;
        let pins: IndexSet<Bit> = ports.iter().flat_map(Write::data_pins).collect();
        let mut cones = Cones::new(&self.design);
        let sources: Vec<Vec<usize>> = pins.iter().map(|&pin| self.unvoted_before(&mut cones, [pin])).collect();
        let mut sets = UnionFind::new(self.design.flops.len());
        sources.iter().flat_map(|flops| flops.windows(2)).for_each(|pair| _ = sets.union(pair[0], pair[1]));
        let mut groups = IndexMap::<usize, (Vec<Bit>, IndexSet<usize>)>::new();
        for (&pin, flops) in pins.iter().zip(sources).filter(|(_, flops)| !flops.is_empty()) {
            let group = groups.entry(sets.find(flops[0])).or_default();
            group.0.push(pin);
            group.1.extend(flops);
        }
        let name = self.design.variable_beside(self.design.memories[memory].variable, "_write", pins.len());
        for (pins, flops) in groups.into_values() {
            if !may_vote_pins || flops.len() <= pins.len() {
                flops.into_iter().for_each(|flop| self.vote(flop));
                continue;
            }
            for pin in pins {
                let voted = self.design.add(Node::Voted(pin, name));
                self.design.memories[memory].writes[0]
                    .data_pins_mut()
                    .filter(|other| **other == pin)
                    .for_each(|other| *other = voted);
            }
        }
    }
}
