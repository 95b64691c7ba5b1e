//! The block RAM and the distributed RAM of AMD (Xilinx) 7 series and UltraScale.

use super::block_ram::{AfterWrite, Port};
use super::builder::{Clocking, Values, Word, ZERO};
use super::memory::Write;
use super::model::Model;

pub fn model(cell: &mut Model) -> Option<()> {
    match cell.kind() {
        "RAMB18E1" | "RAMB18E2" => block_ram(cell, 2),
        "RAMB36E1" | "RAMB36E2" => block_ram(cell, 4),
        "RAM32M" => multi_port(cell, "ABCD", 2),
        "RAM64M" => multi_port(cell, "ABCD", 1),
        "RAM32M16" => multi_port(cell, "ABCDEFGH", 2),
        "RAM64M8" => multi_port(cell, "ABCDEFGH", 1),
        kind => {
            let (words, ports) = kind.strip_prefix("RAM")?.split_once("X1")?;
            let address_bits = 4 + ["16", "32", "64", "128", "256", "512"].iter().position(|&own| own == words)?;
            ["S", "D"].contains(&ports).then(|| one_bit_wide(cell, address_bits, ports == "D"))?;
        }
    }
    Some(())
}

fn one_bit_wide(cell: &mut Model, address_bits: usize, is_dual: bool) {
    let (address, contents) = (cell.inputs("A", address_bits), cell.bits("INIT", 1 << address_bits, ZERO));
    let write = Write::whole(cell.each(["WCLK", "WE"]), &address, cell.inputs("D", 1));
    if is_dual {
        let second = cell.inputs("DPRA", address_bits);
        cell.lut_ram("", &contents, write, &[(&address, "SPO"), (&second, "DPO")]);
    } else {
        cell.lut_ram("", &contents, write, &[(&address, "O")]);
    }
}

/// Each letter is a memory of its own, and all are written at the address of the last.
fn multi_port(cell: &mut Model, letters: &str, width: usize) {
    let written = cell.inputs(&format!("ADDR{}", &letters[letters.len() - 1..]), 7 - width);
    let controls = cell.each(["WCLK", "WE"]);
    for letter in letters.chars() {
        let write = Write::whole(controls, &written, cell.inputs(&format!("DI{letter}"), width));
        let (contents, read) =
            (cell.bits(&format!("INIT_{letter}"), 64, ZERO), cell.inputs(&format!("ADDR{letter}"), 7 - width));
        cell.lut_ram(&letter.to_string(), &contents, write, &[(&read, &format!("DO{letter}"))]);
    }
}

/// Each byte followed by its parity bit.
fn with_parity<T: Clone>(data: &[T], parity: &[T]) -> Vec<T> {
    data.chunks(8).zip(parity.chunks(1)).flat_map(|(byte, parity)| [byte, parity].concat()).collect()
}

/// `bytes` is the width of one port's pins. At twice that, port A reads and port B writes, each on the pins of both.
fn block_ram(cell: &mut Model, bytes: usize) {
    let is_ultrascale = cell.kind().ends_with('2');
    let contents = with_parity(&cell.contents("INIT_", 32 * bytes, 256), &cell.contents("INITP_", 4 * bytes, 256));
    let [input, output] = if is_ultrascale { ["DIN", "DOUT"] } else { ["DI", "DO"] };
    let pins =
        |stem: &str, side: &str| [(format!("{stem}{side}{stem}"), 8 * bytes), (format!("{stem}P{side}{stem}P"), bytes)];
    let data = ["A", "B"].map(|side| {
        let [data, parity] = pins(input, side).map(|(pin, width)| cell.inputs(&pin, width));
        with_parity(&data, &parity)
    });
    let targets = ["A", "B"].map(|side| {
        let [data, parity] = pins(output, side).map(|(pin, width)| cell.targets(&pin, width));
        with_parity(&data, &parity)
    });
    let widths: Vec<usize> = [0, 1, 2, 4, 9, 18, 36, 72].into_iter().filter(|&width| width <= 18 * bytes).collect();
    let mut ports = Vec::new();
    for (index, side) in ["A", "B"].into_iter().enumerate() {
        let [read, written] = ["READ", "WRITE"].map(|way| cell.number(&format!("{way}_WIDTH_{side}"), &widths));
        let mut port = controlled(cell, side, 13 + bytes / 2);
        let enables =
            if side == "A" { cell.inputs_or("WEA", 2 * bytes, ZERO) } else { cell.inputs_or("WEBWE", 2 * bytes, ZERO) };
        port.write_enables = enables[..written.div_ceil(9)].to_vec();
        port.data = if written > 9 * bytes { data.concat() } else { data[index][..written].to_vec() };
        port.targets = if read > 9 * bytes { targets.concat() } else { targets[index][..read].to_vec() };
        let [initial, reset] = ["INIT", "SRVAL"].map(|name| match read > 9 * bytes {
            true => ["A", "B"].map(|half| register_value(cell, &format!("{name}_{half}"), read / 2)).concat(),
            false => register_value(cell, &format!("{name}_{side}"), read),
        });
        port.values = Values { initial, reset };
        let default = if is_ultrascale { "NO_CHANGE" } else { "WRITE_FIRST" };
        port.after_write =
            match cell.mode(&format!("WRITE_MODE_{side}"), &[default, "WRITE_FIRST", "READ_FIRST", "NO_CHANGE"]) {
                "WRITE_FIRST" => AfterWrite::New,
                "READ_FIRST" => AfterWrite::Old,
                _ => AfterWrite::NoChangeWhile(cell.any(&port.write_enables)),
            };
        ports.push(port);
    }
    if ports[0].targets.len() > 9 * bytes {
        ports[1].targets.clear();
    }
    plain_modes_only(cell);
    cell.block_ram(&contents, &ports);
}

