//! Memories as registers.

use super::singles::place;
use crate::dataflow::{Bit, Dataflow, Gate, Memory, Node, Operator};
use crate::error::{Result, refuse, shown};
use crate::numbers::grouped;

/// Three copies of this are more flip-flops than a small FPGA has.
const MOST_BITS: usize = 16_384;

/// Returns, by each memory's name, the bits that hold it now: word after word, and constants for a ROM.
pub fn memories_as_registers(design: &mut Dataflow) -> Result<Vec<(String, Vec<Bit>)>> {
    let (_, live) = design.live();
    let mut converted = Vec::new();
    for index in (0..live.len()).filter(|&index| live[index]) {
        let memory = design.memories[index].clone();
        let variable = design.variables[memory.variable].clone();
        let described = format!("{}the memory `{}`", place(&variable.source), shown(&variable.name));
        if memory.initial.len() > MOST_BITS {
            refuse!(
                "{described} has {} bits, and --memories flip-flops takes at most {} in one memory. Use --memories scrubbed",
                grouped(memory.initial.len() as u64),
                grouped(MOST_BITS as u64)
            );
        }
        if memory.writes.iter().any(|port| port.clock != memory.writes[0].clock) {
            refuse!(
                "{described} is written at more than one clock edge, and a flip-flop has only one. Use --memories voted"
            );
        }
        let words: Vec<Vec<Bit>> = (0..memory.words).map(|word| add_word(design, &memory, word)).collect();
        for read in design.operations.clone().into_iter().filter(|read| read.operator == Operator::Read(index)) {
            let word = selected(design, &words, &read.operands[0], -i128::from(memory.first), read.owner);
            let results = read.results.into_iter().zip(word);
            results.for_each(|(result, bit)| {
                result.into_iter().for_each(|result| design.replace(result, Node::Same(bit)))
            });
        }
        converted.push((variable.name, words.concat()));
    }
    design.skip_names();
    Ok(converted)
}

fn add_word(design: &mut Dataflow, memory: &Memory, word: usize) -> Vec<Bit> {
    let (width, address) = (design.variables[memory.variable].width, memory.first + word as u64);
    let initial = &memory.initial[word * width..][..width];
    let Some(clock) = memory.writes.first().map(|port| port.clock) else {
        return initial.iter().map(|&bit| Bit::constant(bit == Some(true))).collect();
    };
    let variable = design.variable_beside(memory.variable, &format!("[{address}]"), width);
    let owner = design.owner_for(variable);
    let are_chosen: Vec<Bit> = memory.writes.iter().map(|port| design.equals(&port.address, address, owner)).collect();
    let add = |place: usize| {
        let flop = design.add_flop(clock, variable, place);
        let mut next = design.flops[flop].q;
        for (port, &is_chosen) in memory.writes.iter().zip(&are_chosen) {
            let is_written = design.gate(Gate::And, &[is_chosen, port.enables[place]], owner);
            next = design.gate(Gate::Mux, &[is_written, port.data[place], next], owner);
        }
        design.store(flop, next);
        design.flops[flop].initial = initial[place];
        design.flops[flop].q
    };
    (0..width).map(add).collect()
}

/// The word with the index `base` plus `address`, or 0.
fn selected(design: &mut Dataflow, words: &[Vec<Bit>], address: &[Bit], base: i128, owner: usize) -> Vec<Bit> {
    if base >= words.len() as i128 || base + (1 << address.len()) <= 0 {
        return vec![Bit::ZERO; words[0].len()];
    }
    let Some((&top, rest)) = address.split_last() else { return words[base as usize].clone() };
    let [low, high] = [0, 1 << rest.len()].map(|half| selected(design, words, rest, base + half, owner));
    design.choose(top, &high, &low, owner)
}
