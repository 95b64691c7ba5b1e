//! Lattice iCE40: the `SB_` cells of Yosys and iCEcube2, and the cells that Radiant has for UltraPlus.

use super::block_ram::Port;
use super::builder::{Clocking, ONE, UNKNOWN, Values, Word, ZERO, level, resized};
use super::memory::{Read, Write};
use super::model::Model;
use super::{ice40_dsp, lattice};
use crate::design::import::Bit;

pub fn model(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        "SB_LUT4" => {
            let inputs = cell.inputs_or("I", 4, ZERO);
            cell.table(&inputs, "LUT_INIT", "O");
        }
        "SB_CARRY" => {
            let [a, b, carry] = cell.each(["I0", "I1", "CI"]);
            let carry = cell.majority(a, b, carry);
            cell.output("CO", carry);
        }
        "SB_GB" => cell.buffer("USER_SIGNAL_TO_GLOBAL_BUFFER", "GLOBAL_BUFFER_OUTPUT", false),
        "SB_IO" => pad(cell),
        "SB_GB_IO" => {
            pad(cell);
            cell.buffer("PACKAGE_PIN", "GLOBAL_BUFFER_OUTPUT", false);
        }
        "SB_RAM40_4K" | "SB_RAM40_4KNR" | "SB_RAM40_4KNW" | "SB_RAM40_4KNRNW" | "EBR_B" => block_ram(cell),
        "SB_SPRAM256KA" => single_port_ram(cell),
        "SB_MAC16" => ice40_dsp::model(cell),
        "FA2" => two_adders(cell),
        "FD1P3XZ" => {
            let is_set = cell.mode("REGSET", &["RESET", "SET"]) == "SET";
            let is_asynchronous = cell.mode("SRMODE", &["CE_OVER_LSR", "ASYNC"]) == "ASYNC";
            flip_flop(cell, ["CK", "SP", "SR"], [false, is_asynchronous, is_set]);
        }
        "FD1P3BZ" => flip_flop(cell, ["CK", "SP", "PD"], [false, true, true]),
        "FD1P3DZ" => flip_flop(cell, ["CK", "SP", "CD"], [false, true, false]),
        "FD1P3IZ" => flip_flop(cell, ["CK", "SP", "CD"], [false, false, false]),
        "FD1P3JZ" => flip_flop(cell, ["CK", "SP", "PD"], [false, false, true]),
        "BB_B" => {
            let [enable, value] = cell.each(["T_N", "I"]);
            let driven = cell.driven_while(enable, value);
            cell.output("B", driven);
            cell.buffer("B", "O", false);
        }
        kind => {
            let Some(letters) = kind.strip_prefix("SB_DFF") else { return lattice::common(cell) };
            let reset = letters.strip_prefix('N').unwrap_or(letters);
            let reset = reset.strip_prefix('E').unwrap_or(reset);
            ["", "R", "S", "SR", "SS"].contains(&reset).then_some(())?;
            let pins = ["C", if letters.contains('E') { "E" } else { "" }, &reset[reset.len().saturating_sub(1)..]];
            flip_flop(cell, pins, [letters.starts_with('N'), reset.len() == 1, reset.ends_with('S')]);
        }
    }
    Some(())
}

fn flip_flop(cell: &mut Model, [clock, enable, reset]: [&str; 3], [is_falling, is_asynchronous, is_set]: [bool; 3]) {
    let ([clock, d], enable, reset) = (cell.each([clock, "D"]), cell.input_or(enable, ONE), cell.input_or(reset, ZERO));
    let mut clocking = Clocking::new(cell.inverted_if(is_falling, clock), enable);
    *if is_asynchronous { &mut clocking.asynchronous_reset } else { &mut clocking.gated_reset } = reset;
    cell.flip_flop(d, clocking, [ZERO, level(is_set)]);
}

fn two_adders(cell: &mut Model) {
    for half in 0..2 {
        let [a, b, c, d, carry] = ["A", "B", "C", "D", "CI"].map(|pin| cell.input_or(&format!("{pin}{half}"), ZERO));
        cell.table(&[a, b, c, d], &format!("INIT{half}"), &format!("S{half}"));
        let carry = cell.majority(b, c, carry);
        cell.output(&format!("CO{half}"), carry);
    }
}

