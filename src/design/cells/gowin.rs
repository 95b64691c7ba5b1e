//! Gowin's LittleBee and Arora families.

use super::block_ram::{AfterWrite, Port};
use super::builder::{Clocking, ONE, Word, ZERO, level};
use super::memory::Write;
use super::model::Model;

pub fn model(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        kind @ ("LUT1" | "LUT2" | "LUT3" | "LUT4") => {
            let inputs: Word = (0..kind[3..].parse().ok()?).map(|pin: usize| cell.input(&format!("I{pin}"))).collect();
            cell.table(&inputs, "INIT", "F");
        }
        "MUX2" | "MUX2_LUT5" | "MUX2_LUT6" | "MUX2_LUT7" | "MUX2_LUT8" => cell.multiplexer(["S0", "I1", "I0", "O"]),
        "INV" => cell.buffer("I", "O", true),
        "IBUF" | "OBUF" | "BUFG" => cell.buffer("I", "O", false),
        "TBUF" => cell.three_state("OEN", "O", None),
        "IOBUF" => cell.three_state("OEN", "IO", Some("O")),
        "GSR" => cell.tied("GSRI", ONE),
        "ALU" => adder(cell),
        kind @ ("RAM16S1" | "RAM16S2" | "RAM16S4" | "RAM16SDP1" | "RAM16SDP2" | "RAM16SDP4") => lut_ram(
            cell,
            kind[kind.len() - 1..].parse().ok()?,
            if kind.contains("DP") { ["WAD", "RAD"] } else { ["AD"; 2] },
        ),
        "SP" | "SPX9" | "DP" | "DPX9" | "DPB" | "DPX9B" | "SDP" | "SDPX9" | "SDPB" | "SDPX9B" | "pROM" | "pROMX9" => {
            block_ram(cell)
        }
        "MULT9X9" => multiplier(cell, 9),
        "MULT18X18" => multiplier(cell, 18),
        "MULT36X36" => multiplier(cell, 36),
        _ => return stored_bit(cell),
    }
    Some(())
}

/// Such as DFFNRE or DLC: N for the falling edge, a letter for the reset, and E for an enable.
fn stored_bit(cell: &mut Model) -> Option<()> {
    let letters = cell.kind().strip_prefix("DFF").or(cell.kind().strip_prefix("DL"))?;
    let (is_latch, reset) = (cell.kind().starts_with("DL"), letters.strip_prefix('N').unwrap_or(letters));
    let (pin, is_asynchronous, value) = match reset.strip_suffix('E').unwrap_or(reset) {
        "" => ("", true, ZERO),
        "C" => ("CLEAR", true, ZERO),
        "P" => ("PRESET", true, ONE),
        "R" if !is_latch => ("RESET", false, ZERO),
        "S" if !is_latch => ("SET", false, ONE),
        _ => return None,
    };
    let enable = if letters.ends_with('E') { cell.input("CE") } else { ONE };
    let ([clock, d], reset, initial) =
        (cell.each(["CLK", "D"]), cell.input_or(pin, ZERO), cell.bits("INIT", 1, value)[0]);
    let mut clocking = Clocking::new(cell.inverted_if(letters.starts_with('N'), clock), enable);
    *if is_asynchronous { &mut clocking.asynchronous_reset } else { &mut clocking.reset } = reset;
    match is_latch {
        true => cell.latch_with_reset([clocking.clock, enable, reset], [initial, value]),
        false => cell.flip_flop(d, clocking, [initial, value]),
    }
    Some(())
}

fn adder(cell: &mut Model) {
    let [a, b, is_up, carry] = cell.each(["I0", "I1", "I3", "CIN"]);
    let (differ, is_down) = (cell.xor(a, b), cell.not(is_up));
    let agree = cell.not(differ);
    let (passes, generated) = match cell.number("ALU_MODE", &[0, 1, 2, 3, 4, 5, 6, 7, 8]) {
        0 => (differ, a),
        1 | 4 => (agree, a),
        2 => (cell.xor(differ, is_down), a),
        3 => (agree, ONE),
        5 => (agree, b),
        6 => (a, ZERO),
        7 => (cell.not(a), ONE),
        _ => (cell.xor(a, is_down), a),
    };
    let (sum, carry) = (cell.xor(passes, carry), cell.mux(passes, carry, generated));
    cell.output("SUM", sum);
    cell.output("COUT", carry);
}

