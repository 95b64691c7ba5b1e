//! A flat circuit as a file gives it: in any order, and possibly miswired.

use indexmap::IndexMap;

use super::instance::Instance;
pub use super::word_level::Wire;
use super::word_level::WordLevel;
use crate::dataflow::IndexRange;
use crate::error::{Result, refuse};
use crate::gates::{Bus, Kind, MOST_GATES, Net, Origin};
use crate::numbers::grouped;

pub const ZERO: Wire = 0;
pub const ONE: Wire = 1;
pub const UNKNOWN: Wire = 2;
pub const FLOATING: Wire = 3;
/// Ends the walk along buffers that form a ring.
const MOST_BUFFERS: usize = 1000;

#[derive(Clone)]
pub enum Driver {
    Nothing,
    Several,
    Input,
    Buffer(Wire),
    Gate(Kind, Vec<Wire>),
    Stored(Storage),
    /// One bit of a memory's read port.
    Read {
        memory: usize,
        port: usize,
    },
}

#[derive(Clone, Copy)]
pub struct Storage {
    /// At the rising edge of the first wire, the bit takes the second.
    pub clocked: Option<[Wire; 2]>,
    /// While the first wire is high, the bit holds the second.
    pub load: Option<[Wire; 2]>,
}

pub struct WiredMemory {
    pub origin: Origin,
    pub width: usize,
    pub words: usize,
    pub first: u64,
    pub initial: Vec<Option<bool>>,
    /// The address and the data of each port.
    pub reads: Vec<[Vec<Wire>; 2]>,
    pub writes: Vec<WiredWrite>,
}

pub struct WiredWrite {
    pub clock: Wire,
    pub address: Vec<Wire>,
    pub data: Vec<Wire>,
    pub enables: Vec<Wire>,
}

#[derive(Clone, Default)]
pub struct Signal {
    pub instance: String,
    pub name: String,
    /// `file:line`, or empty.
    pub source: String,
    pub is_port: bool,
    pub wires: Vec<Wire>,
    pub range: IndexRange,
}

#[derive(Default)]
pub struct Wiring {
    pub name: String,
    pub drivers: Vec<Driver>,
    pub initial: Vec<(Wire, bool)>,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    pub signals: Vec<Signal>,
    pub memories: Vec<WiredMemory>,
    pub instances: Vec<Instance>,
    /// The `inout` pins of black boxes, each with its place in the word-level notes.
    pub two_way_pins: Vec<(Signal, [usize; 2])>,
    /// Wires that are also tied to a constant, in a file that does not keep the two apart.
    pub drives_a_constant: bool,
    pub reads_x_as_zero: bool,
    /// None unless it was asked for.
    pub word_level: Option<WordLevel>,
}

impl Storage {
    pub fn on_edge(clock: Wire, data: Wire) -> Self {
        Self { clocked: Some([clock, data]), load: None }
    }
}

impl Wiring {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), drivers: vec![Driver::Nothing; 4], ..Self::default() }
    }

    pub fn wire(&mut self) -> Wire {
        self.drivers.push(Driver::Nothing);
        self.drivers.len() as Wire - 1
    }

    pub fn drive(&mut self, wire: Wire, driver: Driver) {
        match &mut self.drivers[wire as usize] {
            _ if wire <= FLOATING => self.drives_a_constant |= wire <= ONE,
            place @ Driver::Nothing => *place = driver,
            place => *place = Driver::Several,
        }
    }

    pub fn gate(&mut self, kind: Kind, operands: &[Wire]) -> Wire {
        let wire = self.wire();
        self.drive(wire, Driver::Gate(kind, operands.to_vec()));
        wire
    }

    pub fn input(&mut self) -> Wire {
        let wire = self.wire();
        self.drive(wire, Driver::Input);
        wire
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        self.gate(Kind::And, &[a, b])
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        self.gate(Kind::Or, &[a, b])
    }

    /// A constant select leaves the other wire unread, so that a loop through it is none.
    pub fn mux(&mut self, select: Wire, one: Wire, zero: Wire) -> Wire {
        match select {
            ONE => one,
            ZERO => zero,
            _ if one == zero => one,
            _ => self.gate(Kind::Mux, &[select, one, zero]),
        }
    }

    /// How many buffers lead to a wire, and the wire before them.
    pub fn behind_buffers(&self, wire: Wire) -> (usize, Wire) {
        let chain = std::iter::successors(Some(wire), |&wire| match self.drivers[wire as usize] {
            Driver::Buffer(source) => Some(source),
            _ => None,
        });
        chain.take(MOST_BUFFERS).enumerate().last().unwrap_or((0, wire))
    }

    /// The wire itself if `level` is true, else its inverse.
    pub fn at_level(&mut self, wire: Wire, level: bool) -> Wire {
        if level { wire } else { self.gate(Kind::Not, &[wire]) }
    }

    /// The clock of a format that leaves it implicit.
    pub fn implicit_clock(&mut self) -> Wire {
        const NAME: &str = "(clock)";
        if let Some(clock) = self.inputs.iter().find(|port| port.name == NAME) {
            return clock.wires[0];
        }
        let wire = self.input();
        self.inputs.push(Signal::scalar(NAME, wire));
        wire
    }

    /// Joins single-bit ports named `a[0]`, `a[1]` and so on into one.
    pub fn gather_ports(&mut self) {
        for ports in [&mut self.inputs, &mut self.outputs] {
            let mut groups: IndexMap<String, Vec<(Option<i64>, Signal)>> = IndexMap::new();
            for port in std::mem::take(ports) {
                let split = port.name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
                let bit = split
                    .filter(|_| port.wires.len() == 1)
                    .and_then(|(stem, index)| Some((stem, index.parse::<i32>().ok()?)));
                let (stem, index) = bit.map_or((port.name.as_str(), None), |(stem, index)| (stem, Some(index.into())));
                groups.entry(stem.to_owned()).or_default().push((index, port));
            }
            for (name, mut bits) in groups {
                bits.sort_by_key(|bit| bit.0);
                match bits[0].0.filter(|&lowest| bits.iter().zip(lowest..).all(|(bit, index)| bit.0 == Some(index))) {
                    Some(lowest) => {
                        let (wires, range) =
                            (bits.iter().map(|bit| bit.1.wires[0]).collect(), IndexRange { lowest, ascending: false });
                        ports.push(Signal { name, wires, range, ..Signal::default() });
                    }
                    None => ports.extend(bits.into_iter().map(|bit| bit.1)),
                }
            }
        }
    }
}

impl Signal {
    pub fn scalar(name: &str, wire: Wire) -> Self {
        Self { name: name.into(), wires: vec![wire], ..Self::default() }
    }

    pub fn bus(&self, bits: Vec<Net>) -> Bus {
        Bus { name: self.name.clone(), is_vector: bits.len() > 1, bits }
    }

    pub fn origin(&self) -> Origin {
        Origin { name: below(&self.instance, &self.name), source: self.source.clone() }
    }
}

/// A name with the instances above it.
pub fn below(path: &str, name: &str) -> String {
    if path.is_empty() { name.into() } else { format!("{path}.{name}") }
}

pub fn check_size(count: usize) -> Result<()> {
    if count as u64 > MOST_GATES {
        refuse!("the netlist is larger than the limit of {} gates", grouped(MOST_GATES));
    }
    Ok(())
}
