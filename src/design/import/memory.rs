//! Yosys's memories, as its front ends leave them: a cell for each port, and for each run of initial values.

use super::hierarchy::{DeclaredMemory, Module, source_in};
use super::pins::Placed;
use super::wiring::{Driver, ONE, UNKNOWN, Wire, WiredMemory, WiredWrite, Wiring, ZERO, below, check_size};
use crate::error::{Result, refuse};
use crate::gates::Origin;
use crate::numbers::grouped;

/// 2 MiB: more block RAM than most FPGAs have.
const MOST_BITS: u64 = 1 << 24;

pub fn is_part(kind: &str) -> bool {
    ["$memrd", "$memwr", "$meminit"].contains(&kind.trim_end_matches("_v2"))
}

/// `parts` are all such cells of one instance, whose other cells are wired already.
pub fn add_all(wiring: &mut Wiring, module: &Module, path: &str, mut parts: Vec<Placed>) -> Result<()> {
    // A later port wins, and so does a later initial value.
    parts.sort_by_key(|part| part.cell.number("PORTID").max(part.cell.number("PRIORITY")));
    let mut groups: indexmap::IndexMap<&str, Vec<Placed>> = indexmap::IndexMap::new();
    for part in parts {
        let name = part.cell.parameters.get("MEMID").and_then(|name| name.as_str()).unwrap_or_default();
        groups.entry(name.strip_prefix('\\').unwrap_or(name)).or_default().push(part);
    }
    for (name, parts) in groups {
        let Some(declared) = module.memories.get(name) else { return Err(parts[0].cell.unknown()) };
        let origin = Origin { name: below(path, name), source: source_in(&declared.attributes) };
        wiring.note_owner(path, || origin.source.clone());
        wiring.note_attributes(|| origin.name.clone(), &declared.attributes);
        add(wiring, declared, origin, &parts)?;
    }
    Ok(())
}

fn add(wiring: &mut Wiring, declared: &DeclaredMemory, origin: Origin, parts: &[Placed]) -> Result<()> {
    let &DeclaredMemory { width, size: words, start_offset, .. } = declared;
    if !(1..=MOST_BITS as usize).contains(&width.saturating_mul(words)) {
        refuse!(
            "the memory {origin} has {words} words of {width} bits; the limit is {} bits in one memory",
            grouped(MOST_BITS)
        );
    }
    let first = start_offset.max(0) as u64;
    let (initial, reads, writes) = (vec![None; width * words], Vec::new(), Vec::new());
    let mut memory = WiredMemory { origin, width, words, first, initial, reads, writes };
    for part in parts {
        let mut address = part.word("ADDR").to_vec();
        // Yosys can take such ports apart, and is asked to when a cell of its own is not known.
        if part.cell.number("WIDTH") != width as u64 || address.len() > 64 {
            return Err(part.cell.unknown());
        }
        if part.cell.kind.starts_with("$meminit") {
            initialise(wiring, &mut memory, start_offset.into(), part)?;
            continue;
        }
        // A negative index wraps round, as the address that carries it does.
        if start_offset < 0 {
            let lowest: Vec<Wire> =
                (0..address.len()).map(|place| (i64::from(start_offset) >> place & 1) as Wire).collect();
            address = wiring.difference(&address, &lowest);
        }
        match (part.cell.kind.starts_with("$memrd"), part.cell.is_set("CLK_ENABLE")) {
            (true, false) => add_read(wiring, &mut memory, address, part),
            (true, true) => return Err(part.cell.unknown()),
            (false, true) => memory.writes.push(WiredWrite {
                clock: wiring.at_level(part.pin("CLK"), part.cell.is_set("CLK_POLARITY")),
                address,
                data: (0..width).map(|place| part.bit("DATA", place)).collect(),
                enables: (0..width).map(|place| part.bit("EN", place)).collect(),
            }),
            (false, false) => refuse!(
                "the memory {} is written without a clock edge, which cannot be checked; write it in a clocked process",
                memory.origin
            ),
        }
        check_size(wiring.drivers.len() / 4)?;
    }
    let real =
        if declared.attributes.contains_key("nomem2reg") { Some(memory) } else { wiring.add_as_registers(memory) };
    wiring.memories.extend(real);
    Ok(())
}

fn add_read(wiring: &mut Wiring, memory: &mut WiredMemory, address: Vec<Wire>, part: &Placed) {
    let is_before = wiring.is_below(&address, memory.first.into());
    let is_within = wiring.is_below(&address, u128::from(memory.first) + memory.words as u128);
    let is_word = wiring.mux(is_before, ZERO, is_within);
    let data: Vec<Wire> = (0..memory.width).map(|_| wiring.wire()).collect();
    for (place, &stored) in data.iter().enumerate() {
        wiring.drive(stored, Driver::Read { memory: wiring.memories.len(), port: memory.reads.len() });
        let value = wiring.mux(is_word, stored, UNKNOWN);
        wiring.drive(part.bit("DATA", place), Driver::Buffer(value));
    }
    memory.reads.push([address, data]);
}

fn initialise(wiring: &Wiring, memory: &mut WiredMemory, lowest: i64, part: &Placed) -> Result<()> {
    let constants = |pin: &str| -> Result<Vec<Option<bool>>> {
        let constant = |&wire: &Wire| match wiring.behind_buffers(wire).1 {
            level @ (ZERO | ONE) => Ok(Some(level == ONE)),
            UNKNOWN => Ok(None),
            _ => refuse!("an initial value of the memory {} is not a constant; give it one, or none", memory.origin),
        };
        part.word(pin).iter().map(constant).collect()
    };
    let (address, data, enables) = (constants("ADDR")?, constants("DATA")?, constants("EN")?);
    let number = address.iter().rev().fold(0i128, |number, &bit| number << 1 | i128::from(bit == Some(true)));
    let first_word = (number - i128::from(lowest)).rem_euclid(1 << address.len().max(if lowest < 0 { 0 } else { 65 }));
    let start = usize::try_from(first_word).unwrap_or(usize::MAX).saturating_mul(memory.width);
    for (place, (bit, value)) in memory.initial.iter_mut().skip(start).zip(data).enumerate() {
        if enables.get(place % memory.width) != Some(&Some(false)) {
            *bit = value;
        }
    }
    Ok(())
}
