//! Where a wrong value can go within one step.

use super::subject::Subject;
use crate::gates::{Lit, Node};
use crate::prove::Fanouts;
use crate::prove::system::Source;

/// What a literal of the system is at the end of a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Output {
        set: usize,
        port: usize,
    },
    /// A bit's next value.
    Next(usize),
    /// What a bit takes at its clock edge, or without one.
    Pin(usize),
    /// A pin of a write port of this memory.
    Write(usize),
}

pub struct Paths {
    /// Gates read their operands, and a memory's data its address.
    pub readers: Fanouts,
    ends_of: Fanouts,
    ends: Vec<(End, Lit)>,
}

impl Paths {
    pub fn new(subject: &Subject) -> Self {
        let (system, mut edges, mut ends) = (&subject.system, Vec::new(), Vec::new());
        for (node, gate) in system.aig.nodes().iter().enumerate() {
            edges.extend(gate.operands().into_iter().flatten().map(|operand| (operand.node(), node)));
        }
        for (index, memory) in system.memories.iter().enumerate() {
            for read in &memory.reads {
                edges.extend(read.address.iter().flat_map(|from| read.data.iter().map(|to| (from.node(), to.node()))));
            }
            ends.extend(memory.writes.iter().flat_map(|write| write.pins()).map(|lit| (End::Write(index), lit)));
        }
        for (index, bit) in system.bits.iter().enumerate() {
            ends.push((End::Next(index), bit.next));
            ends.extend(bit.sampled.iter().chain(&bit.asynchronous).map(|&lit| (End::Pin(index), lit)));
        }
        for (set, ports) in subject.outputs.iter().enumerate() {
            for (port, output) in ports.iter().enumerate() {
                ends.extend(output.bits.iter().map(|&lit| (End::Output { set, port }, lit)));
            }
        }
        let nodes = system.aig.nodes().len();
        let ends_of = Fanouts::new(nodes, ends.iter().enumerate().map(|(index, end)| (end.1.node(), index)).collect());
        Self { readers: Fanouts::new(nodes, edges), ends_of, ends }
    }

    pub fn ends_at(&self, node: usize) -> impl Iterator<Item = (End, Lit)> {
        self.ends_of.of(node).map(|index| self.ends[index])
    }
}

impl Subject {
    /// The memory, the port and the bit of the word, if this node of the system is read from a memory.
    pub(super) fn read_at(&self, node: usize) -> Option<(usize, usize, usize)> {
        let Node::Input(input) = self.system.aig.nodes()[node] else { return None };
        let Source::Read { memory, port, place } = self.system.sources[input as usize] else { return None };
        Some((memory, port, place))
    }

    pub(super) fn read_nodes(&self, memory: usize) -> impl Iterator<Item = usize> {
        self.system.memories[memory].reads.iter().flat_map(|read| &read.data).map(|lit| lit.node())
    }
}
