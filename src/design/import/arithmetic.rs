//! Arithmetic on words of wires, least significant bit first. A result is as wide as its operands.

use super::wiring::{ONE, Wire, Wiring, ZERO};
use crate::dataflow::Operator;
use crate::gates::Kind;

impl Wiring {
    /// Two-input gates in a balanced tree.
    pub fn tree(&mut self, kind: Kind, wires: &[Wire]) -> Wire {
        let root = self.branch(kind, wires);
        let operator = match kind {
            Kind::And => Operator::All,
            Kind::Or => Operator::Any,
            _ => Operator::Parity,
        };
        self.note_operation(operator, &[wires], &[root]);
        root
    }

    fn branch(&mut self, kind: Kind, wires: &[Wire]) -> Wire {
        if wires.len() <= 2 {
            return self.gate(kind, wires);
        }
        let (low, high) = wires.split_at(wires.len() / 2);
        let halves = [self.branch(kind, low), self.branch(kind, high)];
        self.gate(kind, &halves)
    }

    pub fn choose(&mut self, select: Wire, one: &[Wire], zero: &[Wire]) -> Vec<Wire> {
        one.iter().zip(zero).map(|(&one, &zero)| self.mux(select, one, zero)).collect()
    }

    pub fn sum(&mut self, a: &[Wire], b: &[Wire], mut carry: Wire) -> Vec<Wire> {
        let column = |(&a, &b): (&Wire, &Wire)| {
            let either = self.gate(Kind::Xor, &[a, b]);
            let (bit, both, passed) = (self.gate(Kind::Xor, &[either, carry]), self.and(a, b), self.and(either, carry));
            carry = self.or(both, passed);
            bit
        };
        a.iter().zip(b).map(column).collect()
    }

    pub fn difference(&mut self, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        let inverse: Vec<Wire> = b.iter().map(|&wire| self.at_level(wire, false)).collect();
        let difference = self.sum(a, &inverse, ONE);
        self.note_operation(Operator::Subtract, &[a, b], &difference);
        difference
    }

    pub fn negated_if(&mut self, is_negated: Wire, word: &[Wire]) -> Vec<Wire> {
        let flipped: Vec<Wire> = word.iter().map(|&wire| self.gate(Kind::Xor, &[wire, is_negated])).collect();
        self.sum(&flipped, &vec![ZERO; word.len()], is_negated)
    }

    pub fn product(&mut self, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
        let mut total = vec![ZERO; a.len()];
        for (place, &digit) in b.iter().enumerate().filter(|(_, digit)| **digit != ZERO) {
            let row: Vec<Wire> = a[..a.len() - place].iter().map(|&wire| self.and(wire, digit)).collect();
            let high = self.sum(&total[place..], &row, ZERO);
            total[place..].copy_from_slice(&high);
        }
        total
    }

    /// The quotient and the remainder, by long division.
    pub fn divided(&mut self, dividend: &[Wire], divisor: &[Wire]) -> [Vec<Wire>; 2] {
        let width = dividend.len();
        let (mut quotient, mut remainder) = (vec![ZERO; width], vec![ZERO; width]);
        let divisor = [divisor, &[ZERO; 2]].concat();
        for place in (0..width).rev() {
            let partial = [&[dividend[place]], remainder.as_slice(), &[ZERO]].concat();
            let less = self.difference(&partial, &divisor);
            quotient[place] = self.at_level(less[width + 1], false);
            remainder = self.choose(quotient[place], &less[..width], &partial[..width]);
        }
        [quotient, remainder]
    }

    /// With `signed`, the highest bit fills the gap.
    pub fn shifted_down(&mut self, word: &[Wire], amount: &[Wire], signed: bool) -> Vec<Wire> {
        let shifted = self.barrel(word, amount, word.last().copied().filter(|_| signed).unwrap_or(ZERO));
        self.note_operation(Operator::ShiftDown { signed }, &[word, amount], &shifted);
        shifted
    }

    fn barrel(&mut self, word: &[Wire], amount: &[Wire], fill: Wire) -> Vec<Wire> {
        let stages = (usize::BITS - word.len().saturating_sub(1).leading_zeros()) as usize;
        let (near, far) = amount.split_at(stages.min(amount.len()));
        let mut word = word.to_vec();
        for (stage, &select) in near.iter().enumerate() {
            let moved: Vec<Wire> =
                (0..word.len()).map(|place| *word.get(place + (1 << stage)).unwrap_or(&fill)).collect();
            word = self.choose(select, &moved, &word);
        }
        let is_all_gone = self.tree(Kind::Or, far);
        self.choose(is_all_gone, &vec![fill; word.len()], &word)
    }

    pub fn shifted_up(&mut self, word: &[Wire], amount: &[Wire]) -> Vec<Wire> {
        let mirrored: Vec<Wire> = word.iter().rev().copied().collect();
        let shifted: Vec<Wire> = self.barrel(&mirrored, amount, ZERO).into_iter().rev().collect();
        self.note_operation(Operator::ShiftUp, &[word, amount], &shifted);
        shifted
    }

    /// Whether an unsigned word is less than a number.
    pub fn is_below(&mut self, word: &[Wire], limit: u128) -> Wire {
        if word.len() < 128 && limit >> word.len() != 0 {
            return ONE;
        }
        let limit: Vec<Wire> = (0..word.len()).map(|place| (place < 128 && limit >> place & 1 == 1).into()).collect();
        let is_below = word.iter().zip(&limit).fold(ZERO, |is_below, (&wire, &digit)| {
            let is_clear = self.at_level(wire, false);
            if digit == ONE { self.or(is_clear, is_below) } else { self.and(is_clear, is_below) }
        });
        self.note_operation(Operator::Less { signed: false }, &[word, &limit], &[is_below]);
        is_below
    }
}
