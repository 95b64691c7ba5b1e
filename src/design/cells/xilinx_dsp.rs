//! The DSP48E1 of AMD (Xilinx) 7 series, as one multiplier and one 48-bit adder with all their registers.

use super::builder::{Clocking, ONE, UNKNOWN, Values, Word, ZERO, sign_extended};
use super::model::Model;
use crate::design::import::Bit;

const WIDTH: usize = 48;

pub fn model(cell: &mut Model) {
    let ([a1, a2], [b1, b2]) = (operand(cell, "A", 30), operand(cell, "B", 18));
    let mut staged_pin = |pin: &str, width: usize, [enable, reset]: [&str; 2]| {
        let input = cell.inputs_or(pin, width, ZERO);
        staged(cell, pin, input, [enable, reset])
    };
    let c = staged_pin("C", WIDTH, ["CEC", "RSTC"]);
    let d = staged_pin("D", 25, ["CED", "RSTD"]);
    let in_mode = staged_pin("INMODE", 5, ["CEINMODE", "RSTINMODE"]);
    let op_mode = staged_pin("OPMODE", 7, ["CECTRL", "RSTCTRL"]);
    let alu_mode = staged_pin("ALUMODE", 4, ["CEALUMODE", "RSTALUMODE"]);
    let carry = staged_pin("CARRYIN", 1, ["CECARRYIN", "RSTALLCARRYIN"])[0];

    let (a, b) = (cell.choose(in_mode[0], &a1[..25], &a2), cell.choose(in_mode[4], &b1, &b2));
    let a = pre_added(cell, &a, &d, &in_mode);
    let product = match cell.mode("USE_MULT", &["MULTIPLY", "DYNAMIC", "NONE"]) {
        "NONE" => vec![UNKNOWN; 43],
        _ => cell.product([(&a, ONE), (&b, ONE)]),
    };
    let product = sign_extended(&staged(cell, "M", product, ["CEM", "RSTM"]), WIDTH);

    let is_registered = cell.number("PREG", &[1, 0]) == 1;
    let (zeros, unknown, cascade) = (vec![ZERO; WIDTH], vec![UNKNOWN; WIDTH], cell.inputs("PCIN", WIDTH));
    let stored = if is_registered { cell.fresh(WIDTH) } else { unknown.clone() };
    let shifted = |word: &[Bit]| sign_extended(&word[17..], WIDTH);
    // The product comes as two parts, on X and Y, and neither means anything alone.
    let is_both = cell.is(&op_mode[..4], 0b0101);
    let [product, rest] = [&product, &zeros].map(|part| cell.choose(is_both, part, &unknown));
    let x = cell.select(&op_mode[..2], &[&zeros[..], &product, &stored, &b2, &a2].concat());
    let y = cell.select(&op_mode[2..4], &[&zeros[..], &rest, &[ONE; WIDTH], &c].concat());
    let choices = [&zeros[..], &cascade, &stored, &c, &unknown, &shifted(&cascade), &shifted(&stored), &unknown];
    let z = cell.select(&op_mode[4..], &choices.concat());
    let mut p = arithmetic(cell, [&x, &y, &z], carry, &alu_mode);
    let clocking = clocking(cell, ["CEP", "RSTP"]);
    if is_registered {
        cell.store("P", [&p, &stored], clocking, &Values::default());
        p = stored;
    }
    cell.outputs("P", &p);
    cell.outputs("PCOUT", &p);
    plain_modes_only(cell);
}

fn clocking(cell: &mut Model, pins: [&str; 2]) -> Clocking {
    let [enable, reset] = pins.map(|pin| cell.input_or(pin, ZERO));
    Clocking { reset, ..Clocking::new(cell.input("CLK"), enable) }
}

/// After the register that the parameter `{name}REG` asks for.
fn staged(cell: &mut Model, name: &str, word: Word, pins: [&str; 2]) -> Word {
    let clocking = clocking(cell, pins);
    match cell.number(&format!("{name}REG"), &[1, 0]) {
        0 => word,
        _ => cell.register(name, &word, clocking, &Values::default()),
    }
}

/// After its first register, and after its second.
fn operand(cell: &mut Model, name: &str, width: usize) -> [Word; 2] {
    let [direct, cascade] = [name.into(), format!("{name}CIN")].map(|pin| cell.inputs(&pin, width));
    let input = if cell.mode(&format!("{name}_INPUT"), &["DIRECT", "CASCADE"]) == "DIRECT" { direct } else { cascade };
    let stages = cell.number(&format!("{name}REG"), &[1, 0, 2]);
    let mut stage = |number: usize, word: &Word| {
        let clocking = clocking(cell, [&format!("CE{name}{number}"), &format!("RST{name}")]);
        if stages == 0 {
            word.clone()
        } else {
            cell.register(&format!("{name}{number}"), word, clocking, &Values::default())
        }
    };
    let first = stage(1, &input);
    let second = stage(2, if stages == 2 { &first } else { &input });
    let is_early = cell.number(&format!("{name}CASCREG"), &[1, 0, 2]) == 1 && stages == 2;
    cell.outputs(&format!("{name}COUT"), if is_early { &first } else { &second });
    [first, second]
}

fn pre_added(cell: &mut Model, a: &[Bit], d: &[Bit], mode: &[Bit]) -> Word {
    let (a, d) = (cell.choose(mode[1], &[ZERO; 25], a), cell.choose(mode[2], d, &[ZERO; 25]));
    let term = cell.flipped(&a, mode[3]);
    let sum = cell.sum(&d, &term, mode[3])[..25].to_vec();
    let sum = staged(cell, "AD", sum, ["CEAD", "RSTD"]);
    if cell.mode("USE_DPORT", &["FALSE", "TRUE"]) == "TRUE" { sum } else { a }
}

/// A row of full adders, then one long adder. The logic modes cut the carries between them.
fn arithmetic(cell: &mut Model, [x, y, z]: [&Word; 3], carry: Bit, mode: &[Bit]) -> Word {
    let z = cell.flipped(z, mode[0]);
    let (mut sums, mut carries) = (Word::new(), Word::new());
    for place in 0..WIDTH {
        let half = cell.xor(x[place], y[place]);
        let (odd, most) = (cell.xor(half, z[place]), cell.majority(x[place], y[place], z[place]));
        sums.push(cell.mux(mode[3], most, odd));
        carries.push(cell.mux(mode[2], ZERO, most));
    }
    let is_logic = cell.any(&mode[2..]);
    carries.insert(0, cell.mux(is_logic, ZERO, carry));
    let total = cell.sum(&sums, &carries, ZERO);
    cell.flipped(&total[..WIDTH], mode[1])
}

/// No split adder, pattern detector or carry cascade.
fn plain_modes_only(cell: &mut Model) {
    cell.mode("USE_SIMD", &["ONE48"]);
    cell.mode("AUTORESET_PATDET", &["NO_RESET"]);
    if cell.inputs_or("CARRYINSEL", 3, ZERO) != [ZERO; 3] {
        cell.refuse("is modelled only with its pins CARRYINSEL tied to 0");
    }
    cell.unused(&[("CARRYOUT", 4), ("CARRYCASCOUT", 1), ("MULTSIGNOUT", 1), ("OVERFLOW", 1), ("UNDERFLOW", 1)]);
    cell.unused(&[("PATTERNDETECT", 1), ("PATTERNBDETECT", 1)]);
    cell.ignore("CARRYINSELREG CARRYCASCIN MULTSIGNIN USE_PATTERN_DETECT SEL_MASK SEL_PATTERN MASK PATTERN");
}