fn lut_ram(cell: &mut Model, width: usize, addresses: [&str; 2]) {
    let columns: Vec<Word> = (0..width).map(|column| cell.bits(&format!("INIT_{column}"), 16, ZERO)).collect();
    let contents: Word = (0..16 * width).map(|place| columns[place % width][place / width]).collect();
    let [written, read] = addresses.map(|pin| cell.inputs(pin, 4));
    let write = Write::whole(cell.each(["CLK", "WRE"]), &written, cell.inputs("DI", width));
    cell.lut_ram("", &contents, write, &[(&read, "DO")]);
}

fn block_ram(cell: &mut Model) {
    let kind = cell.kind();
    let byte = if kind.contains("X9") { 9 } else { 8 };
    let contents = cell.contents("INIT_RAM_", 64, 32 * byte);
    let is_asynchronous = cell.mode("RESET_MODE", &["SYNC", "ASYNC"]) == "ASYNC";
    let (is_true_dual, is_semi_dual) = (kind.starts_with("DP"), kind.starts_with("SDP"));
    let widest = if is_true_dual { 2 * byte } else { 4 * byte };
    let sides: &[(&str, &str)] = if is_true_dual || is_semi_dual { &[("A", "0"), ("B", "1")] } else { &[("", "")] };
    let port = |&(side, number): &(&str, &str)| {
        let pin = |name: &str| format!("{name}{side}");
        let numbered = |name: &str| if number.is_empty() { name.into() } else { format!("{name}_{number}") };
        // The two ports of a semi-dual RAM share the names of their data pins and modes.
        let (data_side, mode_number) = if is_true_dual { (side, number) } else { ("", "") };
        let (writes, reads) = (!kind.starts_with('p') && (!is_semi_dual || side == "A"), !is_semi_dual || side == "B");
        let narrow: &[usize] = if byte == 9 { &[] } else { &[1, 2, 4] };
        let width = cell.number(&numbered("BIT_WIDTH"), &[&[widest, byte, 2 * byte], narrow].concat());

        let (select, decode) = if kind.ends_with('B') {
            (pin("BLKSEL"), numbered("BLK_SEL"))
        } else {
            ("BLKSEL".into(), "BLK_SEL".into())
        };
        let (select, decode) = (cell.inputs_or(&select, 3, ZERO), cell.bits(&decode, 3, ZERO));
        let number = decode.iter().rev().fold(0, |high, &bit| high << 1 | usize::from(bit == ONE));
        let ([clock, enable, reset], is_selected) =
            (["CLK", "CE", "RESET"].map(|name| cell.input(&pin(name))), cell.is(&select, number));
        let mut clocking = Clocking::new(clock, cell.and(enable, is_selected));
        *if is_asynchronous { &mut clocking.asynchronous_reset } else { &mut clocking.reset } = reset;

        let mut port = Port::new(&format!("DO{data_side}"), clocking, cell.inputs(&pin("AD"), 14));
        let is_writing = cell.input_or(&pin("WRE"), level(is_semi_dual && writes));
        if writes {
            port.data = cell.inputs(&format!("DI{data_side}"), widest)[..width].to_vec();
            let bytes = if width < 16 { vec![ONE] } else { port.address[..width / byte].to_vec() };
            port.write_enables = bytes.into_iter().map(|byte| cell.and(is_writing, byte)).collect();
        }
        if reads {
            port.targets = cell.targets(&port.name, widest)[..width].to_vec();
            let modes = [AfterWrite::NoChangeWhile(is_writing), AfterWrite::New, AfterWrite::Old];
            port.after_write = modes[cell.number(&format!("WRITE_MODE{mode_number}"), &[0, 1, 2])];
            let enable = cell.input(&format!("OCE{data_side}"));
            port.pipeline = cell.is_set(&format!("READ_MODE{mode_number}")).then_some(Clocking { enable, ..clocking });
        }
        port
    };
    let ports: Vec<Port> = sides.iter().map(port).collect();
    cell.block_ram(&contents, &ports);
}

/// Without its registers.
fn multiplier(cell: &mut Model, width: usize) {
    for register in ["AREG", "BREG", "OUT_REG", "OUT0_REG", "OUT1_REG", "PIPE_REG", "ASIGN_REG", "BSIGN_REG"] {
        cell.number(register, &[0]);
    }
    ["ASEL", "BSEL"].into_iter().for_each(|pin| cell.tied(pin, ZERO));
    let ([a, b], signs) = (["A", "B"].map(|pin| cell.inputs(pin, width)), cell.each(["ASIGN", "BSIGN"]));
    let product = cell.product([(&a, signs[0]), (&b, signs[1])]);
    cell.outputs("DOUT", &product);
    cell.unused(&[("SOA", width), ("SOB", width)]);
    cell.ignore("SIA SIB CE CLK RESET SOA_REG MULT_RESET_MODE");
}
