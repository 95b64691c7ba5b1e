//! One clock cycle of a word-level design, for every `WIDTH` at once.
//!
//! Each operation that touches a word is looked at. If one has no meaning here, there is no result.

use rustc_hash::FxHashMap;

use super::Words;
use crate::gates::{Lit, operate};
use crate::rtl::{Design, Flat, Logic, Op, Register, Relation, Size, Step, Value, WidthRule, Wire};

/// A part of a vector, with its literal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Bit(Lit),
    /// All of a word but its low bits.
    Body(Lit),
}

pub struct WordCircuit<'a> {
    pub flat: Flat<'a>,
    design: &'a Design,
    /// How many low bits of each word stand on their own.
    low_bits: usize,
}

pub struct Cycle {
    /// Each wire's pieces, least significant first.
    pub wires: Vec<Vec<Piece>>,
    /// What the registers hold after the edge, in the order of [`WordCircuit::stored`].
    pub next: Vec<Lit>,
}

struct Evaluation<'a> {
    circuit: &'a WordCircuit<'a>,
    words: &'a mut Words,
    wires: Vec<Vec<Piece>>,
    /// At a fixed width: free bits for each word that is taken apart.
    bits_of: FxHashMap<Lit, Vec<Lit>>,
}

impl Piece {
    pub fn lit(self) -> Lit {
        let (Self::Bit(lit) | Self::Body(lit)) = self;
        lit
    }

    pub fn is_body(self) -> bool {
        matches!(self, Self::Body(_))
    }

    fn with(self, lit: Lit) -> Self {
        if self.is_body() { Self::Body(lit) } else { Self::Bit(lit) }
    }

    /// A piece of this kind that may hold anything.
    pub fn freed(self, words: &mut Words) -> Self {
        self.with(if self.is_body() { words.graph.free_word() } else { words.graph.aig.input() })
    }

    pub fn are_alike(a: &[Self], b: &[Self]) -> bool {
        a.iter().map(|piece| piece.is_body()).eq(b.iter().map(|piece| piece.is_body()))
    }
}

fn lits(pieces: &[Piece]) -> Vec<Lit> {
    pieces.iter().map(|piece| piece.lit()).collect()
}

impl<'a> WordCircuit<'a> {
    pub fn new(design: &'a Design, low_bits: usize) -> Option<Self> {
        let circuit = Self { flat: Flat::new(design), design, low_bits };
        (low_bits < circuit.least_width()).then_some(circuit)
    }

    /// A vector of this size with one value in every bit.
    pub fn filled(&self, size: Size, lit: Lit) -> Option<Vec<Piece>> {
        if size == Size::WIDTH - self.low_bits {
            return Some(vec![Piece::Body(lit)]);
        }
        let (words, bits) = size.words_and_bits()?;
        let word = [vec![Piece::Bit(lit); self.low_bits], vec![Piece::Body(lit)]].concat();
        Some([word.repeat(words), vec![Piece::Bit(lit); bits]].concat())
    }

    /// The pieces of all registers, each with its value after reset.
    pub fn stored(&self) -> Option<Vec<(Wire, Piece)>> {
        let mut stored = Vec::new();
        for Register { wire, reset_to_ones, .. } in self.flat.registers() {
            let pieces = self.filled(self.flat.wire_size(wire), Lit::constant(reset_to_ones))?;
            stored.extend(pieces.into_iter().map(|piece| (wire, piece)));
        }
        Some(stored)
    }

    /// `inputs` has the pieces of each input port, and `state` a literal for each stored piece.
    pub fn cycle(
        &self,
        words: &mut Words,
        inputs: &[Vec<Piece>],
        state: &[Lit],
        may_go_on: impl Fn(&Words) -> bool,
    ) -> Option<Cycle> {
        let mut wires = vec![Vec::new(); self.flat.wire_count()];
        self.flat.ports(false).zip(inputs).for_each(|(port, pieces)| wires[port.index] = pieces.clone());
        let clocking = self.design.top().clocking;
        let reset = clocking.map_or(Lit::FALSE, |pins| wires[self.flat.top_wire(pins.reset).index][0].lit());
        let is_reset = reset ^ clocking.is_some_and(|pins| !pins.active_high);
        let clears_at_once = if clocking.is_some_and(|pins| pins.asynchronous) { is_reset } else { Lit::FALSE };
        let stored = self.stored()?;
        for (&(wire, piece), &held) in stored.iter().zip(state) {
            wires[wire.index].push(piece.with(words.graph.aig.mux(clears_at_once, piece.lit(), held)));
        }
        let (mut evaluation, mut next) =
            (Evaluation { circuit: self, words, wires, bits_of: FxHashMap::default() }, Vec::new());
        for &step in &self.flat.steps {
            match step {
                _ if !may_go_on(evaluation.words) => return None,
                Step::Source(wire) if evaluation.wires[wire.index].is_empty() => return None,
                Step::Source(_) => {}
                Step::Assign(wire, value) => evaluation.wires[wire.index] = evaluation.value(value)?,
                Step::Connect(wire, from) => evaluation.wires[wire.index] = evaluation.wires[from.index].clone(),
                Step::Register(register) => {
                    let (value, kind) = (evaluation.value(register.next)?, |pins: crate::rtl::Clocking| {
                        (pins.active_high, pins.asynchronous)
                    });
                    let is_ordinary = evaluation.wires[register.reset.index] == [Piece::Bit(reset)]
                        && Some(kind(register.clocking)) == clocking.map(kind)
                        && Piece::are_alike(&value, &evaluation.wires[register.wire.index]);
                    next.extend(lits(is_ordinary.then_some(&value)?));
                }
            }
        }
        let next = words_after_reset(evaluation.words, is_reset, &stored, &next);
        Some(Cycle { wires: evaluation.wires, next })
    }

