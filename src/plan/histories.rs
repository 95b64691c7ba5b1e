//! Random fault histories, run through a voter's gates 64 at a time.
//!
//! A failed channel gives the inverse of the right word, so failed channels agree with each other.
//! A history is lost at the first vote that is wrong, has no majority or raises `failed_o`.

use clap::ValueEnum;
use fastrand::Rng;
use rayon::prelude::*;

use crate::error::{Result, refuse};
use crate::gates::Net;
use crate::reliability::Model;
use crate::sim::Simulator;
use crate::spec::{Control, Flag, Role, Spec};
use crate::voter_circuit::Circuit;

const MOST_EVENTS: f64 = 1e5;

#[derive(Debug, Clone, Copy)]
pub struct Trial {
    pub time: f64,
    /// Clock cycles, each with a vote, into which the time is divided.
    pub votes: u64,
    pub histories: u64,
    pub seed: u64,
}

#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Estimate {
    pub histories: u64,
    pub reliability: f64,
    /// Wilson's interval, at 95%.
    pub interval: [f64; 2],
}

struct Ports {
    channels: Vec<Vec<Net>>,
    vote: Vec<Net>,
    alarms: Vec<Net>,
    active: Vec<Net>,
    clear: Vec<Net>,
    enable: Vec<Net>,
}

impl Trial {
    pub fn run(&self, spec: &Spec, model: &Model, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<Estimate> {
        for (is_unusual, option) in [
            (model.coverage < 1.0, "--coverage"),
            (model.stages > 1, "--stages"),
            (model.voter_rate > 0.0, "a voter that fails"),
        ] {
            if is_unusual {
                refuse!(
                    "--simulate cannot be combined with {option}: it runs one sound voter, whose gates decide what is covered"
                );
            }
        }
        if (event_rate(model) + model.scrub.map_or(0.0, f64::recip)) * self.time > MOST_EVENTS {
            refuse!(
                "--simulate would draw more than {MOST_EVENTS} failures, repairs and scrubs for each history; shorten --time"
            );
        }
        let flags = Flag::value_variants()
            .iter()
            .copied()
            .filter(|&flag| flag == Flag::NoMajority || spec.has_flag(flag))
            .collect();
        let circuit = Circuit::new(Spec { flags, ..spec.clone() })?;
        let (ports, start) = (Ports::of(&circuit), circuit.gates_after_reset());
        let (batches, done) = (self.histories.div_ceil(64), std::sync::atomic::AtomicU64::new(0));
        let survivors = |batch: u64| {
            let mut rng = Rng::with_seed(Rng::with_seed(self.seed).u64(..) ^ Rng::with_seed(batch).u64(..));
            let alive = self.batch(spec, model, &ports, start.clone(), &mut rng);
            progress(done.fetch_add(1, std::sync::atomic::Ordering::Relaxed), batches);
            u64::from((alive << (64 - (self.histories - 64 * batch).min(64))).count_ones())
        };
        Ok(Estimate::of((0..batches).into_par_iter().map(survivors).sum(), self.histories))
    }

    /// The histories that last.
    fn batch(&self, spec: &Spec, model: &Model, ports: &Ports, mut simulator: Simulator, rng: &mut Rng) -> u64 {
        let channels = spec.channels();
        let gap = |rng: &mut Rng| -(1.0 - rng.f64()).ln() / (64.0 * event_rate(model));
        let mut active: Vec<u64> = (0..channels).map(|channel| crate::sim::lanes(channel < spec.inputs)).collect();
        let (mut failed, mut alive, mut next_event, mut last_word) = (vec![0u64; channels], !0, gap(rng), Vec::new());
        let period = model.scrub.unwrap_or(f64::INFINITY);
        let mut next_scrub = period;
        for vote in 1..=self.votes + u64::from(spec.registered) {
            let mut repaired = vec![0; channels];
            // Every channel and crew gets its chances at the full rate, and those that do not apply are dropped.
            while next_event.min(next_scrub) <= self.time * vote.min(self.votes) as f64 / self.votes as f64 {
                if next_scrub < next_event {
                    repaired
                        .iter_mut()
                        .zip(&mut failed)
                        .for_each(|(repaired, failed)| *repaired |= std::mem::take(failed));
                    next_scrub += period;
                    continue;
                }
                let (lane, point) = (1 << rng.u32(..64), rng.f64() * event_rate(model));
                let channel = (point / model.rate) as usize;
                if channel < channels {
                    failed[channel] |= if active[channel] & lane != 0 || rng.f64() < model.dormancy { lane } else { 0 };
                } else if let Some(channel) =
                    (0..channels).filter(|&channel| failed[channel] & lane != 0).nth(rng.usize(..model.crews))
                {
                    (failed[channel], repaired[channel]) = (failed[channel] & !lane, repaired[channel] | lane);
                }
                next_event += gap(rng);
            }
            let word: Vec<u64> = (0..spec.width).map(|_| rng.u64(..)).collect();
            for (nets, failed) in ports.channels.iter().zip(&failed) {
                nets.iter().zip(&word).for_each(|(&net, right)| simulator.set(net, right ^ failed));
            }
            ports.clear.iter().zip(repaired).for_each(|(&net, lanes)| simulator.set(net, lanes));
            simulator.settle();
            let expected = if spec.registered { std::mem::replace(&mut last_word, word) } else { word };
            ports.vote.iter().zip(expected).for_each(|(&net, right)| alive &= !(simulator.get(net) ^ right));
            ports.alarms.iter().for_each(|&net| alive &= !simulator.get(net));
            ports.active.iter().zip(&mut active).for_each(|(&net, active)| *active = simulator.get(net));
            simulator.clock();
            // An outside controller is taken to need one vote to act.
            ports.enable.iter().zip(&failed).for_each(|(&net, failed)| simulator.set(net, !failed));
        }
        alive
    }
}

fn event_rate(model: &Model) -> f64 {
    (model.inputs + model.spares) as f64 * model.rate + model.crews as f64 * model.repair_rate
}

impl Ports {
    fn of(circuit: &Circuit) -> Self {
        let spec = &circuit.spec;
        let nets = |role: Role| spec.port_for(role).map_or(Vec::new(), |port| circuit.bus(&port.name).bits.clone());
        Self {
            channels: circuit.channel_nets(),
            vote: nets(Role::Vote),
            alarms: [nets(Role::NoMajority), nets(Role::Failed)].concat(),
            active: nets(Role::Active),
            clear: nets(Role::Clear),
            enable: if spec.control == Control::External { nets(Role::Enable) } else { Vec::new() },
        }
    }
}

impl Estimate {
    fn of(survivors: u64, histories: u64) -> Self {
        const Z: f64 = 1.959964;
        let (good, count) = (survivors as f64, histories as f64);
        let spread = Z * (good * (count - good) / count + Z * Z / 4.0).sqrt();
        let interval = [-spread, spread].map(|side| ((good + Z * Z / 2.0 + side) / (count + Z * Z)).clamp(0.0, 1.0));
        Self {
            histories,
            reliability: good / count,
            interval: [interval[0].min(good / count), interval[1].max(good / count)],
        }
    }
}
