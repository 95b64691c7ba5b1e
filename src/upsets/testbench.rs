//! A replay as a testbench for the design's own source.

use super::analysis::{Class, Site};
use super::replay::{Moment, Replay, StoredBit, Unknowns, level, play};
use crate::design::Design;
use crate::design::deposit::{Bit, Deposits, Script};
use crate::design::import::{DRIVEN_VALUE, ENABLE};
use crate::error::Result;
use crate::gates::{Bus, Register};
use crate::sim::{Level, Levels};

/// One step of the testbench.
struct Line {
    step: usize,
    statements: Statements,
    expected: Vec<Level>,
}

#[derive(Clone, Copy)]
enum Statements {
    None,
    Start,
    Strike,
    Check,
}

impl Replay<'_> {
    /// It checks the outputs against those of the run without the upset, and at the end of one that stays, a stored bit.
    pub fn testbench(&self, design: &Design) -> Result<String> {
        let (mut lines, mut start) = (Vec::new(), Vec::new());
        play(self.subject, &self.run, (self.struck, Unknowns::Open), |Moment { step, is_upset }, sides| {
            let statements = if is_upset { Statements::Strike } else { Statements::None };
            let expected = self.expected(design, sides);
            if lines.is_empty() {
                start = self.starting_values(&sides[0]);
                lines.push(Line { step, statements, expected: Vec::new() });
                lines.push(Line { step, statements: Statements::Start, expected });
            } else {
                lines.push(Line { step, statements, expected });
            }
            Ok(())
        })?;
        let last = self.run.steps.len() - 1;
        lines.push(Line { step: last, statements: Statements::Check, expected: Vec::new() });
        let telling = self.stored.iter().find(|&&bit| bit == self.struck).or(self.stored.first());
        let telling = telling.filter(|_| self.class == Class::Stays);
        let Script { preamble, start, strike, check } = design.script(&Deposits {
            start,
            struck: self.bit(self.struck),
            checked: telling.map(|&bit| (self.bit(bit), level(self.subject, &self.ends[0], bit))),
        })?;
        let statements = |line: usize| match lines[line].statements {
            Statements::None => Vec::new(),
            Statements::Start => start.clone(),
            Statements::Strike => strike.clone(),
            Statements::Check => check.clone(),
        };
        let steps: Vec<Vec<bool>> = lines.iter().map(|line| self.run.steps[line.step].clone()).collect();
        let (expected, label) =
            (|line: usize| lines[line].expected.clone(), |line: usize| format!("step {}", lines[line].step));
        Ok(preamble + &design.testbench_with(&steps, expected, label, statements)?)
    }

    /// Of a set of copies one may be wrong, so the first that is goes unchecked.
    fn expected(&self, design: &Design, [good, bad]: &[Levels; 2]) -> Vec<Level> {
        let outputs = &self.subject.schematic.logic.outputs;
        let judged = |name: &str| outputs.iter().find(|bus| bus.name == name);
        let is_wrong =
            |name: &&str| judged(name).is_some_and(|bus| bus.bits.iter().any(|&net| good.get(net) != bad.get(net)));
        let sets = self.subject.outputs.iter().filter(|set| set.len() > 1);
        let spared: Vec<&str> =
            sets.filter_map(|set| set.iter().map(|output| output.name.as_str()).find(is_wrong)).collect();
        let levels = |port: &Bus| match judged(&port.name).filter(|_| !spared.contains(&port.name.as_str())) {
            Some(bus) => self.at_port(bus, good),
            None => vec![None; port.bits.len()],
        };
        design.schematic.logic.outputs.iter().flat_map(levels).collect()
    }

    /// A pad that is not driven shows what the outside drives, or nothing.
    fn at_port(&self, output: &Bus, levels: &Levels) -> Vec<Level> {
        let (logic, port) = (&self.subject.schematic.logic, output.name.trim_end_matches(DRIVEN_VALUE));
        let enable = logic.outputs.iter().find(|bus| bus.name.strip_suffix(ENABLE) == Some(port));
        let outside = logic.inputs.iter().find(|bus| bus.name == port);
        let level = |bit: usize| {
            let is_driven = enable.map_or(Some(true), |enable| levels.get(enable.bits[bit]))?;
            levels.get(if is_driven { output } else { outside? }.bits[bit])
        };
        (0..output.bits.len()).map(level).collect()
    }

    /// What a simulator may have wrong after the first step: it starts at `x`, and may see or miss an edge from there.
    fn starting_values(&self, levels: &Levels) -> Vec<(Bit<'_>, bool)> {
        let schematic = &self.subject.schematic;
        let is_doubtful = |register: &Register| {
            let has_edge = register.clocked.is_some_and(|(edge, _)| levels.get(edge.clock) == Some(edge.rising));
            register.initial.is_none()
                || has_edge
                || register.load.is_some_and(|load| levels.get(load.when) == Some(true))
        };
        let registers = (0..schematic.registers.len()).filter(|&bit| is_doubtful(&schematic.registers[bit]));
        let mut bits: Vec<StoredBit> = registers.map(|bit| (Site::Register(bit), 0)).collect();
        bits.extend(
            (0..schematic.memories.len())
                .filter(|&memory| schematic.memories[memory].initial.contains(&None))
                .map(|memory| (Site::Memory(memory), 0)),
        );
        bits.into_iter().map(|bit| (self.bit(bit), level(self.subject, levels, bit))).collect()
    }
}
