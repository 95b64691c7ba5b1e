//! Yosys's memory cell.

use super::pins::Placed;
use super::wiring::{Driver, UNKNOWN, Wire, WiredMemory, WiredWrite, Wiring, check_size};
use crate::error::{Result, refuse, shown};
use crate::gates::Origin;

pub const KIND: &str = "$mem_v2";
/// 2 MiB: more block RAM than most FPGAs have.
const MOST_BITS: u64 = 1 << 24;

pub fn add(wiring: &mut Wiring, placed: &Placed, origin: Origin) -> Result<()> {
    let cell = placed.cell;
    let is_any_set = |name: &str| cell.digits(name).contains(&Some(true));
    // Yosys can take such ports apart, and is asked to when a cell of its own is not known.
    if ["RD_CLK_ENABLE", "RD_WIDE_CONTINUATION", "WR_WIDE_CONTINUATION"].into_iter().any(is_any_set) {
        return Err(cell.unknown());
    }
    let [width, words, address_bits] = ["WIDTH", "SIZE", "ABITS"].map(|name| cell.number(name));
    let name = shown(&origin.name);
    if width == 0 || words == 0 || width.saturating_mul(words) > MOST_BITS || address_bits > 64 {
        refuse!("the memory `{name}` has {words} words of {width} bits; the limit is {MOST_BITS} bits in one memory");
    }
    let (width, words, address_bits) = (width as usize, words as usize, address_bits as usize);
    // A negative index wraps round, as the address that carries it does.
    let first = cell.number("OFFSET") as i32 as u64 & ((1u128 << address_bits) - 1) as u64;
    let (span, end) = (1u128 << address_bits, u128::from(first) + words as u128);
    let wraps = (cell.number("OFFSET") as i32) < 0 && end > span;
    let address = |wiring: &mut Wiring, pin: &str, port: usize| {
        let wires: Vec<Wire> = (0..address_bits).map(|place| placed.bit(pin, port * address_bits + place)).collect();
        let lowest: Vec<Wire> = (0..address_bits).map(|place| (first >> place & 1) as Wire).collect();
        if wraps { wiring.difference(&wires, &lowest) } else { wires }
    };
    let first_word = if wraps { 0 } else { first };

    let (index, mut reads) = (wiring.memories.len(), Vec::new());
    for (port, outputs) in placed.word("RD_DATA").chunks_exact(width).enumerate() {
        let address = address(wiring, "RD_ADDR", port);
        let is_before = wiring.is_below(&address, first_word.into());
        let is_within = wiring.is_below(&address, u128::from(first_word) + words as u128);
        let is_word = wiring.mux(is_before, 0, is_within);
        let data: Vec<Wire> = (0..width).map(|_| wiring.wire()).collect();
        for (&stored, &output) in data.iter().zip(outputs) {
            wiring.drive(stored, Driver::Read { memory: index, port });
            let value = wiring.mux(is_word, stored, UNKNOWN);
            wiring.drive(output, Driver::Buffer(value));
        }
        reads.push([address, data]);
        check_size(wiring.drivers.len() / 4)?;
    }
    let (is_clocked, is_rising, mut writes) =
        (cell.digits("WR_CLK_ENABLE"), cell.digits("WR_CLK_POLARITY"), Vec::new());
    for (port, data) in placed.word("WR_DATA").chunks_exact(width).enumerate() {
        if is_clocked.get(port) != Some(&Some(true)) {
            refuse!(
                "{origin}: the memory is written without a clock edge, which cannot be checked; write it in a clocked process"
            );
        }
        writes.push(WiredWrite {
            clock: wiring.at_level(placed.bit("WR_CLK", port), is_rising.get(port) == Some(&Some(true))),
            address: address(wiring, "WR_ADDR", port),
            data: data.to_vec(),
            enables: (0..width).map(|place| placed.bit("WR_EN", port * width + place)).collect(),
        });
    }
    let mut initial = cell.digits("INIT");
    initial.resize(width * words, None);
    wiring.memories.push(WiredMemory { origin, width, words, first: first_word, initial, reads, writes });
    Ok(())
}
