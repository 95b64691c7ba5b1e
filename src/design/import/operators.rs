//! Yosys's word-level operators as gates. Doing this here is many times quicker than its `techmap`,
//! and keeps as `x` what Verilog leaves undefined, where `techmap` would choose a value and let a
//! design pass by luck: a division by zero, and a bit past the end of a vector.

use super::pins::Placed;
use super::wiring::{Driver, FLOATING, ONE, UNKNOWN, Wire, Wiring, ZERO, check_size};
use super::word_level::Arm;
use crate::dataflow::Operator;
use crate::error::Result;
use crate::gates::Kind;

/// False if the cell is none of these operators.
pub fn add(wiring: &mut Wiring, placed: &Placed) -> Result<bool> {
    let (kind, outputs) = (placed.cell.kind.as_str(), placed.word("Y"));
    let widest = ["A", "B", "Y"].iter().map(|pin| placed.word(pin).len()).max().unwrap_or(0);
    if ["$mul", "$div", "$mod"].contains(&kind) {
        check_size(widest.saturating_mul(widest).saturating_mul(5))?;
    }
    let result = selection(wiring, placed)
        .or_else(|| logic(wiring, placed))
        .or_else(|| arithmetic(wiring, placed, widest))
        .or_else(|| shift(wiring, placed));
    let Some(result) = result else { return Ok(false) };
    for (&output, wire) in outputs.iter().zip(resized(&result, outputs.len(), false)) {
        wiring.drive(output, Driver::Buffer(wire));
    }
    Ok(true)
}

