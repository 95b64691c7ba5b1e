//! From a word-level design to operations on machine words.

use super::graph::{Graph, Kind, Node, Slot, ZERO};
use crate::rtl::{Flat, Logic, Op, Register, Relation, Step, Value, Wire};
use crate::sim::limbs::mask;

/// Up to 64 bits of a vector, in the low bits of a slot.
#[derive(Clone, Copy)]
struct Field {
    slot: Slot,
    bits: usize,
}

/// Least significant first. Fields are only packed when an operation needs it, so a bit that is joined and cut out again costs nothing.
type Vector = Vec<Field>;

pub struct Compiler<'a> {
    flat: &'a Flat<'a>,
    width: usize,
    pub graph: Graph,
    wires: Vec<Vector>,
    /// Each stored limb, and what it takes on an edge.
    pub registers: Vec<[Slot; 2]>,
}

fn limb_sizes(bits: usize) -> impl Iterator<Item = usize> {
    (0..bits).step_by(64).map(move |low| (bits - low).min(64))
}

fn one_bit(slot: Slot) -> Vector {
    vec![Field { slot, bits: 1 }]
}

impl<'a> Compiler<'a> {
    /// `reset` is the top's; every register has it.
    pub fn new(flat: &'a Flat<'a>, width: usize, reset: Option<Wire>) -> Self {
        let wires = vec![Vec::new(); flat.wire_count()];
        let mut compiler = Self { flat, width, graph: Graph::default(), wires, registers: Vec::new() };
        flat.ports(false).for_each(|port| compiler.wires[port.index] = compiler.source(port));
        let reset = reset.map_or(ZERO, |wire| compiler.wires[wire.index][0].slot);
        let mut stored = Vec::new();
        for register in flat.registers() {
            let own = compiler.source(register.wire);
            let is_at_once = register.clocking.asynchronous;
            compiler.wires[register.wire.index] =
                if is_at_once { compiler.unless_reset(register, reset, &own) } else { own.clone() };
            stored.extend(own);
        }
        let mut next = Vec::new();
        for &step in &flat.steps {
            match step {
                Step::Source(_) => {}
                Step::Assign(wire, value) => compiler.wires[wire.index] = compiler.value(value),
                Step::Connect(wire, from) => compiler.wires[wire.index] = compiler.wires[from.index].clone(),
                Step::Register(register) => {
                    let value = compiler.packed_value(register.next);
                    next.extend(compiler.unless_reset(register, reset, &value));
                }
            }
        }
        compiler.registers = stored.iter().zip(next).map(|(stored, next)| [stored.slot, next.slot]).collect();
        compiler
    }

    /// The slots of a wire's limbs.
    pub fn slots(&mut self, wire: Wire) -> Vec<Slot> {
        self.packed(&self.wires[wire.index].clone()).iter().map(|limb| limb.slot).collect()
    }

    fn source(&mut self, wire: Wire) -> Vector {
        let size = self.flat.wire_size(wire);
        let family = size.fixed().map_or(0, |_| 1 + wire.index);
        limb_sizes(size.at(self.width))
            .map(|bits| Field { slot: self.graph.unshared(Node::Source(family)), bits })
            .collect()
    }

    fn unless_reset(&mut self, register: Register, reset: Slot, limbs: &[Field]) -> Vector {
        let graph = &mut self.graph;
        let reset_limb = |&Field { slot, bits }: &Field| {
            let initial = graph.constant(if register.reset_to_ones { mask(bits) } else { 0 });
            let [high, low] = if register.clocking.active_high { [initial, slot] } else { [slot, initial] };
            Field { slot: graph.operation(Kind::Pick, [reset, high, low]), bits }
        };
        limbs.iter().map(reset_limb).collect()
    }

