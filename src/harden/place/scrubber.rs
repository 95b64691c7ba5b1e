//! Rewrites the words of a memory from their vote, one in each cycle in which the design does not write it.

use indexmap::IndexSet;

use super::placer::Placer;
use crate::dataflow::{Bit, Clock, Gate, Node, Operator, Write};
use crate::error::{Result, refuse, shown};
use crate::harden::singles::place;

const OTHER_WAYS: &str = "Use --memories voted, or for a small memory --memories flip-flops";

impl Placer<'_> {
    /// Returns its clock.
    pub fn add_scrubber(&mut self, memory: usize) -> Result<Clock> {
        let (clock, variable) = (self.scrubber_clock(memory)?, self.design.memories[memory].variable);
        let owner = self.design.owner_for(variable);
        let enables: Vec<Bit> =
            self.design.memories[memory].writes.iter().flat_map(|port| port.enables.clone()).collect();
        let is_written = self.design.any(&enables, owner);
        if is_written == Bit::ONE {
            refuse!(
                "{} is written in every cycle, which leaves none for a scrubber. {OTHER_WAYS}",
                self.described(memory)
            );
        }
        let (first, last, width) = {
            let memory = &self.design.memories[memory];
            (memory.first, memory.last(), memory.address_width())
        };
        // A block RAM has read nothing before its first edge. The address has no initial value, or it could not move into one.
        let (started_flop, started) = self.add_register(clock, variable, "_scrub_started", 1);
        self.design.store(started_flop[0], Bit::ONE);
        self.design.flops[started_flop[0]].initial = Some(false);
        let (address_flops, address) = self.add_register(clock, variable, "_scrub_address", width);
        let (word, name) = self.voted_read(memory, &address, "_scrub_read");

        let design = &mut self.design;
        let word: Vec<Bit> = word.into_iter().map(|bit| design.add(Node::Voted(bit, name))).collect();
        let (is_idle, is_word) =
            (design.gate(Gate::Not, &[is_written], owner), design.is_word(memory, &address, owner));
        let is_ready = design.gate(Gate::And, &[started[0], is_word], owner);
        let scrubs = design.gate(Gate::And, &[is_ready, is_idle], owner);
        let following = design.operate(Operator::Add, &[&address, &Bit::word(1, width)], width, owner);
        let (is_last, start) = (design.equals(&address, last, owner), Bit::word(first, width));
        let following = if is_word == Bit::ONE { following } else { design.choose(is_last, &start, &following, owner) };
        let next = design.choose(is_idle, &following, &address, owner);
        let next = design.choose(is_ready, &next, &start, owner);
        address_flops.into_iter().zip(next).for_each(|(flop, bit)| design.store(flop, bit));

        let mut ports = std::mem::take(&mut design.memories[memory].writes);
        if ports.is_empty() {
            ports.push(Write {
                clock,
                address: address.clone(),
                data: word.clone(),
                enables: vec![Bit::ZERO; word.len()],
            });
        }
        let port = &mut ports[0];
        port.address = design.choose(is_idle, &address, &port.address, owner);
        port.data = design.choose(is_idle, &word, &port.data, owner);
        port.enables.iter_mut().for_each(|enable| *enable = design.gate(Gate::Or, &[*enable, scrubs], owner));
        design.memories[memory].writes = ports;
        Ok(clock)
    }

    /// Returns its flip-flops, and their votes.
    fn add_register(&mut self, clock: Clock, beside: usize, ending: &str, width: usize) -> (Vec<usize>, Vec<Bit>) {
        let variable = self.design.variable_beside(beside, ending, width);
        let flops: Vec<usize> = (0..width).map(|place| self.design.add_flop(clock, variable, place)).collect();
        let seen = flops.iter().map(|&flop| self.separate(flop)).collect();
        flops.iter().for_each(|&flop| self.vote(flop));
        (flops, seen)
    }

    /// That of the writes, or for a ROM the design's only one.
    fn scrubber_clock(&self, memory: usize) -> Result<Clock> {
        let written: IndexSet<Clock> = self.design.memories[memory].writes.iter().map(|port| port.clock).collect();
        let all: IndexSet<Clock> =
            self.flops().into_iter().filter_map(|flop| self.design.flops[flop].clock()).collect();
        match (written.len(), all.first()) {
            (1, _) => Ok(written[0]),
            (0, Some(first)) if all.iter().all(|clock| clock.bit == first.bit) => Ok(*first),
            (0, _) => refuse!(
                "{} is never written, and the design has no single clock on which a scrubber could write it. {OTHER_WAYS}",
                self.described(memory)
            ),
            _ => refuse!(
                "{} is written at more than one clock edge, so a scrubber could overwrite a new word with the old one. Use --memories voted",
                self.described(memory)
            ),
        }
    }

    fn described(&self, memory: usize) -> String {
        let variable = &self.design.variables[self.design.memories[memory].variable];
        format!("{}the memory `{}`", place(&variable.source), shown(&variable.name))
    }
}
