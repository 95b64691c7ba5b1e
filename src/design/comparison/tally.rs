//! Runs the gates beside what a simulator gave, and decides which mismatches count.
//!
//! A simulator treats `x` by the word and the gates by the bit, so state that is `x` excuses some:
//! - An `x` from the source counts once all state behind the output has been definite for a while.
//! - A wrong 0 or 1 counts unless a register behind the output has been partly `x` since then.

use indexmap::IndexMap;

use super::inputs::places;
use super::outcome::Symptom;
use super::presets::Preset;
use super::simulator::Played;
use crate::design::import::{DRIVEN_VALUE, ENABLE};
use crate::gates::{Bus, Cell, Net, Schematic};
use crate::sim::{Level, Levels};

/// For how many steps an `x` may linger in the source's pipelines when the gates have none left.
const GRACE: usize = 16;

#[derive(Default)]
pub(super) struct Tally {
    /// Each output's first difference with its step, the earliest first; and last a stop.
    pub differences: Vec<(usize, Symptom)>,
    /// A mismatch that unknown state may explain.
    pub doubt: Option<String>,
    /// For each output, how often a bit that is no constant was definite on both sides; None if it has no such bit.
    pub compared: Vec<Option<usize>>,
    /// How often a bit was not.
    pub unknown: usize,
}

/// The state behind one output.
struct Behind {
    words: Vec<usize>,
    /// The first step from which all of it has been definite for long enough.
    trusted_from: usize,
    was_partly_unknown: bool,
    has_differed: bool,
}

/// The first of `steps` only brings the clocks to rest, and is not compared.
pub(super) fn tally(schematic: &Schematic, steps: &[Vec<Level>], presets: &[Preset], played: &Played) -> Tally {
    let mut named: IndexMap<&str, Vec<Net>> = IndexMap::new();
    schematic.registers.iter().for_each(|register| named.entry(&register.origin.name).or_default().push(register.q));
    let reads = schematic.memories.iter().flat_map(|memory| &memory.reads).map(|port| port.data.clone());
    let words: Vec<Vec<Net>> = named.into_values().chain(reads).collect();
    let (outputs, feeders) = (&schematic.logic.outputs, feeders(schematic));
    let mut behind: Vec<Behind> = outputs.iter().map(|bus| Behind::new(schematic, &feeders, &words, bus)).collect();
    let varies = |bus: &Bus| !bus.name.ends_with(ENABLE) && bus.bits.iter().any(|net| net.as_constant().is_none());
    let pads: Vec<Pad> = outputs.iter().map(|bus| Pad::of(schematic, bus)).collect();
    let mut tally =
        Tally { compared: outputs.iter().map(|bus| varies(bus).then_some(0)).collect(), ..Tally::default() };
    let ranges: Vec<_> = places(outputs).map(|port| port.1).collect();

    let mut levels = Levels::new(schematic, None).with_edges_at_power_up();
    levels.settle();
    for (number, step) in steps.iter().enumerate() {
        presets.iter().filter(|_| number == 1).for_each(|preset| preset.apply(&mut levels));
        let Some(seen) = played.outputs.get(number) else { break };
        schematic.logic.input_nets().zip(step).for_each(|(net, &level)| levels.set(net, level));
        levels.settle();
        let unknown_bits = |word: &Vec<Net>| word.iter().filter(|&&net| levels.get(net).is_none()).count();
        let unknown: Vec<usize> = words.iter().map(unknown_bits).collect();
        for (port, (bus, behind)) in outputs.iter().zip(&mut behind).enumerate().filter(|_| number > 0) {
            for &word in behind.words.iter().filter(|&&word| unknown[word] > 0) {
                behind.trusted_from = number + GRACE;
                behind.was_partly_unknown |= unknown[word] < words[word].len();
            }
            let is_trusted = number >= behind.trusted_from;
            behind.was_partly_unknown &= !is_trusted;
            let (source, mut differs) = (&seen[ranges[port].clone()], false);
            let gates = pads[port].levels(bus, &levels);
            for ((&net, &source), &gates) in bus.bits.iter().zip(source).zip(&gates) {
                match (gates, source) {
                    (None, _) if pads[port].enables.is_some() || bus.name.ends_with(ENABLE) => {}
                    (Some(gates), Some(source)) if gates == source => {
                        let count = tally.compared[port].as_mut().filter(|_| net.as_constant().is_none());
                        count.into_iter().for_each(|count| *count += 1);
                    }
                    (Some(_), Some(_)) if behind.was_partly_unknown => {
                        tally.doubt.get_or_insert_with(|| format!("they differ on {}", bus.name));
                    }
                    (Some(_), _) if is_trusted || source.is_some() => differs = true,
                    _ => tally.unknown += 1,
                }
            }
            if differs && !std::mem::replace(&mut behind.has_differed, true) {
                tally
                    .differences
                    .push((number, Symptom::Value { port: bus.name.clone(), source: source.into(), gates }));
            }
        }
    }
    match &played.stop {
        Some(message) if words.iter().flatten().any(|&net| levels.get(net).is_none()) => {
            tally.doubt = Some(format!("the simulation stops with \"{message}\""));
        }
        Some(message) => tally.differences.push((played.outputs.len(), Symptom::Stop(message.clone()))),
        None => {}
    }
    tally
}

