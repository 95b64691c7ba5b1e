//! A user's design at word level, in a form that can be changed and written as Verilog again.
//!
//! Wiring and plain gates are kept bit by bit, so that any one bit can be given a voter. Adders,
//! multipliers, shifters and memories stay whole, so that synthesis still knows them. Nodes are in no order.

mod build;
mod parts;
mod tidy;
mod walk;

use rustc_hash::FxHashMap;

pub use parts::{Attributes, Bit, BlackBox, Clock, Direction, Flop, IndexRange, Memory, Port, Variable, Write};
pub use walk::Cones;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Node {
    /// [`Bit::ZERO`] or [`Bit::ONE`].
    Constant,
    /// It comes from a port, or from a black box.
    Input,
    /// The output of the flip-flop with this index.
    Stored(usize),
    /// Another name for a bit.
    Same(Bit),
    /// The majority of a bit in three copies of the design, and which of the `variables` it is named after.
    Voted(Bit, usize),
    /// With its pins, and which of the `owners` it belongs to.
    Gate(Gate, Vec<Bit>, usize),
    /// One of the results of the operation with this index.
    Result(usize, usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gate {
    Not,
    And,
    Or,
    Xor,
    /// Of three.
    Majority,
    /// Select, value when 1, value when 0.
    Mux,
    /// Selects, then as many arms, then the value when none is selected. Arms that are selected together are ORed.
    OneOf,
}

/// Operands and results are equally wide, apart from truth values, shift amounts and addresses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply {
        signed: bool,
    },
    Quotient {
        signed: bool,
    },
    Remainder {
        signed: bool,
    },
    Less {
        signed: bool,
    },
    Equal,
    Unequal,
    All,
    Any,
    Parity,
    ShiftUp,
    ShiftDown {
        signed: bool,
    },
    /// Of the memory with this index.
    Read(usize),
}

#[derive(Debug, Clone)]
pub struct Operation {
    pub operator: Operator,
    pub operands: Vec<Vec<Bit>>,
    /// None for a result that nothing can read.
    pub results: Vec<Option<Bit>>,
    pub owner: usize,
}

/// The statement of the source that some logic comes from.
#[derive(Debug, Clone, Default)]
pub struct Owner {
    pub instance: String,
    /// `file:line`, or empty.
    pub source: String,
}

#[derive(Debug, Clone, Default)]
pub struct Dataflow {
    pub name: String,
    nodes: Vec<Node>,
    pub owners: Vec<Owner>,
    pub operations: Vec<Operation>,
    pub flops: Vec<Flop>,
    pub memories: Vec<Memory>,
    pub variables: Vec<Variable>,
    pub ports: Vec<Port>,
    pub black_boxes: Vec<BlackBox>,
    /// The source's names for its wires, those nearest to their drivers first.
    pub signals: Vec<(String, Vec<Bit>)>,
    /// The path of every instance, each before those inside it.
    pub instances: Vec<String>,
    /// Each parameter of the top whose value is known, as a Verilog literal.
    pub parameters: Vec<(String, String)>,
    shared_gates: FxHashMap<(Gate, Vec<Bit>, String), Bit>,
}

impl Bit {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 1)
    }
}

impl Gate {
    /// How many of this many pins are selects. The others carry data.
    pub fn selects(self, pins: usize) -> usize {
        if matches!(self, Self::Mux | Self::OneOf) { pins / 2 } else { 0 }
    }
}

impl Operator {
    /// Whether no bit of the result depends on a higher bit of an operand.
    pub fn only_carries_up(self) -> bool {
        matches!(self, Self::Add | Self::Subtract | Self::Multiply { .. })
    }
}

impl Dataflow {
    /// The first two nodes are the constants.
    pub fn with_nodes(self, nodes: Vec<Node>) -> Self {
        Self { nodes, ..self }
    }

    pub fn bit_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn bits(&self) -> impl Iterator<Item = Bit> + use<> {
        (0..self.nodes.len()).map(Bit::at)
    }

    pub fn node(&self, bit: Bit) -> &Node {
        &self.nodes[bit.index()]
    }

    /// Everything that reads the bit reads the new node.
    pub fn replace(&mut self, bit: Bit, node: Node) {
        self.nodes[bit.index()] = node;
    }

    /// The bit that this is another name for, or itself.
    pub fn plain(&self, mut bit: Bit) -> Bit {
        while let Node::Same(other) = self.nodes[bit.index()] {
            bit = other;
        }
        bit
    }

    /// The instance that holds the logic or the flip-flop behind a bit. Inputs and constants have none.
    pub fn instance_of(&self, bit: Bit) -> Option<&str> {
        match *self.node(bit) {
            Node::Constant | Node::Input => None,
            Node::Stored(flop) => Some(&self.variables[self.flops[flop].variable].instance),
            Node::Same(other) | Node::Voted(other, _) => self.instance_of(other),
            Node::Gate(_, _, owner) => Some(&self.owners[owner].instance),
            Node::Result(operation, _) => Some(&self.owners[self.operations[operation].owner].instance),
        }
    }

    /// What the source calls a bit.
    pub fn name_of(&self, bit: Bit) -> String {
        let inputs = self.ports.iter().map(|port| (&port.name, &port.read, port.range));
        let signals = self.signals.iter().map(|(name, bits)| (name, bits, IndexRange::default()));
        let named = inputs.chain(signals).find_map(|(name, bits, range)| {
            let index = range.index(bits.iter().position(|&other| other == bit)?, bits.len());
            Some(if bits.len() == 1 { name.clone() } else { format!("{name}[{index}]") })
        });
        named.unwrap_or_else(|| "an unnamed signal".into())
    }

    /// The memory of whose read this is a result.
    pub fn memory_behind(&self, bit: Bit) -> Option<usize> {
        let Node::Result(operation, _) = *self.node(bit) else { return None };
        let Operator::Read(memory) = self.operations[operation].operator else { return None };
        Some(memory)
    }
}
