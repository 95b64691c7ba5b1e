//! Markov chains in continuous time, solved with sums of positive terms only.
//!
//! The chain is made to step at one fixed rate (uniformisation), and its steps are weighted by a
//! Poisson distribution. A stiff chain would need very many, but soon settles into a shape that
//! only shrinks. From there on a closed form takes over.

use super::Chance;
use crate::error::{Error, Result};

/// Smaller probabilities are dropped, well before arithmetic on them turns slow and inexact.
const NEGLIGIBLE: f64 = 1e-300;
/// If doubling the steps changes the shape by less, what is left to change is about its square.
const SETTLED: f64 = 1e-9;
const MOST_STEPS: usize = 1 << 22;
/// Steps times transitions: a few seconds.
const MOST_WORK: usize = 3 << 30;

/// The states in which the system is up. It starts in state 0.
#[derive(Default)]
pub struct Rates {
    pub moves: Vec<(usize, usize, f64)>,
    /// Failures that are noticed, and failures that are not.
    pub exits: [Vec<(usize, f64)>; 2],
    /// Where and how fast a failed system comes back, if it does.
    pub repair: Option<(usize, f64)>,
}

pub struct Chain {
    /// As probabilities a step.
    rates: Rates,
    stay: Vec<f64>,
    pace: f64,
    now: Vec<f64>,
    history: Vec<Mass>,
    /// The shape and the exits' shares of it, when the steps were half as many.
    checkpoint: (Vec<f64>, [f64; 2]),
    /// The share of what is up that each further step loses by each kind of exit.
    tail: Option<[f64; 2]>,
}

#[derive(Clone, Copy)]
struct Mass {
    up: f64,
    down: [f64; 2],
}

pub struct Outcome {
    pub up: Chance,
    /// No failure has gone unnoticed.
    pub safe: Chance,
}

impl Chain {
    pub fn new(states: usize, mut rates: Rates) -> Self {
        let mut leaving = vec![0.0; states];
        rates.moves.retain(|step| step.2 > 0.0);
        rates.moves.iter().for_each(|&(from, _, rate)| leaving[from] += rate);
        rates.exits.iter().flatten().for_each(|&(from, rate)| leaving[from] += rate);
        // Some chance of staying put keeps the steps from oscillating.
        let pace = 1.25 * leaving.iter().copied().chain(rates.repair.map(|repair| repair.1)).fold(NEGLIGIBLE, f64::max);
        rates.moves.iter_mut().for_each(|step| step.2 /= pace);
        rates.exits.iter_mut().flatten().chain(&mut rates.repair).for_each(|step| step.1 /= pace);
        let (stay, mut now) = (leaving.iter().map(|rate| 1.0 - rate / pace).collect(), vec![0.0; states]);
        now[0] = 1.0;
        Self {
            rates,
            stay,
            pace,
            now,
            history: vec![Mass { up: 1.0, down: [0.0; 2] }],
            checkpoint: Default::default(),
            tail: None,
        }
    }

    pub fn at(&mut self, time: f64) -> Result<Outcome> {
        let mean = self.pace * time;
        // Further from the mean than this, the Poisson weights are negligible.
        let reach = |steps: f64| steps + 40.0 * steps.sqrt() + 200.0;
        while self.tail.is_none() && (self.history.len() as f64) < reach(mean) {
            self.step()?;
        }
        let known = (self.history.len() - 1) as f64;
        let (up, [noticed, unnoticed]) = match self.tail.map(|[a, b]| a + b) {
            Some(loss) if mean * (1.0 - loss) > reach(reach(reach(known))) => {
                let Mass { up, down } = self.shrunk(-loss * mean - known * (-loss).ln_1p());
                (up, down)
            }
            _ => self.weighted(mean),
        };
        Ok(Outcome { up: Chance::split(up, noticed + unnoticed), safe: Chance::split(up + noticed, unnoticed) })
    }