/// A port with its clock, enables and resets.
fn controlled(cell: &mut Model, side: &str, address_bits: usize) -> Port {
    let pins = match side {
        "A" => ["CLKARDCLK", "ENARDEN", "RSTRAMARSTRAM", "REGCEAREGCE", "RSTREGARSTREG", "ADDRARDADDR"],
        _ => ["CLKBWRCLK", "ENBWREN", "RSTRAMB", "REGCEB", "RSTREGB", "ADDRBWRADDR"],
    };
    let [clock, enable, gated_reset, second_enable, second_reset, _] = cell.each(pins);
    let clocking = Clocking { gated_reset, ..Clocking::new(clock, enable) };
    let mut port = Port::new(&format!("DO{side}"), clocking, cell.inputs(pins[5], address_bits));
    let mut second = Clocking::new(clock, second_enable);
    match cell.mode(&format!("RSTREG_PRIORITY_{side}"), &["RSTREG", "REGCE"]) {
        "RSTREG" => second.reset = second_reset,
        _ => second.gated_reset = second_reset,
    }
    let default = cell.kind().ends_with('2').into();
    port.pipeline = (cell.number(&format!("DO{side}_REG"), &[default, 0, 1]) == 1).then_some(second);
    port
}

/// The parameter has the parity bits above all the data.
fn register_value(cell: &mut Model, name: &str, width: usize) -> Word {
    let bits = cell.bits(name, width, ZERO);
    let (data, parity) = bits.split_at(width - width / 9);
    if parity.is_empty() { bits } else { with_parity(data, parity) }
}

/// No cascade, error correction, address latch or sleep.
fn plain_modes_only(cell: &mut Model) {
    for name in ["RAM_EXTENSION_A", "RAM_EXTENSION_B", "CASCADE_ORDER_A", "CASCADE_ORDER_B", "INIT_FILE"] {
        cell.mode(name, &["NONE"]);
    }
    for name in
        ["EN_ECC_READ", "EN_ECC_WRITE", "EN_ECC_PIPE", "ENADDRENA", "ENADDRENB", "RDADDRCHANGEA", "RDADDRCHANGEB"]
    {
        cell.mode(name, &["FALSE"]);
    }
    cell.mode("RAM_MODE", &["TDP", "SDP"]);
    cell.tied("SLEEP", ZERO);
    cell.unused(&[("CASCADEOUTA", 1), ("CASCADEOUTB", 1), ("CASOUTDBITERR", 1), ("CASOUTSBITERR", 1)]);
    cell.unused(&[("CASDOUTA", 32), ("CASDOUTB", 32), ("CASDOUTPA", 4), ("CASDOUTPB", 4)]);
    cell.unused(&[("SBITERR", 1), ("DBITERR", 1), ("ECCPARITY", 8), ("RDADDRECC", 9)]);
    cell.ignore(
        "CAS* INJECT* ECCPIPECE ADDRENA ADDRENB SIM_* RDADDR_COLLISION_HWCONFIG CLOCK_DOMAINS SLEEP_ASYNC INIT_A INIT_B SRVAL_*",
    );
}
