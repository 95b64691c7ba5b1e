//! Lattice ECP5: the cells of Yosys and of Diamond, and the logic cells that Radiant has for Nexus.

use super::block_ram::{AfterWrite, Port};
use super::builder::{Clocking, ONE, UNKNOWN, Word, ZERO, level};
use super::memory::Write;
use super::model::Model;
use crate::design::import::{Bit, Cell};

pub fn model(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        "PFUMX" => cell.multiplexer(["C0", "ALUT", "BLUT", "Z"]),
        "L6MUX21" | "MUX21" => cell.multiplexer(["SD", "D1", "D0", "Z"]),
        "WIDEFN9" => {
            let ([low, high], select) = ([0, 1].map(|half| half_table(cell, half, 4)), cell.input("SEL"));
            let bit = cell.mux(select, high, low);
            cell.output("Z", bit);
        }
        "CCU2C" => carry(cell, ["INJECT1_0", "INJECT1_1"], 2),
        "CCU2" => carry(cell, ["INJECT"; 2], 3),
        "TRELLIS_FF" => trellis_flip_flop(cell),
        "TRELLIS_IO" => match cell.mode("DIR", &["INPUT", "OUTPUT", "BIDIR"]) {
            "INPUT" => {
                cell.ignore("I T");
                cell.buffer("B", "O", false);
            }
            _ => cell.three_state("T", "B", Some("O")),
        },
        "OBZ" => cell.three_state("T", "O", None),
        "BB" => cell.three_state("T", "B", Some("O")),
        "TRELLIS_DPR16X4" | "DPR16X4C" | "DPR16X4" => {
            let controls = [selected(cell, "WCK", "WCK"), selected(cell, "WRE", "WRE")];
            let write = Write::whole(controls, &cell.inputs("WAD", 4), cell.inputs("DI", 4));
            let (contents, address) = (cell.bits("INITVAL", 64, ZERO), cell.inputs("RAD", 4));
            cell.ignore("GSR");
            cell.lut_ram("", &contents, write, &[(&address, "DO")]);
        }
        "DP16KD" => block_ram(cell),
        "MULT18X18D" => multiplier(cell),
        "GSR" => {
            if cell.global_reset != ZERO {
                cell.mode("SYNCMODE", &["ASYNC"]);
            }
            // Its effect is in the models of the cells that it resets.
            cell.ignore("GSR GSR_N CLK SYNCMODE");
        }
        "TSALL" => cell.tied("TSALL", ZERO),
        _ => return named_flip_flop(cell).or_else(|| common(cell)),
    }
    Some(())
}

/// What Lattice's tools use for all its families.
pub fn common(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        "LUT4" => {
            let inputs = cell.each(["A", "B", "C", "D"]);
            cell.table(&inputs, "INIT", "Z");
        }
        "INV" => cell.buffer("A", "Z", true),
        "IB" | "OB" => cell.buffer("I", "O", false),
        "PUR" => {
            ["PUR", "PUR_N"].into_iter().for_each(|pin| cell.tied(pin, ONE));
            cell.ignore("RST_PULSE");
        }
        _ => return None,
    }
    Some(())
}

/// It is active low.
pub fn global_reset_pin(cell: &Cell) -> Option<Bit> {
    ["GSR", "GSR_N"].iter().find_map(|pin| cell.connections.get(*pin).filter(|_| cell.kind == "GSR")?.first().copied())
}

fn global_reset(cell: &mut Model) -> Bit {
    if cell.mode("GSR", &["ENABLED", "AUTO", "DISABLED"]) == "DISABLED" { ZERO } else { cell.global_reset }
}

/// A pin, after the multiplexer that a parameter sets.
fn selected(cell: &mut Model, pin: &str, default: &str) -> Bit {
    let input = cell.input(pin);
    match cell.mode(&format!("{pin}MUX"), &[default, pin, "INV", "0", "1"]) {
        constant @ ("0" | "1") => level(constant == "1"),
        mode => cell.inverted_if(mode == "INV", input),
    }
}

