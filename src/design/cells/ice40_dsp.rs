//! The SB_MAC16 of iCE40 UltraPlus: four 8-bit multipliers, and two halves that each add and accumulate.

use super::builder::{Clocking, ONE, Values, Word, ZERO, level, resized};
use super::model::Model;
use crate::design::import::Bit;

const HALF: usize = 16;

/// What one half may add or show.
struct Half {
    /// As its pins and parameters spell it.
    name: &'static str,
    input: Word,
    loaded: Word,
    small_product: Word,
    part_of_product: Word,
}

pub fn model(cell: &mut Model) {
    let [a, b, c, d] = [("A", "TOP"), ("B", "BOT"), ("C", "TOP"), ("D", "BOT")].map(|(pin, side)| {
        let (word, hold) = (cell.inputs_or(pin, HALF, ZERO), cell.input_or(&format!("{pin}HOLD"), ZERO));
        staged(cell, [pin, &format!("{pin}_REG")], word, side, hold)
    });
    let ([top_product, bottom_product], product) = products(cell, &a, &b);
    let (low, high) = (product[..HALF].to_vec(), product[HALF..].to_vec());
    let [sign, chained, carry] = ["SIGNEXTIN", "ACCUMCI", "CI"].map(|pin| cell.input_or(pin, ZERO));
    let bottom = Half { name: "BOT", input: b, loaded: d, small_product: bottom_product, part_of_product: low };
    let (low, [sign, chained, carry]) = accumulate(cell, bottom, [sign, chained, carry]);
    let top = Half { name: "TOP", input: a, loaded: c, small_product: top_product, part_of_product: high };
    let (high, onward) = accumulate(cell, top, [sign, chained, carry]);
    cell.outputs("O", &[low, high].concat());
    ["SIGNEXTOUT", "ACCUMCO", "CO"].into_iter().zip(onward).for_each(|(pin, bit)| cell.output(pin, bit));
}

fn clocking(cell: &mut Model, reset: &str, hold: Bit) -> Clocking {
    let (is_falling, clock) = (cell.is_set("NEG_TRIGGER"), cell.input_or("CLK", ZERO));
    let (enable, is_free) = (cell.input_or("CE", ONE), cell.not(hold));
    let clocking = Clocking::new(cell.inverted_if(is_falling, clock), cell.and(enable, is_free));
    Clocking { asynchronous_reset: cell.input_or(reset, ZERO), ..clocking }
}

/// After the register that a parameter asks for.
fn staged(cell: &mut Model, [name, parameter]: [&str; 2], word: Word, side: &str, hold: Bit) -> Word {
    let clocking = clocking(cell, &format!("IRST{side}"), hold);
    if cell.is_set(parameter) { cell.register(name, &word, clocking, &Values::default()) } else { word }
}

/// Those of the high bytes and of the low bytes, and the whole one.
fn products(cell: &mut Model, a: &[Bit], b: &[Bit]) -> ([Word; 2], Word) {
    let [a_sign, b_sign, is_split] = ["A_SIGNED", "B_SIGNED", "MODE_8x8"].map(|name| level(cell.is_set(name)));
    let [a_low_sign, b_low_sign] = [a_sign, b_sign].map(|sign| cell.and(sign, is_split));
    let ((a_low, a_high), (b_low, b_high)) = (a.split_at(8), b.split_at(8));
    let [high, of_low_a, of_low_b, low] = [
        (["F", "TOP_8x8_MULT_REG"], [(a_high, a_sign), (b_high, b_sign)], "TOP", ZERO),
        (["J", "PIPELINE_16x16_MULT_REG1"], [(a_low, ZERO), (b_high, b_sign)], "TOP", is_split),
        (["K", "PIPELINE_16x16_MULT_REG1"], [(a_high, a_sign), (b_low, ZERO)], "BOT", is_split),
        (["G", "BOT_8x8_MULT_REG"], [(a_low, a_low_sign), (b_low, b_low_sign)], "BOT", ZERO),
    ]
    .map(|(names, operands, side, hold)| {
        let product = cell.product(operands);
        staged(cell, names, product, side, hold)
    });
    let mut whole = [&low[..], &high].concat();
    for (middle, is_signed) in [(of_low_a, b_sign), (of_low_b, a_sign)] {
        let middle = resized(&middle, 24, cell.and(is_signed, middle[HALF - 1]));
        let sum = cell.sum(&whole[8..], &middle, ZERO);
        whole[8..].copy_from_slice(&sum[..24]);
    }
    ([high, low], staged(cell, ["H", "PIPELINE_16x16_MULT_REG2"], whole, "BOT", is_split))
}

/// Its output, and the sign and the two carries that it takes from below and passes on.
fn accumulate(cell: &mut Model, half: Half, [sign, chained, carry]: [Bit; 3]) -> (Word, [Bit; 3]) {
    let Half { name, input, loaded, small_product, part_of_product } = half;
    let [lower, carry_source, output] = ["ADDSUB_LOWERINPUT", "ADDSUB_CARRYSELECT", "OUTPUT_SELECT"]
        .map(|choice| cell.number(&format!("{name}{choice}"), &[0, 1, 2, 3]));
    let [subtracts, loads, holds] =
        ["ADDSUB", "OLOAD", "OHOLD"].map(|pin| cell.input_or(&format!("{pin}{name}"), ZERO));
    let stored = cell.fresh(HALF);
    let upper = if cell.is_set(&format!("{name}ADDSUB_UPPERINPUT")) { &loaded } else { &stored };
    let (upper, lower) =
        (cell.flipped(upper, subtracts), [&input, &small_product, &part_of_product, &vec![sign; HALF]][lower].clone());
    let sum = cell.sum(&lower, &upper, [ZERO, ONE, chained, carry][carry_source]);
    let result = cell.flipped(&sum, subtracts);
    let (next, clocking) = (cell.choose(loads, &loaded, &result), clocking(cell, &format!("ORST{name}"), holds));
    cell.store(name, [&next, &stored], clocking, &Values::default());
    ([&next, &stored, &small_product, &part_of_product][output].clone(), [lower[HALF - 1], sum[HALF], result[HALF]])
}
