//! The gates that stand for each word-level operator. Carries ripple.

use super::{Kind, Logic};
use crate::rtl::{self, Op, Relation};

/// The `size` bits of any operation but the reading of a signal.
pub fn operate<L: Logic>(logic: &mut L, op: &Op, size: usize, operands: &[Vec<L::Bit>]) -> Vec<L::Bit> {
    let zero = L::constant(false);
    let mut bitwise = |kind: Kind| {
        // A select is one bit wide and serves every position.
        let pins = |bit: usize| operands.iter().map(|bits| bits[bit.min(bits.len() - 1)]).collect::<Vec<_>>();
        (0..size).map(|bit| logic.gate(kind, &pins(bit))).collect()
    };
    match op {
        Op::Signal(_) | Op::Part(..) => unreachable!("the caller holds the signals"),
        Op::Fill(value) => vec![L::constant(*value); size],
        Op::Number(value) => (0..size).map(|bit| L::constant(value >> bit & 1 == 1)).collect(),
        Op::Not(_) => bitwise(Kind::Not),
        Op::Gate(gate, _) => bitwise(kind_of(*gate)),
        Op::Nand(_) => bitwise(Kind::Nand),
        Op::Mux(_) => bitwise(Kind::Mux),
        Op::Table(entries, _) => bitwise(Kind::Lut(*entries)),
        Op::Reduce(gate, _) => vec![logic.gate(kind_of(*gate), &operands[0])],
        Op::Concat(_) => operands.concat(),
        Op::Repeat(_) => vec![operands[0][0]; size],
        Op::Extend(_) => operands[0].iter().copied().chain(std::iter::repeat(zero)).take(size).collect(),
        Op::Halve(_) => [&operands[0][1..], &[zero]].concat(),
        Op::Compare(Relation::Equal, _) => {
            let differences = bitwise_xor(logic, operands);
            let differs = logic.gate(Kind::Or, &differences);
            vec![logic.gate(Kind::Not, &[differs])]
        }
        Op::Compare(Relation::Below, _) => vec![ripple(logic, operands, true).1],
        Op::Add(_) => ripple(logic, operands, false).0,
        Op::Sub(_) => ripple(logic, operands, true).0,
    }
}

fn kind_of(gate: rtl::Logic) -> Kind {
    match gate {
        rtl::Logic::And => Kind::And,
        rtl::Logic::Or => Kind::Or,
        rtl::Logic::Xor => Kind::Xor,
    }
}

fn bitwise_xor<L: Logic>(logic: &mut L, operands: &[Vec<L::Bit>]) -> Vec<L::Bit> {
    operands[0].iter().zip(&operands[1]).map(|(&a, &b)| logic.xor(a, b)).collect()
}

/// The sum or difference, and the last carry or borrow. Whichever is not read is dropped later.
fn ripple<L: Logic>(logic: &mut L, operands: &[Vec<L::Bit>], subtract: bool) -> (Vec<L::Bit>, L::Bit) {
    let mut carry = L::constant(false);
    let mut result = Vec::new();
    for (&a, &b) in operands[0].iter().zip(&operands[1]) {
        result.push(logic.gate(Kind::Xor, &[a, b, carry]));
        let a = if subtract { logic.gate(Kind::Not, &[a]) } else { a };
        carry = majority(logic, [a, b, carry]);
    }
    (result, carry)
}

fn majority<L: Logic>(logic: &mut L, mut bits: [L::Bit; 3]) -> L::Bit {
    // A constant sorts first, and as the lone operand it leaves one gate.
    bits.sort();
    let [lone, a, b] = bits;
    if let Some(value) = [false, true].into_iter().find(|&value| lone == L::constant(value)) {
        return logic.gate(if value { Kind::Or } else { Kind::And }, &[a, b]);
    }
    let (both, either) = (logic.gate(Kind::And, &[lone, a]), logic.or(lone, a));
    let carried = logic.gate(Kind::And, &[either, b]);
    logic.or(both, carried)
}
