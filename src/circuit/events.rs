//! The short log of a simulation: what the outputs say happened, and when.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Circuit;
use crate::gates::Bus;
use crate::sim::Simulator;
use crate::spec::Role;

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

pub struct Log<'a> {
    /// Output ports, with their bits in the cycle before.
    watched: Vec<(Role, &'a Bus, Vec<bool>)>,
    repeats: FxHashMap<(Role, usize, bool), u64>,
    /// Registered outputs show nothing in the first cycle.
    first_cycle: u64,
    run: Run,
}

impl<'a> Log<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let spec = &circuit.spec;
        let mut watched = Vec::new();
        let mut run = Run::default();
        for port in spec.output_ports().into_iter().filter(|port| port.copy.unwrap_or(0) == 0) {
            let is_repeated_by_err = port.role == Role::Mismatch && spec.port_for(Role::Err).is_some();
            if describe(port.role, true).is_some() && !is_repeated_by_err {
                let at_rest = (0..port.width).map(|bit| port.role == Role::Active && bit < spec.inputs);
                watched.push((port.role, circuit.bus(&port.name), at_rest.collect()));
            }
            if port.role == Role::Err {
                run.error_cycles = vec![0; port.width];
            }
        }
        // Causes stand before their effects.
        watched.sort_by_key(|(role, ..)| *role != Role::Retired);
        Self { watched, repeats: FxHashMap::default(), first_cycle: spec.registered.into(), run }
    }

    pub fn observe(&mut self, simulator: &Simulator) {
        let cycle = self.run.cycles;
        self.run.cycles += 1;
        for (role, bus, before) in self.watched.iter_mut().filter(|_| cycle >= self.first_cycle) {
            for (bit, (now, before)) in simulator.read(bus).zip(before).enumerate() {
                if *role == Role::Err {
                    self.run.error_cycles[bit] += u64::from(now);
                }
                let is_pulse = matches!(role, Role::Retry | Role::Reconfigure);
                let is_news = std::mem::replace(before, now) != now || (now && is_pulse);
                let Some(text) = describe(*role, now).filter(|_| is_news) else { continue };
                let repeats = self.repeats.entry((*role, bit, now)).or_default();
                *repeats += 1;
                match *repeats <= MOST_REPEATS && self.run.events.len() < MOST_EVENTS {
                    true => self.run.events.push(Event { cycle, text: text.replace('#', &bit.to_string()) }),
                    false => self.run.events_left_out += 1,
                }
            }
        }
    }

    pub fn finish(self) -> Run {
        self.run
    }
}

/// What it means when a bit of a port rises or falls; `#` stands for the channel.
fn describe(role: Role, rises: bool) -> Option<&'static str> {
    Some(match (role, rises) {
        (Role::Err, true) => "channel # disagrees with the vote",
        (Role::Mismatch, true) => "an active channel disagrees with the vote",
        (Role::NoMajority, true) => "no majority",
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
