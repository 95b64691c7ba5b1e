//! AMD (Xilinx) 7 series and UltraScale: logic, flip-flops, shift registers and buffers.

use super::builder::{Clocking, ONE, Values, Word, ZERO};
use super::model::Model;
use super::{xilinx_dsp, xilinx_ram};

const ELECTRICAL: &str = "IOSTANDARD DRIVE SLEW CAPACITANCE IBUF_LOW_PWR IBUF_DELAY_VALUE IFD_DELAY_VALUE CCIO_EN \
    DIFF_TERM DQS_BIAS";

pub fn model(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        kind @ ("LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6") => {
            let inputs: Word = (0..kind[3..].parse().ok()?).map(|pin: usize| cell.input(&format!("I{pin}"))).collect();
            cell.table(&inputs, "INIT", "O");
        }
        "LUT6_2" => {
            let inputs = cell.inputs("I", 6);
            cell.table(&inputs, "INIT", "O6");
            cell.table(&inputs[..5], "INIT", "O5");
        }
        "INV" => cell.buffer("I", "O", true),
        "MUXF7" | "MUXF8" | "MUXF9" => cell.multiplexer(["S", "I1", "I0", "O"]),
        "MUXCY" => cell.multiplexer(["S", "CI", "DI", "O"]),
        "XORCY" => {
            let [carry, half] = cell.each(["CI", "LI"]);
            let sum = cell.xor(carry, half);
            cell.output("O", sum);
        }
        "CARRY4" => carry(cell, 4),
        "CARRY8" => carry(cell, 8),
        "FDRE" | "FDRE_1" => flip_flop(cell, "R"),
        "FDSE" | "FDSE_1" => flip_flop(cell, "S"),
        "FDCE" | "FDCE_1" => flip_flop(cell, "CLR"),
        "FDPE" | "FDPE_1" => flip_flop(cell, "PRE"),
        kind @ ("LDCE" | "LDPE") => {
            let (reset, value) = if kind == "LDCE" { ("CLR", ZERO) } else { ("PRE", ONE) };
            let (controls, initial) = (cell.each(["G", "GE", reset]), cell.bits("INIT", 1, value)[0]);
            cell.ignore("MSGON XON");
            cell.latch_with_reset(controls, [initial, value]);
        }
        "SRL16E" => shift_register(cell, 4, ""),
        "SRLC16E" => shift_register(cell, 4, "Q15"),
        "SRLC32E" => shift_register(cell, 5, "Q31"),
        "BUF" | "BUFG" | "BUFH" => cell.buffer("I", "O", false),
        "BUFGCE" | "BUFHCE" => {
            cell.tied("CE", ONE);
            cell.ignore("CE_TYPE INIT_OUT SIM_DEVICE STARTUP_SYNC");
            cell.buffer("I", "O", false);
        }
        "DSP48E1" => xilinx_dsp::model(cell),
        _ => return pad(cell).or_else(|| xilinx_ram::model(cell)),
    }
    Some(())
}

/// The two pins of a differential input are taken to be opposite.
fn pad(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        "IBUF" | "IBUFG" | "OBUF" => cell.buffer("I", "O", false),
        "IBUFDS" | "IBUFGDS" => {
            cell.buffer("I", "O", false);
            cell.ignore("IB");
        }
        "OBUFDS" => {
            cell.buffer("I", "O", false);
            cell.buffer("I", "OB", true);
        }
        "OBUFT" => cell.three_state("T", "O", None),
        "IOBUF" => cell.three_state("T", "IO", Some("O")),
        _ => return None,
    }
    cell.ignore(ELECTRICAL);
    Some(())
}

fn carry(cell: &mut Model, width: usize) {
    let (passes, generated) = (cell.inputs("S", width), cell.inputs("DI", width));
    let [chained, first, of_top_half] = ["CI", "CYINIT", "CI_TOP"].map(|pin| cell.input_or(pin, ZERO));
    let is_split = cell.mode("CARRY_TYPE", &["SINGLE_CY8", "DUAL_CY4"]) == "DUAL_CY4";
    let (mut carry, mut sums, mut carries) = (cell.or(chained, first), Word::new(), Word::new());
    for place in 0..width {
        let incoming = if is_split && place == 4 { of_top_half } else { carry };
        sums.push(cell.xor(passes[place], incoming));
        carry = cell.mux(passes[place], incoming, generated[place]);
        carries.push(carry);
    }
    cell.outputs("O", &sums);
    cell.outputs("CO", &carries);
}

fn flip_flop(cell: &mut Model, reset_pin: &str) {
    let [clock, enable, d, reset] = cell.each(["C", "CE", "D", reset_pin]);
    let is_falling = cell.kind().ends_with("_1");
    let mut clocking = Clocking::new(cell.inverted_if(is_falling, clock), enable);
    *if reset_pin.len() == 1 { &mut clocking.reset } else { &mut clocking.asynchronous_reset } = reset;
    let value = if ["S", "PRE"].contains(&reset_pin) { ONE } else { ZERO };
    let initial = cell.bits("INIT", 1, value)[0];
    cell.ignore("MSGON XON");
    cell.flip_flop(d, clocking, [initial, value]);
}

/// Each stage is a flip-flop.
fn shift_register(cell: &mut Model, address_bits: usize, last: &str) {
    let ([clock, enable, d], length) = (cell.each(["CLK", "CE", "D"]), 1 << address_bits);
    let (stages, values) =
        (cell.fresh(length), Values { initial: cell.bits("INIT", length, ZERO), reset: Word::new() });
    cell.store("stage", [&[&[d], &stages[..length - 1]].concat(), &stages], Clocking::new(clock, enable), &values);
    let address = cell.inputs("A", address_bits);
    let tap = cell.select(&address, &stages);
    cell.outputs("Q", &tap);
    cell.output(last, stages[length - 1]);
}
