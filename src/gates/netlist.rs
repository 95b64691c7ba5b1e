//! The gate-for-gate circuit. A gate only reads nets made before it, so index order is evaluation order.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Net(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    And,
    Or,
    Nand,
    Xor,
    Not,
    /// Select, value when 1, value when 0.
    Mux,
    /// A look-up table of up to six inputs. Pin k is bit k of the index into the table.
    Lut(u64),
}

/// What drives a net.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cell<'a> {
    Constant(bool),
    /// An input or a flip-flop.
    Source,
    Gate(Kind, &'a [Net]),
}

/// A flip-flop on the rising edge of the circuit's one clock.
#[derive(Debug, Clone, Copy)]
pub struct Flop {
    pub q: Net,
    pub d: Net,
    pub reset: Option<FlopReset>,
    /// The value at power-up, where one is declared.
    pub initial: Option<bool>,
}

#[derive(Debug, Clone, Copy)]
pub struct FlopReset {
    pub net: Net,
    pub active_high: bool,
    pub asynchronous: bool,
    pub value: bool,
}

/// A port; bit 0 is the least significant.
#[derive(Debug, Clone)]
pub struct Bus {
    pub name: String,
    pub bits: Vec<Net>,
    pub is_vector: bool,
}

/// A signal as the HDL names it.
#[derive(Debug, Clone)]
pub struct NamedSignal {
    /// Instance names below the top, joined by dots.
    pub instance: String,
    /// `file:line`, where the signal is a user's and its place is known.
    pub source: String,
    pub bus: Bus,
}

#[derive(Debug, Clone)]
pub struct Netlist {
    /// A kind, or None for a source or constant, and where the net's operands end.
    cells: Vec<(Option<Kind>, u32)>,
    operands: Vec<Net>,
    pub name: String,
    pub inputs: Vec<Bus>,
    pub outputs: Vec<Bus>,
    pub flops: Vec<Flop>,
    /// The input whose rising edge clocks every flip-flop. No gate reads it.
    pub clock: Option<Net>,
    pub signals: Vec<NamedSignal>,
}

impl Net {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 1)
    }
}

impl Bus {
    pub fn bit_name(&self, bit: usize) -> String {
        if self.is_vector { format!("{}[{bit}]", self.name) } else { self.name.clone() }
    }
}

impl NamedSignal {
    /// With the instances above it.
    pub fn full_name(&self) -> String {
        if self.instance.is_empty() { self.bus.name.clone() } else { format!("{}.{}", self.instance, self.bus.name) }
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Nand => "nand",
            Self::Xor => "xor",
            Self::Not => "not",
            Self::Mux => "mux",
            Self::Lut(_) => "lut",
        }
    }

    /// Evaluates 64 cases at once; `value` gives the operand at each of `count` pins.
    #[inline(always)]
    pub fn evaluate(self, count: usize, value: impl Fn(usize) -> u64) -> u64 {
        let values = (0..count).map(&value);
        match self {
            Self::And => values.fold(!0, |all, one| all & one),
            Self::Nand => !values.fold(!0, |all, one| all & one),
            Self::Or => values.fold(0, |any, one| any | one),
            Self::Xor => values.fold(0, |odd, one| odd ^ one),
            Self::Not => !value(0),
            Self::Mux => (value(0) & value(1)) | (!value(0) & value(2)),
            Self::Lut(table) => look_up(table, count, &value),
        }
    }
}

fn look_up(table: u64, pins: usize, value: &impl Fn(usize) -> u64) -> u64 {
    let entries = table & (u64::MAX >> (64 - (1 << pins)));
    if entries == 0 || entries.count_ones() == 1 << pins {
        return (entries & 1).wrapping_neg();
    }
    let (top, select) = (pins - 1, value(pins - 1));
    (select & look_up(table >> (1 << top), top, value)) | (!select & look_up(table, top, value))
}