fn resized(word: &[Wire], width: usize, is_signed: bool) -> Vec<Wire> {
    let fill = word.last().copied().filter(|_| is_signed).unwrap_or(ZERO);
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

/// An operation on two operands is signed only if both are.
fn is_signed(placed: &Placed) -> bool {
    placed.cell.is_set("A_SIGNED") && (placed.cell.is_set("B_SIGNED") || !placed.pins.contains_key("B"))
}

fn operands(placed: &Placed, width: usize) -> [Vec<Wire>; 2] {
    ["A", "B"].map(|pin| resized(placed.word(pin), width, is_signed(placed)))
}

fn selection(wiring: &mut Wiring, placed: &Placed) -> Option<Vec<Wire>> {
    let (width, selects) = (placed.word("Y").len(), placed.word("S"));
    let bit: fn(&mut Wiring, &Placed, usize) -> Wire = match placed.cell.kind.as_str() {
        "$mux" => |wiring, placed, place| {
            let [one, zero] = ["B", "A"].map(|pin| placed.bit(pin, place));
            let arms = [(one, true), (zero, false)].map(|(value, level)| Arm { value, select: placed.pin("S"), level });
            wiring.note(|notes| notes.choices.push((placed.bit("Y", place), arms.to_vec())));
            wiring.mux(placed.pin("S"), one, zero)
        },
        "$bwmux" => {
            |wiring, placed, place| wiring.mux(placed.bit("S", place), placed.bit("B", place), placed.bit("A", place))
        }
        "$tribuf" => |wiring, placed, place| wiring.mux(placed.pin("EN"), placed.bit("A", place), FLOATING),
        // Synthesis takes it that at most one arm is selected, and ORs them.
        "$pmux" => {
            let any = wiring.gate(Kind::Or, selects);
            let bit = |place: usize| {
                let arm = |(arm, &select)| wiring.and(select, placed.bit("B", arm * width + place));
                let arms: Vec<Wire> = selects.iter().enumerate().map(arm).collect();
                let chosen = wiring.gate(Kind::Or, &arms);
                let result = wiring.mux(any, chosen, placed.bit("A", place));
                wiring.note(|notes| {
                    let arms = (0..selects.len()).map(|arm| placed.bit("B", arm * width + place));
                    let values: Vec<Wire> = arms.chain([placed.bit("A", place)]).collect();
                    notes.one_of.insert(result, [selects, &values].concat());
                    let tests = selects.iter().map(|&select| (select, true)).chain([(any, false)]);
                    let arms =
                        values.into_iter().zip(tests).map(|(value, (select, level))| Arm { value, select, level });
                    notes.choices.push((placed.bit("Y", place), arms.collect()));
                });
                result
            };
            return Some((0..width).map(bit).collect());
        }
        "$bmux" if width > 0 && selects.len() < 32 && placed.word("A").len() == width << selects.len() => {
            let halve = |words: Vec<Wire>, &select: &Wire| {
                words.chunks(2 * width).flat_map(|two| wiring.choose(select, &two[width..], &two[..width])).collect()
            };
            return Some(selects.iter().fold(placed.word("A").to_vec(), halve));
        }
        _ => return None,
    };
    Some((0..width).map(|place| bit(wiring, placed, place)).collect())
}

fn logic(wiring: &mut Wiring, placed: &Placed) -> Option<Vec<Wire>> {
    let (kind, a, b) = (placed.cell.kind.as_str(), placed.word("A"), placed.word("B"));
    let gate = match kind.trim_start_matches("$reduce_").trim_start_matches("$logic_").trim_start_matches('$') {
        "and" => Kind::And,
        "xor" | "xnor" => Kind::Xor,
        _ => Kind::Or,
    };
    let [wide_a, wide_b] = operands(placed, placed.word("Y").len());
    let plain = match kind {
        "$pos" | "$buf" | "$not" => wide_a,
        "$and" | "$or" | "$xor" | "$xnor" => {
            wide_a.iter().zip(wide_b).map(|(&a, b)| wiring.gate(gate, &[a, b])).collect()
        }
        "$reduce_and" | "$reduce_or" | "$reduce_bool" | "$reduce_xor" | "$reduce_xnor" | "$logic_not" => {
            vec![wiring.tree(gate, a)]
        }
        "$logic_and" | "$logic_or" => {
            let truths = [a, b].map(|word| wiring.tree(Kind::Or, word));
            vec![wiring.gate(gate, &truths)]
        }
        "$eq" | "$eqx" | "$ne" | "$nex" => {
            let [a, b] = operands(placed, a.len().max(b.len()));
            let differences: Vec<Wire> = a.iter().zip(&b).map(|(&a, &b)| wiring.gate(Kind::Xor, &[a, b])).collect();
            let (differs, is_unequal) = (wiring.tree(Kind::Or, &differences), kind.starts_with("$ne"));
            let result = wiring.at_level(differs, is_unequal);
            wiring.note_operation(if is_unequal { Operator::Unequal } else { Operator::Equal }, &[&a, &b], &[result]);
            vec![result]
        }
        _ => return None,
    };
    let is_inverted = ["$not", "$xnor", "$reduce_xnor", "$logic_not"].contains(&kind);
    Some(plain.into_iter().map(|wire| wiring.at_level(wire, !is_inverted)).collect())
}

fn arithmetic(wiring: &mut Wiring, placed: &Placed, widest: usize) -> Option<Vec<Wire>> {
    let kind = placed.cell.kind.as_str();
    let [a, b] = operands(placed, placed.word("Y").len());
    let signed = is_signed(placed);
    Some(match kind {
        "$add" => {
            let sum = wiring.sum(&a, &b, ZERO);
            wiring.note_operation(Operator::Add, &[&a, &b], &sum);
            sum
        }
        "$sub" => wiring.difference(&a, &b),
        "$neg" => wiring.difference(&vec![ZERO; a.len()], &a),
        "$mul" => {
            let product = wiring.product(&a, &b);
            wiring.note_operation(Operator::Multiply { signed }, &[&a, &b], &product);
            product
        }
        "$lt" | "$le" | "$gt" | "$ge" => {
            // One more bit, so that the difference cannot overflow and its sign is the answer.
            let [a, b] = operands(placed, widest + 1);
            let [left, right] = if matches!(kind, "$lt" | "$ge") { [a, b] } else { [b, a] };
            let is_less = wiring.difference(&left, &right)[widest];
            wiring.note_operation(Operator::Less { signed }, &[&left[..widest], &right[..widest]], &[is_less]);
            vec![wiring.at_level(is_less, matches!(kind, "$lt" | "$gt"))]
        }
        "$div" | "$mod" if widest > 0 => {
            let [a, b] = operands(placed, widest);
            let [a_sign, b_sign] = [&a, &b].map(|word| if signed { word[widest - 1] } else { ZERO });
            let (dividend, divisor) = (wiring.negated_if(a_sign, &a), wiring.negated_if(b_sign, &b));
            let [quotient, remainder] = wiring.divided(&dividend, &divisor);
            let signs_differ = wiring.gate(Kind::Xor, &[a_sign, b_sign]);
            let result = if kind == "$div" {
                wiring.negated_if(signs_differ, &quotient)
            } else {
                wiring.negated_if(a_sign, &remainder)
            };
            let operator = if kind == "$div" { Operator::Quotient { signed } } else { Operator::Remainder { signed } };
            wiring.note_operation(operator, &[&a, &b], &result);
            let is_defined = wiring.tree(Kind::Or, &b);
            wiring.choose(is_defined, &result, &vec![UNKNOWN; widest])
        }
        _ => return None,
    })
}

fn shift(wiring: &mut Wiring, placed: &Placed) -> Option<Vec<Wire>> {
    let (kind, a, amount) = (placed.cell.kind.as_str(), placed.word("A"), placed.word("B"));
    let (width, is_signed) = (placed.word("Y").len().max(a.len()), placed.cell.is_set("A_SIGNED"));
    let word = resized(a, width, is_signed && kind != "$shiftx");
    let sign = amount.last().copied().filter(|_| placed.cell.is_set("B_SIGNED"));
    let either_way = |wiring: &mut Wiring, word: &[Wire]| {
        let down = wiring.shifted_down(word, amount, false);
        let Some(sign) = sign else { return down };
        let back = wiring.negated_if(ONE, amount);
        let up = wiring.shifted_up(word, &back);
        wiring.choose(sign, &up, &down)
    };
    Some(match kind {
        "$shl" | "$sshl" => wiring.shifted_up(&word, amount),
        "$shr" => wiring.shifted_down(&word, amount, false),
        "$sshr" => wiring.shifted_down(&word, amount, is_signed),
        "$shift" => either_way(wiring, &word),
        "$shiftx" => {
            let (bits, inside) =
                (either_way(wiring, &word), either_way(wiring, &resized(&vec![ONE; a.len()], width, false)));
            let outputs = placed.word("Y").iter().zip(&bits);
            let arms = |bit: Wire| [bit, UNKNOWN].map(|value| Arm { value, select: ONE, level: true }).to_vec();
            wiring.note(|notes| notes.choices.extend(outputs.map(|(&output, &bit)| (output, arms(bit)))));
            bits.into_iter().zip(inside).map(|(bit, inside)| wiring.mux(inside, bit, UNKNOWN)).collect()
        }
        _ => return None,
    })
}
