//! Adds Yosys's own cells to a module. Constants fold, so that a model sees which ports are in use.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::design::import::{self, Bit, Cell, Module, Named};

pub const ZERO: Bit = Bit::Constant(import::ZERO);
pub const ONE: Bit = Bit::Constant(import::ONE);
pub const UNKNOWN: Bit = Bit::Constant(import::UNKNOWN);
pub const FLOATING: Bit = Bit::Constant(import::FLOATING);

/// Least significant bit first.
pub type Word = Vec<Bit>;

pub struct Builder {
    pub module: Module,
    next_net: u64,
    /// The name and the attributes of the cell that is being replaced, for what it stores.
    pub owner: (String, BTreeMap<String, Value>),
}

/// The controls of a register, all active high.
#[derive(Clone, Copy)]
pub struct Clocking {
    pub clock: Bit,
    pub enable: Bit,
    /// Synchronous, whatever the enable is.
    pub reset: Bit,
    /// Synchronous, and only with the enable.
    pub gated_reset: Bit,
    pub asynchronous_reset: Bit,
}

impl Clocking {
    pub fn new(clock: Bit, enable: Bit) -> Self {
        Self { clock, enable, reset: ZERO, gated_reset: ZERO, asynchronous_reset: ZERO }
    }
}

/// What a register holds at power-up and after a reset. Bits that are left out are 0.
#[derive(Clone, Default)]
pub struct Values {
    pub initial: Word,
    pub reset: Word,
}

pub fn level(is_high: bool) -> Bit {
    if is_high { ONE } else { ZERO }
}