/// What decides the level of an output that is driven only at times.
struct Pad<'a> {
    enables: Option<&'a Bus>,
    /// What an `inout` port is pulled to meanwhile.
    outside: Option<&'a Bus>,
}

impl<'a> Pad<'a> {
    fn of(schematic: &'a Schematic, output: &Bus) -> Self {
        let inout = output.name.strip_suffix(DRIVEN_VALUE);
        let enables = schematic.logic.port(&format!("{}{ENABLE}", inout.unwrap_or(&output.name)));
        Self { enables, outside: inout.and_then(|name| schematic.logic.port(name)) }
    }

    /// What a simulator should show. It has no port for an enable.
    fn levels(&self, output: &Bus, levels: &Levels) -> Vec<Level> {
        let level = |place: usize| match self.enables.map_or(Some(true), |bus| levels.get(bus.bits[place]))? {
            _ if output.name.ends_with(ENABLE) => None,
            true => levels.get(output.bits[place]),
            false => levels.get(self.outside?.bits[place]),
        };
        (0..output.bits.len()).map(level).collect()
    }
}

impl Behind {
    fn new(schematic: &Schematic, feeders: &[Vec<Net>], words: &[Vec<Net>], output: &Bus) -> Self {
        let (mut is_reached, mut pending) = (vec![false; feeders.len()], output.bits.clone());
        pending.extend(Pad::of(schematic, output).enables.iter().flat_map(|bus| &bus.bits));
        while let Some(net) = pending.pop() {
            if !std::mem::replace(&mut is_reached[net.index()], true) {
                match schematic.logic.cell(net) {
                    Cell::Gate(_, operands) => pending.extend(operands),
                    _ => pending.extend(&feeders[net.index()]),
                }
            }
        }
        let words: Vec<usize> =
            (0..words.len()).filter(|&word| words[word].iter().any(|net| is_reached[net.index()])).collect();
        let trusted_from = if words.is_empty() { 0 } else { GRACE };
        Self { words, trusted_from, was_partly_unknown: false, has_differed: false }
    }
}

/// For each net that comes from a register or a memory, the nets that decide its value.
fn feeders(schematic: &Schematic) -> Vec<Vec<Net>> {
    let mut feeders = vec![Vec::new(); schematic.logic.net_count()];
    for register in &schematic.registers {
        let clocked = register.clocked.into_iter().flat_map(|(edge, d)| [edge.clock, d]);
        feeders[register.q.index()] =
            clocked.chain(register.load.into_iter().flat_map(|load| [load.when, load.value])).collect();
    }
    for memory in &schematic.memories {
        let written = memory
            .writes
            .iter()
            .flat_map(|port| [&[port.edge.clock][..], &port.address, &port.data, &port.enables].concat());
        let written: Vec<Net> = written.collect();
        for port in &memory.reads {
            port.data.iter().for_each(|net| feeders[net.index()] = vec![port.data[0]]);
            feeders[port.data[0].index()] = [&port.address[..], &written].concat();
        }
    }
    feeders
}
