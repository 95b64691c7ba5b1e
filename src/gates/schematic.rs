//! Any design: gates, with flip-flops on any clocks, latches and memories.

use std::fmt;

use super::{Cell, Kind, Net, Netlist};

/// Clocks are ordinary nets here. Only what an output depends on is kept.
#[derive(Debug, Clone)]
pub struct Schematic {
    /// The gates, ports and names. It has no flip-flops and no clock of its own.
    pub logic: Netlist,
    pub registers: Vec<Register>,
    pub memories: Vec<Memory>,
}

/// One stored bit: a flip-flop, or without a clock a latch.
#[derive(Debug, Clone)]
pub struct Register {
    pub q: Net,
    /// The edge, and the net that is stored at it. Enables and synchronous resets are gates before that net.
    pub clocked: Option<(Edge, Net)>,
    /// An asynchronous reset, set or load, or a latch's gate. It wins over the clock.
    pub load: Option<Load>,
    /// The value at power-up, where one is declared.
    pub initial: Option<bool>,
    pub origin: Origin,
    /// Its declared index, if it is one bit of a vector.
    pub index: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    /// Never an inverter: that is the other edge of the inverter's input.
    pub clock: Net,
    pub rising: bool,
}

/// While `when` is 1, the bit holds `value`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Load {
    pub when: Net,
    pub value: Net,
}

/// What a design calls something, and where.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Origin {
    /// With the instances above it, joined by dots.
    pub name: String,
    /// `file:line`; empty where the design does not say.
    pub source: String,
}

/// Reads are asynchronous. A synchronous one has registers behind it, or before its address.
#[derive(Debug, Clone)]
pub struct Memory {
    pub origin: Origin,
    pub width: usize,
    pub words: usize,
    /// The address of the first word.
    pub first: u64,
    /// Word after word, least significant bit first.
    pub initial: Vec<Option<bool>>,
    pub reads: Vec<ReadPort>,
    /// Where two write one bit at once, the later one wins.
    pub writes: Vec<WritePort>,
}

#[derive(Debug, Clone)]
pub struct ReadPort {
    pub address: Vec<Net>,
    /// Consecutive sources, made after the address. At an address that holds no word they are 0;
    /// the gates that make such a read `x` stand behind them.
    pub data: Vec<Net>,
}

#[derive(Debug, Clone)]
pub struct WritePort {
    pub edge: Edge,
    pub address: Vec<Net>,
    pub data: Vec<Net>,
    /// One for each bit of the data.
    pub enables: Vec<Net>,
}

/// One step of an evaluation.
#[derive(Debug, Clone, Copy)]
pub enum Element<'a> {
    Gate(Net, Kind, &'a [Net]),
    /// A read of the memory with this index.
    Read(usize, &'a ReadPort),
}

impl Schematic {
    /// The gates and the reads of memories, in evaluation order.
    pub fn elements(&self) -> Vec<Element<'_>> {
        let ports = self.memories.iter().enumerate();
        let mut reads: Vec<(usize, &ReadPort)> =
            ports.flat_map(|(index, memory)| memory.reads.iter().map(move |port| (index, port))).collect();
        reads.sort_by_key(|read| read.1.data[0]);
        let mut reads = reads.into_iter().peekable();
        let element = |net: Net| match self.logic.cell(net) {
            Cell::Gate(kind, operands) => Some(Element::Gate(net, kind, operands)),
            _ => reads.next_if(|read| read.1.data[0] == net).map(|(memory, port)| Element::Read(memory, port)),
        };
        self.logic.nets().filter_map(element).collect()
    }

    /// Every edge at which something is stored, each once.
    pub fn edges(&self) -> Vec<Edge> {
        let writes = self.memories.iter().flat_map(|memory| &memory.writes).map(|port| port.edge);
        let mut edges: Vec<Edge> =
            self.registers.iter().filter_map(|register| Some(register.clocked?.0)).chain(writes).collect();
        edges.sort();
        edges.dedup();
        edges
    }
}

impl From<&Netlist> for Schematic {
    fn from(netlist: &Netlist) -> Self {
        let (mut logic, homes) = (netlist.clone(), netlist.homes());
        let edge = Edge { clock: logic.clock.take().unwrap_or(Net::ZERO), rising: true };
        let register = |flop: super::Flop| {
            let (mut d, mut load) = (flop.d, None);
            if let Some(reset) = flop.reset {
                let when = if reset.active_high { reset.net } else { logic.not(reset.net) };
                match reset.asynchronous {
                    true => load = Some(Load { when, value: Net::constant(reset.value) }),
                    false => d = logic.gate(Kind::Mux, &[when, Net::constant(reset.value), d]),
                }
            }
            let home = homes[flop.q.index()];
            let name = home.map_or_else(|| "a flip-flop".into(), |(signal, _)| signal.full_name());
            let index = home.filter(|(signal, _)| signal.bus.is_vector).map(|(_, bit)| bit as i64);
            let origin = Origin { name, source: String::new() };
            Register { q: flop.q, clocked: Some((edge, d)), load, initial: flop.initial, origin, index }
        };
        let registers = netlist.flops.iter().copied().map(register).collect();
        logic.flops.clear();
        Self { logic, registers, memories: Vec::new() }
    }
}

impl Memory {
    /// Which word an address names, if any.
    pub fn word_at(&self, address: u64) -> Option<usize> {
        address.checked_sub(self.first).map(|word| word as usize).filter(|&word| word < self.words)
    }
}

impl fmt::Display for Register {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.origin.name)?;
        self.index.map_or(Ok(()), |index| write!(formatter, "[{index}]"))
    }
}

/// The name, and in brackets the source line if that is known.
impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.source.as_str() {
            "" => formatter.write_str(&self.name),
            source => write!(formatter, "{} ({source})", self.name),
        }
    }
}