/// One of a cell's two tables, on the first `inputs` of its pins.
fn half_table(cell: &mut Model, half: usize, inputs: usize) -> Bit {
    let pins = ["A", "B", "C", "D"].map(|pin| cell.input(&format!("{pin}{half}")));
    let table = cell.bits(&format!("INIT{half}"), 16, ZERO);
    cell.lut(&pins[..inputs], &table)
}

fn carry(cell: &mut Model, inject: [&str; 2], generating_inputs: usize) {
    // A chain starts with a half that does not pass on its carry, whose input is then left open.
    let mut carry = cell.input_or("CIN", UNKNOWN);
    for (half, inject) in inject.into_iter().enumerate() {
        let is_adding = level(cell.mode(inject, &["YES", "NO"]) == "NO");
        let [passes, generated] = [4, generating_inputs].map(|inputs| half_table(cell, half, inputs));
        let [added, generated] = [carry, generated].map(|bit| cell.and(is_adding, bit));
        let sum = cell.xor(passes, added);
        cell.output(&format!("S{half}"), sum);
        carry = cell.mux(passes, carry, generated);
    }
    cell.output("COUT", carry);
}

fn flip_flop(cell: &mut Model, [d, clock, enable, reset]: [Bit; 4], is_asynchronous: bool, is_set: bool) {
    let mut clocking = Clocking::new(clock, enable);
    *if is_asynchronous { &mut clocking.asynchronous_reset } else { &mut clocking.reset } = reset;
    let global = global_reset(cell);
    clocking.asynchronous_reset = cell.or(clocking.asynchronous_reset, global);
    cell.flip_flop(d, clocking, [level(is_set); 2]);
}

fn trellis_flip_flop(cell: &mut Model) {
    let pins =
        [cell.input("DI"), selected(cell, "CLK", "CLK"), selected(cell, "CE", "1"), selected(cell, "LSR", "LSR")];
    let is_asynchronous = cell.mode("SRMODE", &["LSR_OVER_CE", "ASYNC"]) == "ASYNC";
    let is_set = cell.mode("REGSET", &["RESET", "SET"]) == "SET";
    cell.mode("LSRMODE", &["LSR"]);
    cell.ignore("M");
    flip_flop(cell, pins, is_asynchronous, is_set);
}

/// Such as FD1P3DX. The P is for an enable, and the last two letters tell the reset.
fn named_flip_flop(cell: &mut Model) -> Option<()> {
    let (series, ending) = cell.kind().split_at_checked(5)?;
    let (series, ending) = if ending.starts_with('3') { cell.kind().split_at_checked(6)? } else { (series, ending) };
    let (clock, enable) = match series {
        "FD1S3" => ("CK", ""),
        "FD1P3" | "IFD1P3" | "OFD1P3" => ("CK", "SP"),
        "IFS1P3" | "OFS1P3" => ("SCLK", "SP"),
        _ => return None,
    };
    let (reset, is_asynchronous, is_set) = match ending {
        "AX" => ("", true, false),
        "AY" => ("", true, true),
        "BX" => ("PD", true, true),
        "DX" => ("CD", true, false),
        "IX" => ("CD", false, false),
        "JX" => ("PD", false, true),
        _ => return None,
    };
    let pins = [cell.input("D"), cell.input(clock), cell.input_or(enable, ONE), cell.input_or(reset, ZERO)];
    flip_flop(cell, pins, is_asynchronous, is_set);
    Some(())
}

