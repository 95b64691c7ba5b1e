//! The parts of a design that are not logic: its ports, flip-flops, memories and black boxes.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(pub(super) u32);

/// Names, each with its value as a Verilog literal.
pub type Attributes = Vec<(String, String)>;

/// How a declaration numbers its bits.
#[derive(Debug, Clone, Copy, Default)]
pub struct IndexRange {
    pub lowest: i64,
    /// The lowest index is on the left, and so is the most significant bit.
    pub ascending: bool,
}

/// A register or a memory as the source declares it, or a word that we have named.
#[derive(Debug, Clone, Default)]
pub struct Variable {
    pub instance: String,
    /// With the instances above it, joined by dots.
    pub name: String,
    /// `file:line`, or empty.
    pub source: String,
    pub width: usize,
    pub range: IndexRange,
    /// Those that guide synthesis.
    pub attributes: Attributes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Clock {
    pub bit: Bit,
    pub rising: bool,
}

#[derive(Debug, Clone)]
pub struct Flop {
    pub q: Bit,
    /// The clock and what is stored at its edge. A latch has none.
    pub clocked: Option<(Clock, Bit)>,
    /// While the first bit is 1, it holds the second.
    pub load: Option<[Bit; 2]>,
    pub initial: Option<bool>,
    pub variable: usize,
    /// Counted from the variable's least significant bit.
    pub place: usize,
}

#[derive(Debug, Clone)]
pub struct Memory {
    pub variable: usize,
    pub words: usize,
    /// The address of the first word.
    pub first: u64,
    /// Word after word, least significant bit first.
    pub initial: Vec<Option<bool>>,
    /// Where two write one bit at once, the later one wins.
    pub writes: Vec<Write>,
}

#[derive(Debug, Clone)]
pub struct Write {
    pub clock: Clock,
    pub address: Vec<Bit>,
    pub data: Vec<Bit>,
    /// One for each bit of the data.
    pub enables: Vec<Bit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Inout,
}

/// A port of the top, or a pin of a black box.
#[derive(Debug, Clone)]
pub struct Port {
    pub name: String,
    pub direction: Direction,
    pub range: IndexRange,
    pub is_signed: bool,
    /// What the design reads here.
    pub read: Vec<Bit>,
    /// What the design puts here.
    pub driven: Vec<Bit>,
    /// When it does so, bit for bit; empty if it always does.
    pub enables: Vec<Bit>,
    pub attributes: Attributes,
}

#[derive(Debug, Clone)]
pub struct BlackBox {
    /// With the instances above it, joined by dots.
    pub name: String,
    pub module: String,
    pub source: String,
    pub parameters: Attributes,
    /// Their directions are the box's own.
    pub pins: Vec<Port>,
}

impl IndexRange {
    /// The index of the bit that is `place` above the least significant.
    pub fn index(self, place: usize, width: usize) -> i64 {
        self.lowest.saturating_add(if self.ascending { width - 1 - place } else { place } as i64)
    }
}

impl Flop {
    /// All but its clock.
    pub fn data_pins(&self) -> impl Iterator<Item = Bit> + use<> {
        self.clocked.map(|(_, d)| d).into_iter().chain(self.load.into_iter().flatten())
    }

    pub fn clock(&self) -> Option<Clock> {
        self.clocked.map(|(clock, _)| clock)
    }
}

impl Memory {
    /// How many bits name any of its words.
    pub fn address_width(&self) -> usize {
        (u64::BITS - self.last().leading_zeros()).max(1) as usize
    }

    pub fn last(&self) -> u64 {
        self.first + self.words as u64 - 1
    }
}

impl Write {
    /// All but its clock.
    pub fn data_pins(&self) -> impl Iterator<Item = Bit> {
        self.enables.iter().chain(&self.address).chain(&self.data).copied()
    }

    pub fn data_pins_mut(&mut self) -> impl Iterator<Item = &mut Bit> {
        self.enables.iter_mut().chain(&mut self.address).chain(&mut self.data)
    }
}

impl Port {
    /// With no bits yet.
    pub fn new(name: impl Into<String>, direction: Direction) -> Self {
        let (range, read, driven, enables, attributes) = Default::default();
        Self { name: name.into(), direction, range, is_signed: false, read, driven, enables, attributes }
    }

    pub fn width(&self) -> usize {
        self.read.len().max(self.driven.len())
    }
}
