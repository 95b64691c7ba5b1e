//! The run behind a finding, with the upset and without it. It is simulated anew, on the gates as they were read.

use std::path::Path;

use super::analysis::{Analysis, Class, Ending, Run, Site, Subject};
use super::job::Upsets;
use super::names::{name_of, sites_named};
use crate::design::deposit::Bit;
use crate::design::import::{DRIVEN_VALUE, ENABLE, UNKNOWNS};
use crate::design::{Design, Pattern};
use crate::error::{Error, Result, refuse, shown};
use crate::gates::{Bus, NamedSignal, Net, Netlist};
use crate::sim::{Levels, Trace};

/// A flip-flop, or a memory with a place in it.
pub type StoredBit = (Site, usize);

pub struct Replay<'a> {
    pub subject: &'a Subject,
    pub class: Class,
    pub struck: StoredBit,
    pub run: Run,
    /// What is wrong at the end of a run in which the error stays.
    pub stored: Vec<StoredBit>,
    /// After the last step, without the upset and with it.
    pub(super) ends: [Levels<'a>; 2],
}

impl<'a> Replay<'a> {
    const STEP_NS: u64 = 10;
    /// From the start of its step.
    pub const UPSET_DELAY_NS: u64 = 5;

    /// Of the worst bit that the pattern names; without one, of the worst finding. None if nothing escapes or stays.
    pub fn of(upsets: &'a Upsets, pattern: Option<&Pattern>, source: Option<&Design>) -> Result<Option<Self>> {
        let (analysis, subject) = (&upsets.analysis, &upsets.analysis.subject);
        let sites = match pattern {
            Some(pattern) => sites_named(subject, "--replay", pattern)?,
            None => {
                upsets.findings.iter().filter(|finding| !finding.is_allowed).map(|finding| finding.sites[0]).collect()
            }
        };
        let worst = sites.into_iter().min_by_key(|&site| analysis.outcome(site).class);
        let Some((site, run)) = worst.and_then(|site| Some((site, analysis.run(site)?))) else {
            let Some(pattern) = pattern else { return Ok(None) };
            refuse!(
                "--replay: no upset of `{}` was seen to escape or to stay, so there is no run to show",
                shown(&pattern.0)
            );
        };
        // The analysis lets a VHDL integer take all values of its bits, and a simulator does not.
        let legal = source.map(|design| Run { steps: design.legal_steps(&run.steps), ..run.clone() });
        for run in legal.into_iter().chain([run]) {
            if let Some(replay) = Self::repeated(analysis, site, run)? {
                return Ok(Some(replay));
            }
        }
        Err(Error::bug(format!("the run behind {} does not repeat", name_of(subject, site))))
    }

    /// None unless the run ends as the finding says.
    fn repeated(analysis: &'a Analysis, site: Site, run: Run) -> Result<Option<Self>> {
        let (subject, struck, outcome) = (&analysis.subject, (site, run.place), analysis.outcome(site));
        let ends = play(subject, &run, (struck, Unknowns::Chosen), |_, _| Ok(()))?;
        let mut replay = Self { subject, class: outcome.class, struck, run, stored: Vec::new(), ends };
        let is_shown = if let Some(&Ending::Output(set)) = outcome.ending() {
            let (wrong, set) = (replay.wrong_outputs(), &subject.outputs[set]);
            let is_wrong = |name: &&str| wrong.iter().any(|port| port_of(port.0) == port_of(name));
            set.iter().map(|output| output.name.as_str()).filter(is_wrong).count() >= set.len().min(2)
        } else {
            replay.stored = replay.wrong_bits();
            !replay.stored.is_empty()
        };
        Ok(is_shown.then_some(replay))
    }

    /// When a step begins, in the trace.
    pub fn time_of(step: usize) -> u64 {
        step as u64 * Self::STEP_NS
    }

    pub fn end_ns(&self) -> u64 {
        let last = self.run.steps.len() - 1;
        Self::time_of(last) + if last == self.run.upset_after { Self::UPSET_DELAY_NS } else { 0 }
    }

    /// Like `count[3]`, or `table[12][3]` in a memory.
    pub fn name_of(&self, bit: StoredBit) -> String {
        self.bit(bit).to_string()
    }