/// At a width of 36, port A writes and port B reads, each on the data pins of both.
fn block_ram(cell: &mut Model) {
    let contents: Word = cell.contents("INITVAL_", 64, 320).chunks(20).flat_map(|word| word[..18].to_vec()).collect();
    let data = [cell.inputs("DIA", 18), cell.inputs("DIB", 18)].concat();
    let targets = [cell.targets("DOA", 18), cell.targets("DOB", 18)].concat();
    let is_asynchronous = cell.mode("RESETMODE", &["SYNC", "ASYNC"]) == "ASYNC";
    let widths = ["A", "B"].map(|side| cell.number(&format!("DATA_WIDTH_{side}"), &[18, 1, 2, 4, 9, 36]));
    let mut ports = [("A", 0), ("B", 1)].map(|(side, index)| {
        let (pin, width) = (|name: &str| format!("{name}{side}"), widths[index]);
        let [clock, enable, reset, is_writing] =
            ["CLK", "CE", "RST", "WE"].map(|name| selected(cell, &pin(name), &pin(name)));
        let decoded = cell.bits(&pin("CSDECODE_"), 3, ZERO);
        decoded.into_iter().enumerate().for_each(|(place, to)| cell.tied(&format!("CS{side}{place}"), to));
        let mut clocking = Clocking { asynchronous_reset: global_reset(cell), ..Clocking::new(clock, enable) };
        match is_asynchronous {
            true => clocking.asynchronous_reset = cell.or(clocking.asynchronous_reset, reset),
            false => clocking.reset = reset,
        }
        let mut port = Port::new(&pin("DO"), clocking, cell.inputs(&pin("AD"), 14));
        let own = if width == 36 { 0..36 } else { 18 * index..18 * index + width };
        (port.data, port.targets) = (data[own.clone()].to_vec(), targets[own].to_vec());
        let is_allowed = cell.not(clocking.reset);
        let is_writing = cell.and(is_writing, is_allowed);
        let bytes = if width < 18 { vec![ONE] } else { port.address[..width / 9].to_vec() };
        port.write_enables = bytes.into_iter().map(|byte| cell.and(is_writing, byte)).collect();
        port.after_write = match cell.mode(&pin("WRITEMODE_"), &["NORMAL", "WRITETHROUGH", "READBEFOREWRITE"]) {
            "NORMAL" => AfterWrite::NoChangeWhile(is_writing),
            "WRITETHROUGH" => AfterWrite::New,
            _ => AfterWrite::Old,
        };
        let output_enable = selected(cell, &pin("OCE"), &pin("OCE"));
        if cell.mode(&pin("REGMODE_"), &["NOREG", "OUTREG"]) == "OUTREG" {
            if output_enable != enable {
                cell.refuse(format!(
                    "has an output register, which is modelled only with OCE{side} on the net of CE{side}"
                ));
            }
            port.pipeline = Some(clocking);
        }
        port
    });
    if widths.contains(&36) {
        ports[0].targets.clear();
        cell.tied("WEB", ZERO);
    }
    cell.ignore("ASYNC_RESET_RELEASE INIT_DATA");
    cell.block_ram(&contents, &ports);
}

/// Without its registers.
fn multiplier(cell: &mut Model) {
    for stage in ["INPUTA", "INPUTB", "INPUTC", "PIPELINE", "OUTPUT"] {
        cell.mode(&format!("REG_{stage}_CLK"), &["NONE"]);
    }
    for (name, only) in [("MULT_BYPASS", "DISABLED"), ("SOURCEB_MODE", "B_SHIFT"), ("HIGHSPEED_CLK", "NONE")] {
        cell.mode(name, &[only]);
    }
    ["SOURCEA", "SOURCEB"].into_iter().for_each(|pin| cell.tied(pin, ZERO));
    let ([a, b], signs) = (["A", "B"].map(|pin| cell.inputs(pin, 18)), cell.each(["SIGNEDA", "SIGNEDB"]));
    let product = cell.product([(&a, signs[0]), (&b, signs[1])]);
    cell.outputs("P", &product);
    cell.unused(&[("SROA", 18), ("SROB", 18), ("ROA", 18), ("ROB", 18), ("ROC", 18), ("SIGNEDP", 1)]);
    cell.ignore("C* SRI* RST* REG_*_CE REG_*_RST GSR RESETMODE");
}