    fn slice(&mut self, vector: &[Field], low: usize, size: usize) -> Vector {
        let (mut start, mut part) = (0, Vec::new());
        for field in vector {
            let (from, to) = (low.max(start), (low + size).min(start + field.bits));
            if from < to && to - from == field.bits {
                part.push(*field);
            } else if from < to {
                let [shift, kept] = [(from - start) as u64, mask(to - from)].map(|value| self.graph.constant(value));
                part.push(Field {
                    slot: self.graph.operation(Kind::Extract, [field.slot, shift, kept]),
                    bits: to - from,
                });
            }
            start += field.bits;
        }
        part
    }

    /// In limbs.
    fn packed(&mut self, vector: &[Field]) -> Vector {
        let mut limbs = Vec::new();
        for (place, bits) in limb_sizes(vector.iter().map(|field| field.bits).sum()).enumerate() {
            let fields = self.slice(vector, 64 * place, bits);
            let join = |limb: Field, field: &Field| {
                let shift = self.graph.constant(limb.bits as u64);
                Field {
                    slot: self.graph.operation(Kind::Insert, [limb.slot, field.slot, shift]),
                    bits: limb.bits + field.bits,
                }
            };
            limbs.push(fields[1..].iter().fold(fields[0], join));
        }
        limbs
    }

    fn packed_value(&mut self, value: Value) -> Vector {
        let vector = self.value(value);
        self.packed(&vector)
    }

    fn filled(&mut self, level: bool, size: usize) -> Vector {
        limb_sizes(size)
            .map(|bits| Field { slot: self.graph.constant(if level { mask(bits) } else { 0 }), bits })
            .collect()
    }

    fn value(&mut self, value: Value) -> Vector {
        let (size, op) = (value.expr.size().at(self.width), value.expr.op());
        if let Some((wire, low)) = self.flat.part(value) {
            return self.slice(&self.wires[wire.index].clone(), low.at(self.width), size);
        }
        let is_wiring = matches!(op, Op::Concat(_) | Op::Extend(_) | Op::Halve(_));
        let operand = |operand: Value| if is_wiring { self.value(operand) } else { self.packed_value(operand) };
        let operands: Vec<Vector> = value.operands().map(operand).collect();
        match op {
            Op::Fill(level) => self.filled(*level, size),
            Op::Number(number) => vec![Field { slot: self.graph.constant(*number), bits: size }],
            Op::Concat(_) => operands.concat(),
            Op::Extend(_) => {
                let zeros = size - operands[0].iter().map(|field| field.bits).sum::<usize>();
                [operands[0].clone(), self.filled(false, zeros)].concat()
            }
            Op::Halve(_) => [self.slice(&operands[0], 1, size - 1), one_bit(ZERO)].concat(),
            Op::Reduce(logic, _) => one_bit(self.reduced(*logic, &operands[0])),
            Op::Compare(relation, _) => one_bit(self.compared(*relation, &operands[0], &operands[1])),
            Op::Add(_) => self.sum(Kind::Add, &operands[0], &operands[1]),
            Op::Sub(_) => self.sum(Kind::Subtract, &operands[0], &operands[1]),
            _ => {
                // A select or a repeated bit serves every limb.
                let pins = |place: usize| {
                    operands.iter().map(|limbs| limbs[place.min(limbs.len() - 1)].slot).collect::<Vec<_>>()
                };
                let limb = |(place, bits)| Field { slot: self.bitwise(op, &pins(place), bits), bits };
                limb_sizes(size).enumerate().map(limb).collect()
            }
        }
    }

    fn bitwise(&mut self, op: &Op, pins: &[Slot], bits: usize) -> Slot {
        let ones = self.graph.constant(mask(bits));
        match op {
            Op::Repeat(_) if bits == 1 => pins[0],
            Op::Repeat(_) => self.graph.operation(Kind::Pick, [pins[0], ones, ZERO]),
            Op::Not(_) => self.graph.binary(Kind::Xor, pins[0], ones),
            Op::Gate(logic, _) => self.gate(*logic, pins),
            Op::Nand(_) => {
                let all = self.gate(Logic::And, pins);
                self.graph.binary(Kind::Xor, all, ones)
            }
            Op::Mux([select, ..]) if select.size() == 1.into() => {
                self.graph.operation(Kind::Pick, [pins[0], pins[1], pins[2]])
            }
            Op::Mux(_) => self.graph.operation(Kind::PickBits, [pins[0], pins[1], pins[2]]),
            Op::Table(entries, _) => self.table(*entries, pins, ones),
            other => unreachable!("{other:?} does not work bit by bit"),
        }
    }