    pub(super) fn bit(&self, (site, place): StoredBit) -> Bit<'a> {
        match site {
            Site::Register(register) => Bit::Register(&self.subject.schematic.registers[register]),
            Site::Memory(memory) => Bit::Memory(&self.subject.schematic.memories[memory], place),
        }
    }

    /// After the last step: each with its right value and its wrong one.
    pub fn wrong_outputs(&self) -> Vec<(&str, Vec<bool>, Vec<bool>)> {
        let values = |bus: &'a Bus| (bus.name.as_str(), word(&self.ends[0], bus), word(&self.ends[1], bus));
        self.subject.schematic.logic.outputs.iter().map(values).filter(|(_, good, bad)| good != bad).collect()
    }

    fn wrong_bits(&self) -> Vec<StoredBit> {
        let places = |site: Site| match site {
            Site::Register(_) => 1,
            Site::Memory(memory) => self.subject.schematic.memories[memory].initial.len(),
        };
        let bits = self.subject.sites().flat_map(|site| (0..places(site)).map(move |place| (site, place)));
        bits.filter(|&bit| level(self.subject, &self.ends[0], bit) != level(self.subject, &self.ends[1], bit)).collect()
    }

    /// Every named signal twice, in the scopes `upset` and `no_upset`.
    pub fn write_vcd(&self, path: &Path) -> Result<()> {
        let logic = &self.subject.schematic.logic;
        let (mut twice, nets) = (Netlist::new(&logic.name), logic.net_count());
        let has_value = |signal: &&NamedSignal| signal.bus.bits.iter().all(|&net| self.ends[0].get(net).is_some());
        for (side, scope) in ["no_upset", "upset"].into_iter().enumerate() {
            for mut signal in logic.signals.iter().filter(has_value).cloned() {
                signal.instance = format!("{scope}.{}", signal.instance);
                signal.bus.bits.iter_mut().for_each(|net| *net = Net::at(side * nets + net.index()));
                twice.signals.push(signal);
            }
        }
        let mut trace = Trace::create(path, &twice)?;
        play(self.subject, &self.run, (self.struck, Unknowns::Chosen), |moment, sides| {
            let time = Self::time_of(moment.step) + if moment.is_upset { Self::UPSET_DELAY_NS } else { 0 };
            trace.moment(time, |net| sides[net.index() / nets].get(Net::at(net.index() % nets)) == Some(true))
        })?;
        trace.finish_at(Self::time_of(self.run.steps.len()))
    }
}

/// A step has settled, or the upset that follows it has.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub step: usize,
    pub is_upset: bool,
}

/// What becomes of each `x` in the design.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknowns {
    /// It has the value that the run gives it.
    Chosen,
    /// It stays `x`, as in an HDL simulator.
    Open,
}

/// Runs the design without the upset and with it, side by side.
pub(super) fn play<'a>(
    subject: &'a Subject,
    run: &Run,
    (struck, unknowns): (StoredBit, Unknowns),
    mut watch: impl FnMut(Moment, &[Levels; 2]) -> Result<()>,
) -> Result<[Levels<'a>; 2]> {
    let is_driven = |bus: &Bus| unknowns == Unknowns::Chosen || bus.name != UNKNOWNS;
    let inputs =
        subject.schematic.logic.inputs.iter().flat_map(|bus| bus.bits.iter().map(|&net| (net, is_driven(bus))));
    let mut sides = [(); 2].map(|()| Levels::new(&subject.schematic, Some(false)));
    for (step, values) in run.steps.iter().enumerate() {
        for side in &mut sides {
            inputs.clone().zip(values).for_each(|((net, is_driven), &value)| side.set(net, is_driven.then_some(value)));
            side.settle();
        }
        watch(Moment { step, is_upset: false }, &sides)?;
        if step == run.upset_after {
            let flipped = Some(!level(subject, &sides[1], struck));
            match struck {
                (Site::Register(register), _) => sides[1].flip(register),
                (Site::Memory(memory), place) => sides[1].set_memory_bit(memory, place, flipped),
            }
            sides[1].settle();
            watch(Moment { step, is_upset: true }, &sides)?;
        }
    }
    Ok(sides)
}

pub(super) fn level(subject: &Subject, levels: &Levels, (site, place): StoredBit) -> bool {
    Some(true)
        == match site {
            Site::Register(register) => levels.get(subject.schematic.registers[register].q),
            Site::Memory(memory) => levels.memory(memory)[place],
        }
}

pub(super) fn word(levels: &Levels, bus: &Bus) -> Vec<bool> {
    bus.bits.iter().map(|&net| levels.get(net) == Some(true)).collect()
}

/// A pad's two outputs are one port.
fn port_of(output: &str) -> &str {
    output.trim_end_matches(DRIVEN_VALUE).trim_end_matches(ENABLE)
}