/// At single data rate, and without the latch on its input.
fn pad(cell: &mut Model) {
    let pin_type = cell.bits("PIN_TYPE", 6, ZERO);
    let is = |place: usize| pin_type[place] == ONE;
    let (is_falling, enable) = (cell.is_set("NEG_TRIGGER"), cell.input_or("CLOCK_ENABLE", ONE));
    let mut registered = |part: &str, pin: &str, clock: &str, is_registered: bool| {
        let [d, clock] = cell.each([pin, clock]);
        let clocking = Clocking::new(cell.inverted_if(is_falling, clock), enable);
        let values = Values { initial: vec![UNKNOWN], ..Values::default() };
        if is_registered { cell.register(part, &[d], clocking, &values)[0] } else { d }
    };
    let input = registered("input", "PACKAGE_PIN", "INPUT_CLK", !is(0));
    let value = registered("output", "D_OUT_0", "OUTPUT_CLK", is(2));
    let is_on = registered("enable", "OUTPUT_ENABLE", "OUTPUT_CLK", is(4));
    cell.output("D_IN_0", input);
    if is(1) {
        cell.tied("LATCH_INPUT_VALUE", ZERO);
    }
    if is(4) || is(5) {
        if !is(2) && !is(3) {
            cell.refuse("has a PIN_TYPE with double data rate, which is not modelled");
        }
        let value = cell.inverted_if(is(2) && is(3), value);
        let driven = cell.driven_while(if is(5) { is_on } else { ONE }, value);
        cell.output("PACKAGE_PIN", driven);
    }
    cell.unused(&[("D_IN_1", 1)]);
    cell.ignore("PULLUP IO_STANDARD D_OUT_1 LATCH_INPUT_VALUE");
}

/// The cell interleaves the lanes of its narrow modes. Reversing the four bits of a column's number sets them side by side.
fn block_ram(cell: &mut Model) {
    let is_radiants = cell.kind() == "EBR_B";
    let reversed = |column: usize| usize::from((column as u8).reverse_bits() >> 4);
    let contents: Word = (0..16).flat_map(|index| cell.bits(&format!("INIT_{index:X}"), 256, ZERO)).collect();
    let contents: Word = (0..contents.len()).map(|place| contents[place & !15 | reversed(place & 15)]).collect();
    let [(mut read, read_pins), (mut write, write_pins)] =
        [("R", "READ_MODE"), ("W", "WRITE_MODE")].map(|(side, mode)| {
            let is_falling = cell.kind().contains(&format!("N{side}"));
            let clock = cell.input(&format!("{side}CLK{}", if is_falling { "N" } else { "" }));
            let enables = [cell.input_or(&format!("{side}CLKE"), ONE), cell.input_or(&format!("{side}E"), ZERO)];
            let clocking = Clocking::new(cell.inverted_if(is_falling, clock), cell.and(enables[0], enables[1]));
            let pins = cell.inputs(&format!("{side}ADDR"), 11);
            let address = [&[ZERO, pins[10], pins[9], pins[8]], &pins[..8]].concat();
            let mode = match is_radiants {
                true => 4 - cell.number(&format!("DATA_WIDTH_{side}"), &[2, 4, 8, 16]).ilog2() as usize,
                false => cell.number(mode, &[0, 1, 2, 3]),
            };
            let data_pins: Vec<usize> = (0..16 >> mode).map(|place| reversed(place) + [0, 0, 1, 3][mode]).collect();
            (Port::new(&format!("{side}DATA"), clocking, address), data_pins)
        });
    let (data, masks, targets) = (
        cell.inputs("WDATA", 16),
        cell.inputs_or(if is_radiants { "MASK_N" } else { "MASK" }, 16, ZERO),
        cell.targets("RDATA", 16),
    );
    write.data = write_pins.iter().map(|&pin| data[pin]).collect();
    write.write_enables =
        if write_pins.len() < 16 { vec![ONE] } else { write_pins.iter().map(|&pin| cell.not(masks[pin])).collect() };
    read.targets = read_pins.iter().map(|&pin| targets[pin]).collect();
    read.values.initial = vec![UNKNOWN; 16];
    let idle: Vec<Option<Bit>> = (0..16).filter(|pin| !read_pins.contains(pin)).map(|pin| targets[pin]).collect();
    cell.drive(&idle, &[ZERO; 16]);
    cell.mode("INIT_FILE", &["", "0"]);
    cell.block_ram(&contents, &[read, write]);
}

/// Its output is `x` after a write.
fn single_port_ram(cell: &mut Model) {
    [("STANDBY", ZERO), ("SLEEP", ZERO), ("POWEROFF", ONE)].into_iter().for_each(|(pin, to)| cell.tied(pin, to));
    let [clock, is_selected, is_writing] = cell.each(["CLOCK", "CHIPSELECT", "WREN"]);
    let (address, data, masks) = (cell.inputs("ADDRESS", 14), cell.inputs("DATAIN", 16), cell.inputs("MASKWREN", 4));
    let (targets, enable) = (cell.targets("DATAOUT", 16), cell.and(is_selected, is_writing));
    let enables = (0..16).map(|place| cell.and(enable, masks[place / 4])).collect();
    let read = Read { address: address.clone(), wanted: targets.iter().map(Option::is_some).collect(), sees: None };
    let stored = cell.memory("", &vec![UNKNOWN; 16 << 14], &[Write { clock, address, data, enables }], &[read]);
    let unknown = resized(&[], 16, UNKNOWN);
    let next = cell.choose(is_writing, &unknown, &stored[0]);
    let word = cell.register(
        "DATAOUT",
        &next,
        Clocking::new(clock, is_selected),
        &Values { initial: unknown, reset: Word::new() },
    );
    cell.drive(&targets, &word);
}