    fn gate(&mut self, logic: Logic, pins: &[Slot]) -> Slot {
        let graph = &mut self.graph;
        match logic {
            Logic::And => pins[1..].iter().fold(pins[0], |all, &pin| graph.binary(Kind::AndOr, all, pin)),
            Logic::Xor => pins[1..].iter().fold(pins[0], |odd, &pin| graph.binary(Kind::Xor, odd, pin)),
            Logic::Or => graph.any(pins),
        }
    }

    fn table(&mut self, entries: u64, pins: &[Slot], ones: Slot) -> Slot {
        let Some((&select, rest)) = pins.split_last() else { return if entries & 1 == 1 { ones } else { ZERO } };
        let [one, zero] = [entries >> (1 << rest.len()), entries].map(|half| self.table(half, rest, ones));
        if [one, zero] == [ones, ZERO] { select } else { self.graph.operation(Kind::PickBits, [select, one, zero]) }
    }

    fn reduced(&mut self, logic: Logic, limbs: &[Field]) -> Slot {
        let size = limbs.iter().map(|limb| limb.bits).sum();
        let uniform = self.filled(logic == Logic::And, size);
        match logic {
            Logic::And => self.compared(Relation::Equal, limbs, &uniform),
            Logic::Or => self.differ(limbs, &uniform),
            Logic::Xor => {
                let folded = self.gate(logic, &limbs.iter().map(|limb| limb.slot).collect::<Vec<_>>());
                self.graph.binary(Kind::Parity, folded, ZERO)
            }
        }
    }

    fn differ(&mut self, a: &[Field], b: &[Field]) -> Slot {
        let each: Vec<Slot> = a.iter().zip(b).map(|(a, b)| self.graph.binary(Kind::Differ, a.slot, b.slot)).collect();
        self.gate(Logic::Or, &each)
    }

    fn compared(&mut self, relation: Relation, a: &[Field], b: &[Field]) -> Slot {
        if relation == Relation::Equal {
            let (differ, one) = (self.differ(a, b), self.graph.constant(1));
            return self.graph.binary(Kind::Xor, differ, one);
        }
        let lowest = self.graph.binary(Kind::Below, a[0].slot, b[0].slot);
        a.iter().zip(b).skip(1).fold(lowest, |lower, (a, b)| {
            let [differ, below] = [Kind::Differ, Kind::Below].map(|kind| self.graph.binary(kind, a.slot, b.slot));
            self.graph.operation(Kind::Pick, [differ, below, lower])
        })
    }

    /// Or the difference. An addition carries if its result is below what it started from, and a subtraction if it is above.
    fn sum(&mut self, kind: Kind, a: &[Field], b: &[Field]) -> Vector {
        let (graph, mut carry) = (&mut self.graph, ZERO);
        let limb = |(a, b): (&Field, &Field)| {
            let (kept, mut slot, mut carries) = (graph.constant(mask(a.bits)), a.slot, ZERO);
            for term in [b.slot, carry].into_iter().filter(|&term| term != ZERO) {
                let result = graph.operation(kind, [slot, term, kept]);
                let [low, high] = if kind == Kind::Add { [result, slot] } else { [slot, result] };
                let wraps = graph.binary(Kind::Below, low, high);
                (slot, carries) = (result, graph.binary(Kind::Or, carries, wraps));
            }
            carry = carries;
            Field { slot, bits: a.bits }
        };
        a.iter().zip(b).map(limb).collect()
    }
}