pub fn resized(word: &[Bit], width: usize, fill: Bit) -> Word {
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

pub fn sign_extended(word: &[Bit], width: usize) -> Word {
    resized(word, width, word[word.len() - 1])
}

/// Constants as Yosys writes them.
fn digits(word: &[Bit]) -> Value {
    let digit = |&bit: &Bit| match bit {
        ZERO => '0',
        ONE => '1',
        _ => 'x',
    };
    word.iter().rev().map(digit).collect::<String>().into()
}

impl Builder {
    pub fn new(module: Module, next_net: u64) -> Self {
        Self { module, next_net, owner: Default::default() }
    }

    /// How much the module holds.
    pub fn extent(&self) -> [usize; 3] {
        [self.module.cells.len(), self.module.netnames.len(), self.module.memories.len()]
    }

    /// Takes back all that was added since it had this extent.
    pub fn cut_back(&mut self, [cells, nets, memories]: [usize; 3]) {
        self.module.cells.truncate(cells);
        self.module.netnames.truncate(nets);
        self.module.memories.truncate(memories);
    }

    pub fn fresh(&mut self, width: usize) -> Word {
        self.next_net += width as u64;
        (self.next_net - width as u64..self.next_net).map(Bit::Local).collect()
    }

    pub fn cell(&mut self, kind: &str, parameters: &[(&str, Value)], pins: &[(&str, &[Bit])]) {
        let cell = Cell {
            kind: kind.into(),
            parameters: parameters.iter().map(|(name, value)| (name.to_string(), value.clone())).collect(),
            connections: pins.iter().map(|(name, bits)| (name.to_string(), bits.to_vec())).collect(),
            ..Cell::default()
        };
        self.module.cells.insert(format!("$model${}", self.module.cells.len()), cell);
    }

    fn operator(&mut self, kind: &str, width: usize, operands: &[(&str, &[Bit])]) -> Word {
        let result = self.fresh(width);
        self.cell(kind, &[], &[operands, &[("Y", &result)]].concat());
        result
    }

    pub fn connect(&mut self, from: Bit, to: Bit) {
        self.cell("$_BUF_", &[], &[("A", &[from]), ("Y", &[to])]);
    }

    pub fn not(&mut self, a: Bit) -> Bit {
        match a {
            ZERO | ONE => level(a == ZERO),
            _ => self.operator("$_NOT_", 1, &[("A", &[a])])[0],
        }
    }

    pub fn inverted_if(&mut self, is_inverted: bool, a: Bit) -> Bit {
        if is_inverted { self.not(a) } else { a }
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.operator("$_AND_", 1, &[("A", &[a]), ("B", &[b])])[0],
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (ONE, _) | (_, ONE) => ONE,
            (ZERO, other) | (other, ZERO) => other,
            _ => self.operator("$_OR_", 1, &[("A", &[a]), ("B", &[b])])[0],
        }
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (known @ (ZERO | ONE), other) | (other, known @ (ZERO | ONE)) => self.inverted_if(known == ONE, other),
            _ => self.operator("$_XOR_", 1, &[("A", &[a]), ("B", &[b])])[0],
        }
    }

    pub fn mux(&mut self, select: Bit, one: Bit, zero: Bit) -> Bit {
        match select {
            ONE => one,
            _ if select == ZERO || one == zero => zero,
            _ => self.operator("$_MUX_", 1, &[("A", &[zero]), ("B", &[one]), ("S", &[select])])[0],
        }
    }

    pub fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        let (both, either) = (self.and(a, b), self.or(a, b));
        let with_third = self.and(either, c);
        self.or(both, with_third)
    }

    pub fn any(&mut self, bits: &[Bit]) -> Bit {
        bits.iter().fold(ZERO, |any, &bit| self.or(any, bit))
    }

    /// Whether a word is this number.
    pub fn is(&mut self, word: &[Bit], number: usize) -> Bit {
        word.iter().enumerate().fold(ONE, |all, (place, &bit)| {
            let digit = self.inverted_if(number >> place & 1 == 0, bit);
            self.and(all, digit)
        })
    }

    pub fn choose(&mut self, select: Bit, one: &[Bit], zero: &[Bit]) -> Word {
        one.iter().zip(zero).map(|(&one, &zero)| self.mux(select, one, zero)).collect()
    }

    pub fn flipped(&mut self, word: &[Bit], when: Bit) -> Word {
        word.iter().map(|&bit| self.xor(bit, when)).collect()
    }

    /// One of the equal parts of `words`, of which there are two to the power of the address's width.
    pub fn select(&mut self, address: &[Bit], words: &[Bit]) -> Word {
        let Some((&top, rest)) = address.split_last() else { return words.to_vec() };
        let (low, high) = words.split_at(words.len() / 2);
        if let ZERO | ONE = top {
            return self.select(rest, if top == ONE { high } else { low });
        }
        let [low, high] = [low, high].map(|half| self.select(rest, half));
        self.choose(top, &high, &low)
    }

    /// Inputs that make no difference are left out, since Lattice's tools leave them open.
    pub fn lut(&mut self, inputs: &[Bit], table: &[Bit]) -> Bit {
        let table = &table[..1 << inputs.len()];
        for (pin, &input) in inputs.iter().enumerate() {
            let [low, high]: [Word; 2] =
                [0, 1].map(|level| table.chunks(1 << pin).skip(level).step_by(2).flatten().copied().collect());
            if low == high || [ZERO, ONE].contains(&input) {
                let others = [&inputs[..pin], &inputs[pin + 1..]].concat();
                return self.lut(&others, if input == ONE { &high } else { &low });
            }
        }
        if inputs.is_empty() {
            return table[0];
        }
        let result = self.fresh(1);
        self.cell("$lut", &[("LUT", digits(table))], &[("A", inputs), ("Y", &result)]);
        result[0]
    }

    /// One bit wider than the operands.
    pub fn sum(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> Word {
        let mut sum = Word::new();
        for (&a, &b) in a.iter().zip(b) {
            let half = self.xor(a, b);
            sum.push(self.xor(half, carry));
            carry = self.majority(a, b, carry);
        }
        [sum, vec![carry]].concat()
    }

    /// Each operand comes with whether it is signed.
    pub fn product(&mut self, operands: [(&[Bit], Bit); 2]) -> Word {
        let width = operands[0].0.len() + operands[1].0.len();
        let [a, b] = operands.map(|(word, is_signed)| resized(word, width, self.and(is_signed, word[word.len() - 1])));
        self.operator("$mul", width, &[("A", &a), ("B", &b)])
    }

    pub fn driven_while(&mut self, enable: Bit, value: Bit) -> Bit {
        self.mux(enable, value, FLOATING)
    }

    /// The name of a part of the cell; of the cell itself if `part` is empty.
    pub fn name_of(&self, part: &str) -> String {
        if part.is_empty() { self.owner.0.clone() } else { format!("{}.{part}", self.owner.0) }
    }

    /// Makes `q` a register inside the cell.
    pub fn store(&mut self, part: &str, [d, q]: [&[Bit]; 2], clocking: Clocking, values: &Values) {
        let named = Named { bits: q.to_vec(), attributes: self.owner.1.clone(), ..Named::default() };
        self.module.netnames.insert(self.name_of(part), named);
        self.store_unnamed([d, q], clocking, values);
    }

    pub fn register(&mut self, part: &str, d: &[Bit], clocking: Clocking, values: &Values) -> Word {
        let q = self.fresh(d.len());
        self.store(part, [d, &q], clocking, values);
        q
    }

    pub fn store_unnamed(&mut self, [d, q]: [&[Bit]; 2], clocking: Clocking, values: &Values) {
        let reset = resized(&values.reset, q.len(), ZERO);
        let next = self.choose(clocking.gated_reset, &reset, d);
        let next = self.choose(clocking.enable, &next, q);
        let next = self.choose(clocking.reset, &reset, &next);
        let (clock, load) = ([clocking.clock], [clocking.asynchronous_reset]);
        self.cell(
            "$aldff",
            &[("CLK_POLARITY", 1.into()), ("ALOAD_POLARITY", 1.into())],
            &[("CLK", &clock), ("D", &next), ("ALOAD", &load), ("AD", &reset), ("Q", q)],
        );
        self.start_at(q, &resized(&values.initial, q.len(), ZERO));
    }

    pub fn latch(&mut self, [d, q]: [Bit; 2], gate: Bit, initial: Bit) {
        self.cell("$_DLATCH_P_", &[], &[("E", &[gate]), ("D", &[d]), ("Q", &[q])]);
        self.start_at(&[q], &[initial]);
    }

    fn start_at(&mut self, q: &[Bit], initial: &[Bit]) {
        let attributes = BTreeMap::from([("init".into(), digits(initial))]);
        let hidden = Named { bits: q.to_vec(), hide_name: 1, attributes, ..Named::default() };
        self.module.netnames.insert(format!("$model${}", self.module.netnames.len()), hidden);
    }
}