    fn weighted(&self, mean: f64) -> (f64, [f64; 2]) {
        let mode = mean as usize;
        let lower = std::iter::successors(Some((mode, 1.0)), |&(steps, weight)| {
            Some((steps.checked_sub(1)?, weight * steps as f64 / mean))
        });
        let upper = std::iter::successors(Some((mode + 1, mean / (mode + 1) as f64)), |&(steps, weight)| {
            Some((steps + 1, weight * mean / (steps + 1) as f64))
        });
        let matters = |term: &(usize, f64)| term.1 > NEGLIGIBLE;
        let (mut total, mut up, mut down) = (0.0, 0.0, [0.0; 2]);
        for (steps, weight) in lower.take_while(matters).chain(upper.take_while(matters)) {
            let beyond = || {
                self.shrunk((steps + 1 - self.history.len()) as f64 * (-self.tail.map_or(0.0, |[a, b]| a + b)).ln_1p())
            };
            let mass = self.history.get(steps).copied().unwrap_or_else(beyond);
            (total, up, down) =
                (total + weight, up + weight * mass.up, [0, 1].map(|kind| down[kind] + weight * mass.down[kind]));
        }
        (up / total, down.map(|mass| mass / total))
    }

    /// The last step's mass, after what is up has shrunk by the factor e^`exponent`.
    fn shrunk(&self, exponent: f64) -> Mass {
        let (last, shares) = (self.history[self.history.len() - 1], self.tail.unwrap_or_default());
        let lost = |kind: usize| {
            if shares[kind] > 0.0 {
                -last.up * exponent.exp_m1() * (shares[kind] / (shares[0] + shares[1]))
            } else {
                0.0
            }
        };
        Mass { up: last.up * exponent.exp(), down: [0, 1].map(|kind| last.down[kind] + lost(kind)) }
    }

    fn step(&mut self) -> Result<()> {
        let steps = self.history.len();
        if steps > MOST_STEPS || steps * self.rates.moves.len() > MOST_WORK {
            return Err(Error::limit("the chain is too large for rates that far apart; shorten the time".into()));
        }
        let mut next: Vec<f64> = self.now.iter().zip(&self.stay).map(|(mass, stay)| mass * stay).collect();
        self.rates.moves.iter().for_each(|&(from, to, share)| next[to] += self.now[from] * share);
        let (mut down, flows) = (self.history[steps - 1].down, self.flows());
        if let Some((state, share)) = self.rates.repair {
            next[state] += down[0] * share;
            down[0] *= 1.0 - share;
        }
        next.iter_mut().filter(|mass| **mass < NEGLIGIBLE).for_each(|mass| *mass = 0.0);
        let up: f64 = next.iter().sum();
        self.history.push(Mass { up, down: [0, 1].map(|kind| down[kind] + flows[kind]) });
        self.now = next;
        if up == 0.0 && self.rates.repair.is_none() {
            self.tail = Some([0.0; 2]);
        } else if steps.is_power_of_two() && steps > 4 * self.now.len().min(64) {
            self.look_for_tail(up);
        }
        Ok(())
    }

    fn flows(&self) -> [f64; 2] {
        self.rates.exits.each_ref().map(|exits| exits.iter().map(|&(from, share)| self.now[from] * share).sum())
    }

    fn look_for_tail(&mut self, up: f64) {
        let shape: Vec<f64> = self.now.iter().map(|mass| mass / up).collect();
        let (shares, (old_shape, old_shares)) = (self.flows().map(|flow| flow / up), &self.checkpoint);
        let change: f64 = shape.iter().zip(old_shape).map(|(new, old)| (new - old).abs()).sum();
        let are_steady = shares.iter().zip(old_shares).all(|(new, old)| (new - old).abs() <= SETTLED * new);
        let [latest, halfway] = [1, 2].map(|part| self.history[(self.history.len() - 1) / part].up);
        let is_level = self.rates.repair.is_none() || (latest - halfway).abs() <= SETTLED * latest;
        if !old_shape.is_empty() && change < SETTLED && are_steady && is_level {
            self.tail = Some(if self.rates.repair.is_some() { [0.0; 2] } else { shares });
        }
        self.checkpoint = (shape, shares);
    }
}
