//! Drops the nodes that compiling made on its way, and that nothing reads.

use super::definition::{Source, System};
use crate::gates::{Aig, Lit, Node};

impl System {
    pub(super) fn trimmed(mut self) -> Self {
        let mut needed = vec![false; self.aig.nodes().len()];
        self.lits_mut(false).for_each(|lit| needed[lit.node()] = true);
        let mut is_read: Vec<Vec<bool>> = self.memories.iter().map(|memory| vec![false; memory.reads.len()]).collect();
        for node in (0..needed.len()).rev() {
            let operands = match self.aig.nodes()[node] {
                _ if !needed[node] => continue,
                Node::Input(input) => match self.sources[input as usize] {
                    Source::Read { memory, port, .. } if !std::mem::replace(&mut is_read[memory][port], true) => {
                        self.memories[memory].reads[port].address.clone()
                    }
                    _ => continue,
                },
                gate => gate.operands().into_iter().flatten().collect(),
            };
            operands.iter().for_each(|operand| needed[operand.node()] = true);
        }

        let (mut aig, mut moved, mut sources) = (Aig::default(), Vec::new(), Vec::new());
        for (&node, is_needed) in self.aig.nodes().iter().zip(needed) {
            let Node::Input(input) = node else {
                moved.push(if is_needed { aig.copy_gate(node, &moved) } else { Lit::FALSE });
                continue;
            };
            let source = match self.sources[input as usize] {
                Source::Read { memory, port, place } => is_read[memory][port].then(|| Source::Read {
                    memory,
                    port: is_read[memory][..port].iter().filter(|&&is_read| is_read).count(),
                    place,
                }),
                source => Some(source),
            };
            sources.extend(source);
            moved.push(source.map_or(Lit::FALSE, |_| aig.input()));
        }
        for (memory, is_read) in self.memories.iter_mut().zip(is_read) {
            let mut is_read = is_read.into_iter();
            memory.reads.retain(|_| is_read.next() == Some(true));
        }
        self.lits_mut(true).for_each(|lit| *lit = lit.lookup(&moved));
        Self { aig, sources, ..self }
    }

    fn lits_mut(&mut self, with_reads: bool) -> impl Iterator<Item = &mut Lit> {
        let bits = self.bits.iter_mut().flat_map(|bit| {
            [&mut bit.now, &mut bit.next].into_iter().chain(&mut bit.sampled).chain(&mut bit.asynchronous)
        });
        let memories = self.memories.iter_mut().flat_map(move |memory| {
            let reads = memory.reads.iter_mut().filter(move |_| with_reads);
            let writes =
                memory.writes.iter_mut().flat_map(|write| [&mut write.address, &mut write.data, &mut write.enables]);
            reads.flat_map(|read| [&mut read.address, &mut read.data]).chain(writes).flatten()
        });
        bits.chain(memories).chain(&mut self.nets).chain([&mut self.round_ends])
    }
}