impl Netlist {
    pub fn new(name: &str) -> Self {
        Self {
            cells: vec![(None, 0); 2],
            operands: Vec::new(),
            name: name.into(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            flops: Vec::new(),
            clock: None,
            signals: Vec::new(),
        }
    }

    pub fn net_count(&self) -> usize {
        self.cells.len()
    }

    pub fn nets(&self) -> impl DoubleEndedIterator<Item = Net> + use<> {
        (0..self.cells.len() as u32).map(Net)
    }

    #[inline]
    pub fn cell(&self, net: Net) -> Cell<'_> {
        match self.cells[net.index()] {
            (Some(kind), end) => Cell::Gate(kind, &self.operands[self.cells[net.index() - 1].1 as usize..end as usize]),
            (None, _) => net.as_constant().map_or(Cell::Source, Cell::Constant),
        }
    }

    pub fn is_gate(&self, net: Net) -> bool {
        self.cells[net.index()].0.is_some()
    }

    /// Every gate, in evaluation order.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (Net, Kind, &[Net])> {
        self.nets().filter_map(|net| match self.cell(net) {
            Cell::Gate(kind, operands) => Some((net, kind, operands)),
            _ => None,
        })
    }

    pub fn port(&self, name: &str) -> Option<&Bus> {
        self.inputs.iter().chain(&self.outputs).find(|bus| bus.name == name)
    }

    /// The nets of all input ports, port after port.
    pub fn input_nets(&self) -> impl Iterator<Item = Net> {
        self.inputs.iter().flat_map(|bus| bus.bits.iter().copied())
    }

    /// The most gates of a kind that `counts` on any path to an output or a flip-flop.
    pub fn depth(&self, counts: impl Fn(Kind) -> bool) -> u32 {
        let mut levels = vec![0; self.net_count()];
        for (net, kind, operands) in self.gates() {
            let deepest = operands.iter().map(|operand| levels[operand.index()]).max().unwrap_or(0);
            levels[net.index()] = deepest + u32::from(counts(kind));
        }
        let ends = self.outputs.iter().flat_map(|bus| &bus.bits).chain(self.flops.iter().map(|flop| &flop.d));
        ends.map(|net| levels[net.index()]).max().unwrap_or(0)
    }

    /// For each net, the first signal that holds it and the bit there. In a lowered design
    /// that is the signal that drives it.
    pub fn homes(&self) -> Vec<Option<(&NamedSignal, usize)>> {
        let mut homes = vec![None; self.net_count()];
        for signal in &self.signals {
            for (bit, net) in signal.bus.bits.iter().enumerate() {
                homes[net.index()].get_or_insert((signal, bit));
            }
        }
        homes
    }

    pub fn is_clock(&self, port: &Bus) -> bool {
        port.bits.first() == self.clock.as_ref()
    }

    /// The clock's place among the inputs.
    pub fn clock_port(&self) -> Option<usize> {
        self.inputs.iter().position(|port| self.is_clock(port))
    }

    /// The name of one bit of a signal, with the instances above it.
    pub fn bit_name((signal, bit): (&NamedSignal, usize)) -> String {
        let NamedSignal { instance, bus, .. } = signal;
        format!("{instance}{}{}", if instance.is_empty() { "" } else { "." }, bus.bit_name(bit))
    }

    /// Whether logic or a flip-flop, and not just a port, drives an asynchronous reset.
    pub fn has_gated_reset(&self) -> bool {
        let mut resets: Vec<Net> = self.asynchronous_resets().map(|(_, reset)| reset.net).collect();
        resets.dedup();
        resets.iter().any(|&reset| !self.input_nets().any(|net| net == reset))
    }

    /// Through how many flip-flops in a row an asynchronous reset can ripple; 0 if only ports reset them.
    pub fn ripple_depth(&self) -> usize {
        if !self.has_gated_reset() {
            return 0;
        }
        let (mut levels, most) = (vec![0; self.net_count()], self.asynchronous_resets().count());
        for depth in 1..=most {
            for (net, _, operands) in self.gates() {
                levels[net.index()] = operands.iter().map(|operand| levels[operand.index()]).max().unwrap_or(0);
            }
            let deeper: Vec<Net> = self
                .asynchronous_resets()
                .filter(|(_, reset)| levels[reset.net.index()] + 1 == depth)
                .map(|(q, _)| q)
                .collect();
            if deeper.is_empty() {
                return depth - 1;
            }
            deeper.iter().for_each(|q| levels[q.index()] = depth);
        }
        most
    }

    pub fn asynchronous_resets(&self) -> impl Iterator<Item = (Net, FlopReset)> {
        self.flops.iter().filter_map(|flop| Some((flop.q, flop.reset.filter(|reset| reset.asynchronous)?)))
    }

    /// A net for an input or a flip-flop to drive.
    pub fn source(&mut self) -> Net {
        self.push(None, &[])
    }

    /// Adds a gate. Constant operands are folded away, except those of a LUT; equal gates are not shared.
    pub fn gate(&mut self, kind: Kind, operands: &[Net]) -> Net {
        match (kind, operands) {
            (Kind::Not, [only]) => match only.as_constant() {
                Some(value) => Net::constant(!value),
                None => self.push(Some(kind), operands),
            },
            (Kind::Mux, &[select, one, zero]) => self.mux(select, one, zero),
            (Kind::Lut(_), _) => self.push(Some(kind), operands),
            _ => self.symmetric(kind, operands),
        }
    }

    pub fn not(&mut self, net: Net) -> Net {
        self.gate(Kind::Not, &[net])
    }

    fn mux(&mut self, select: Net, one: Net, zero: Net) -> Net {
        match (select.as_constant(), one.as_constant(), zero.as_constant()) {
            (Some(value), ..) => {
                if value {
                    one
                } else {
                    zero
                }
            }
            _ if one == zero => one,
            (_, Some(true), _) => self.gate(Kind::Or, &[select, zero]),
            (_, _, Some(false)) => self.gate(Kind::And, &[select, one]),
            (_, None, None) => self.push(Some(Kind::Mux), &[select, one, zero]),
            _ => {
                let inverted = self.not(select);
                self.mux(inverted, zero, one)
            }
        }
    }

    fn symmetric(&mut self, kind: Kind, operands: &[Net]) -> Net {
        let ones = operands.iter().filter(|&&net| net == Net::ONE).count();
        let live: Vec<Net> = operands.iter().copied().filter(|net| net.as_constant().is_none()).collect();
        let zeros = operands.len() - live.len() - ones;
        let plain = match (kind, live.as_slice()) {
            (Kind::And | Kind::Nand, _) if zeros > 0 => Net::ZERO,
            (Kind::Or, _) if ones > 0 => Net::ONE,
            (_, []) => Net::constant(matches!(kind, Kind::And | Kind::Nand)),
            (_, &[only]) => only,
            (Kind::Nand, _) => return self.push(Some(kind), &live),
            _ => self.push(Some(kind), &live),
        };
        let inverted = kind == Kind::Nand || (kind == Kind::Xor && ones % 2 == 1);
        if inverted { self.not(plain) } else { plain }
    }

    pub(super) fn push(&mut self, kind: Option<Kind>, operands: &[Net]) -> Net {
        let net = Net(self.cells.len() as u32);
        debug_assert!(operands.iter().all(|operand| *operand < net));
        self.operands.extend(operands);
        self.cells.push((kind, self.operands.len() as u32));
        net
    }

    /// A copy in which one gate's output is inverted, to see that a checker notices.
    #[cfg(test)]
    pub fn with_inverted(&self, victim: Net) -> Self {
        self.rebuilt(|copy, net, kind, operands| {
            let gate = copy.push(Some(kind), operands);
            if net == victim { copy.not(gate) } else { gate }
        })
    }
}
