//! The short log of a simulation: what the outputs say happened, and when.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::sim::{WordSimulator, limbs};
use crate::spec::{Role, Spec};

/// An event that keeps coming back is logged this often, so that it cannot crowd out a rare one.
const MOST_REPEATS: u64 = 4;
const MOST_EVENTS: usize = 200;

/// Something that happened in a simulation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Event {
    /// The cycle in which the outputs show it; 0 is the first after reset.
    pub cycle: u64,
    /// What happened, for people to read.
    pub text: String,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Run {
    pub cycles: u64,
    pub events: Vec<Event>,
    /// Events that were only counted.
    pub events_left_out: u64,
    /// For each channel, the cycles with its `err_o` bit high.
    pub error_cycles: Vec<u64>,
}

pub struct Log {
    watched: Vec<Watch>,
    repeats: FxHashMap<(Role, usize, bool), u64>,
    /// Registered outputs show nothing in the first cycle.
    first_cycle: u64,
    run: Run,
}

/// One limb of an output port.
#[derive(Clone, Copy)]
struct Watch {
    role: Role,
    slot: u32,
    first_bit: usize,
    /// What it held in the cycle before. A pulse is news whenever it is high, so for one this stays 0.
    before: u64,
}

impl Log {
    pub fn new(spec: &Spec, simulator: &WordSimulator) -> Self {
        let (mut watched, mut run) = (Vec::new(), Run::default());
        for port in spec.output_ports().into_iter().filter(|port| port.copy.unwrap_or(0) == 0) {
            let (role, slots) = (port.role, &simulator.port(&port.name).limbs);
            let is_repeated_by_err = role == Role::Mismatch && spec.port_for(Role::Err).is_some();
            if describe(role, true).is_some() && !is_repeated_by_err {
                let at_rest = if role == Role::Active { limbs::filled(true, spec.inputs) } else { Vec::new() };
                watched.extend(slots.iter().enumerate().map(|(place, &slot)| Watch {
                    role,
                    slot,
                    first_bit: 64 * place,
                    before: at_rest.get(place).copied().unwrap_or(0),
                }));
            }
            if role == Role::Err {
                run.error_cycles = vec![0; port.width];
            }
        }
        // Causes stand before their effects.
        watched.sort_by_key(|watch| watch.role != Role::Retired);
        Self { watched, repeats: FxHashMap::default(), first_cycle: spec.registered.into(), run }
    }

    #[inline]
    pub fn observe(&mut self, simulator: &WordSimulator) {
        let has_news = |watch: &Watch| simulator.get(watch.slot) != watch.before;
        if self.watched.iter().any(has_news) && self.run.cycles >= self.first_cycle {
            (0..self.watched.len()).for_each(|place| self.note(place, simulator.get(self.watched[place].slot)));
        }
        self.run.cycles += 1;
    }

    pub fn finish(mut self) -> Run {
        for Watch { first_bit, before, .. } in self.watched.iter().filter(|watch| watch.role == Role::Err) {
            ones(*before).for_each(|bit| {
                self.run.error_cycles[first_bit + bit] =
                    self.run.error_cycles[first_bit + bit].wrapping_add(self.run.cycles)
            });
        }
        self.run
    }

    fn note(&mut self, place: usize, now: u64) {
        let (Watch { role, first_bit, before, .. }, cycle) = (self.watched[place], self.run.cycles);
        self.watched[place].before = if matches!(role, Role::Retry | Role::Reconfigure) { 0 } else { now };
        for (bit, rises) in ones(now ^ before).map(|bit| (first_bit + bit, now >> bit & 1 == 1)) {
            // A run of errors counts as its end less its start.
            if role == Role::Err {
                let count = &mut self.run.error_cycles[bit];
                *count = if rises { count.wrapping_sub(cycle) } else { count.wrapping_add(cycle) };
            }
            let Some(text) = describe(role, rises) else { continue };
            let repeats = self.repeats.entry((role, bit, rises)).or_default();
            *repeats += 1;
            match *repeats <= MOST_REPEATS && self.run.events.len() < MOST_EVENTS {
                true => self.run.events.push(Event { cycle, text: text.replace('#', &bit.to_string()) }),
                false => self.run.events_left_out += 1,
            }
        }
    }
}

/// The places of the bits that are 1, lowest first.
fn ones(limb: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(limb), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// What it means when a bit of a port rises or falls; `#` stands for the channel.
fn describe(role: Role, rises: bool) -> Option<&'static str> {
    Some(match (role, rises) {
        (Role::Err, true) => "channel # disagrees with the vote",
        (Role::Mismatch, true) => "an active channel disagrees with the vote",
        (Role::NoMajority, true) => "no majority",
        (Role::Overrun, true) => "a result of channel # is lost",
        (Role::Behind, true) => "channel # is behind",
        (Role::Behind, false) => "channel # is in step again",
        (Role::Retired, true) => "channel # is retired",
        (Role::Retired, false) => "channel # is no longer retired",
        (Role::Active, true) => "channel # is switched in",
        (Role::Active, false) => "channel # is switched out",
        (Role::Failed, true) => "too few channels are healthy",
        (Role::Failed, false) => "enough channels are healthy again",
        (Role::Restart, true) => "restart requested",
        (Role::Halt, true) => "halt",
        (Role::Retry, true) => "retry requested",
        (Role::Reconfigure, true) => "reconfiguration requested",
        _ => return None,
    })
}