    fn least_width(&self) -> usize {
        match self.design.width_rule {
            WidthRule::AtLeast(least) => least,
            WidthRule::Fixed => self.design.width,
        }
    }

    /// The pieces from bit `low` on, if the slice starts and ends between pieces at every width.
    fn slice(&self, pieces: &[Piece], low: Size, size: Size) -> Option<Vec<Piece>> {
        let mut borders = vec![Size::default()];
        for (place, piece) in pieces.iter().enumerate() {
            borders.push(borders[place] + if piece.is_body() { Size::WIDTH - self.low_bits } else { 1.into() });
        }
        let [start, end] = [low, low + size].map(|wanted| borders.iter().position(|&border| border == wanted));
        Some(pieces.get(start?..end?)?.to_vec())
    }
}

fn words_after_reset(words: &mut Words, is_reset: Lit, stored: &[(Wire, Piece)], next: &[Lit]) -> Vec<Lit> {
    stored.iter().zip(next).map(|((_, initial), &next)| words.graph.aig.mux(is_reset, initial.lit(), next)).collect()
}

impl Evaluation<'_> {
    fn value(&mut self, value: Value) -> Option<Vec<Piece>> {
        let (circuit, op) = (self.circuit, value.expr.op());
        let size = value.expr.size();
        if let Some((wire, low)) = circuit.flat.part(value) {
            let whole = &self.wires[wire.index];
            return circuit.slice(whole, low, size).or_else(|| {
                let (width, whole) = (circuit.design.width, self.wires[wire.index].clone());
                Some(self.bits(&whole)?[low.at(width)..][..size.at(width)].iter().copied().map(Piece::Bit).collect())
            });
        }
        if let Some(sum) = self.word_plus_constant(value) {
            return Some(sum);
        }
        let operands: Vec<Vec<Piece>> = value.operands().map(|operand| self.value(operand)).collect::<Option<_>>()?;
        let is_plain = size.fixed().is_some() && !operands.iter().flatten().any(|piece| piece.is_body());
        (!is_plain).then(|| self.on_words(value, size, &operands)).flatten().or_else(|| {
            let operands: Vec<Vec<Lit>> = operands.iter().map(|pieces| self.bits(pieces)).collect::<Option<_>>()?;
            let bits = size.fixed().or(self.fixed_width().map(|width| size.at(width)))?;
            Some(operate(&mut self.words.graph.aig, op, bits, &operands).into_iter().map(Piece::Bit).collect())
        })
    }

    fn on_words(&mut self, value: Value, size: Size, operands: &[Vec<Piece>]) -> Option<Vec<Piece>> {
        let (circuit, op) = (self.circuit, value.expr.op());
        let Words { graph, equality, order } = &mut *self.words;
        let is_whole = |pieces: &[Piece]| circuit.low_bits == 0 && matches!(pieces, [Piece::Body(_)]);
        Some(match (op, operands) {
            (Op::Fill(level), _) => circuit.filled(size, Lit::constant(*level))?,
            (Op::Repeat(_), [bit]) => circuit.filled(size, bit[0].lit())?,
            (Op::Concat(_), _) => operands.concat(),
            (Op::Extend(_), [low]) => {
                let zeros = size - value.operands().next()?.expr.size();
                [low.clone(), circuit.filled(zeros, Lit::FALSE)?].concat()
            }
            (Op::Halve(_), [ones]) if is_whole(ones) && ones[0].lit() == Lit::TRUE => {
                vec![Piece::Body(!order.top_bit(graph))]
            }
            (Op::Compare(Relation::Below, _), [a, b]) if is_whole(a) && is_whole(b) => {
                vec![Piece::Bit(order.is_below(graph, [a[0].lit(), b[0].lit()]))]
            }
            (Op::Compare(Relation::Equal, _), [a, b]) if Piece::are_alike(a, b) => {
                let differ = |(a, b): (&Piece, &Piece)| match a {
                    Piece::Body(_) => equality.differ(graph, [a.lit(), b.lit()]),
                    Piece::Bit(_) => graph.aig.xor(a.lit(), b.lit()),
                };
                let differences: Vec<Lit> = a.iter().zip(b).map(differ).collect();
                vec![Piece::Bit(!graph.aig.any(&differences))]
            }
            (Op::Reduce(logic @ (Logic::And | Logic::Or), _), [pieces]) => {
                let is_and = *logic == Logic::And;
                let has_one = |piece: &Piece| match *piece {
                    Piece::Body(word) => equality.is_nonzero(graph, word ^ is_and),
                    Piece::Bit(bit) => bit ^ is_and,
                };
                let ones: Vec<Lit> = pieces.iter().map(has_one).collect();
                vec![Piece::Bit(graph.aig.any(&ones) ^ is_and)]
            }
            (Op::Not(_) | Op::Gate(..) | Op::Nand(_) | Op::Mux(_) | Op::Table(..), _) => {
                self.lane_by_lane(op, operands)?
            }
            _ => return None,
        })
    }

    fn lane_by_lane(&mut self, op: &Op, operands: &[Vec<Piece>]) -> Option<Vec<Piece>> {
        let Words { graph, equality, order } = &mut *self.words;
        let has_one_select = matches!(op, Op::Mux([select, ..]) if select.size() == 1.into());
        let (last, others) = operands[usize::from(has_one_select)..].split_last()?;
        others.iter().all(|other| Piece::are_alike(other, last)).then_some(())?;
        let pins: Vec<Vec<Lit>> = operands.iter().map(|pieces| lits(pieces)).collect();
        let result = operate(&mut graph.aig, op, last.len(), &pins);
        for place in (0..last.len()).filter(|&place| last[place].is_body()) {
            match (op, pins.as_slice()) {
                (Op::Gate(Logic::Xor, _), [a, b]) => equality.note_xor(result[place], [a[place], b[place]]),
                (Op::Mux(_), [select, one, zero]) if has_one_select => {
                    order.note_choice(graph, result[place], [select[0], one[place], zero[place]])
                }
                _ => {}
            }
        }
        Some(last.iter().zip(result).map(|(piece, lit)| piece.with(lit)).collect())
    }

    /// A word with one more bit on top, plus or minus a constant that is small enough for that bit to tell of overflow.
    fn word_plus_constant(&mut self, value: Value) -> Option<Vec<Piece>> {
        let (Op::Add([_, constant]) | Op::Sub([_, constant])) = value.expr.op() else { return None };
        let Op::Extend(constant) = constant.op() else { return None };
        let is_small = |number: &u64| self.circuit.low_bits == 0 && *number >> self.circuit.least_width().min(62) == 0;
        let number = constant.as_number().filter(is_small)? as i64;
        let [Piece::Body(word), Piece::Bit(Lit::FALSE)] = self.value(value.operands().next()?)?[..] else {
            return None;
        };
        let Words { graph, order, .. } = &mut *self.words;
        let sum = order.plus(graph, word, if matches!(value.expr.op(), Op::Add(_)) { number } else { -number });
        Some(vec![Piece::Body(sum.low_bits), Piece::Bit(sum.is_out_of_range)])
    }

    fn fixed_width(&self) -> Option<usize> {
        (self.circuit.design.width_rule == WidthRule::Fixed).then_some(self.circuit.design.width)
    }

    /// Where the width is fixed, a word can be taken apart. Nothing is then known of its bits but that they are that word's.
    fn bits(&mut self, pieces: &[Piece]) -> Option<Vec<Lit>> {
        let mut bits = Vec::new();
        for &piece in pieces {
            let Piece::Body(word) = piece else {
                bits.push(piece.lit());
                continue;
            };
            let (count, graph) = (self.fixed_width()? - self.circuit.low_bits, &mut self.words.graph);
            let plain = word ^ word.is_inverted();
            let new = || if graph.is_uniform(plain) { vec![plain; count] } else { graph.aig.input_word(count) };
            bits.extend(self.bits_of.entry(plain).or_insert_with(new).iter().map(|&bit| bit ^ word.is_inverted()));
        }
        Some(bits)
    }
}
