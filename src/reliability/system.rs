//! The general model: equal stages in series, each a group of modules with its own crews, and its voter.

use super::chain::{Chain, Rates};
use super::{Chance, solve};
use crate::error::Result;

/// Times beyond this are not looked for.
const LONGEST: f64 = 1e250;
/// The shortest time that a user can type.
const SHORTEST_SCRUB: f64 = 1e-40;

/// A value, or why the model has none.
pub type Defined<T> = std::result::Result<T, &'static str>;

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Model {
    pub inputs: usize,
    /// The group is up while this many modules are good.
    pub need: usize,
    pub spares: usize,
    /// A waiting spare's failure rate, as a share of an active module's.
    pub dormancy: f64,
    /// Of a whole module; each stage has an equal part.
    pub rate: f64,
    pub repair_rate: f64,
    pub crews: usize,
    /// The period at which all modules and voters are made good at once, unless the system has failed.
    pub scrub: Option<f64>,
    /// The chance that an active module's failure is noticed and survived.
    pub coverage: f64,
    pub voter_rate: f64,
    /// One, or three of which two must work. Only scrubbing repairs voters.
    pub voters: usize,
    pub stages: usize,
}

/// A model, with what has been worked out about it so far.
pub struct System {
    pub model: Model,
    chain: Chain,
}

impl Model {
    /// A plain majority of `inputs` modules, with a perfect voter and no repair.
    pub fn majority(inputs: usize, rate: f64) -> Self {
        Self {
            inputs,
            need: inputs / 2 + 1,
            spares: 0,
            dormancy: 1.0,
            rate,
            repair_rate: 0.0,
            crews: 1,
            scrub: None,
            coverage: 1.0,
            voter_rate: 0.0,
            voters: 1,
            stages: 1,
        }
    }

    /// The states in which a group is up: it has lost 0, 1 and so on of its modules.
    fn states(&self) -> usize {
        self.inputs + self.spares - self.need + 1
    }

    /// The rates of a failure that is noticed and of one that is not, with `failed` modules down.
    fn failing(&self, failed: usize) -> [f64; 2] {
        let good = self.inputs + self.spares - failed;
        let (active, waiting) = (good.min(self.inputs) as f64, good.saturating_sub(self.inputs) as f64);
        [self.coverage * active + waiting * self.dormancy, (1.0 - self.coverage) * active]
            .map(|modules| modules * self.rate / self.stages as f64)
    }

    fn repairing(&self, failed: usize) -> f64 {
        failed.min(self.crews) as f64 * self.repair_rate
    }

    fn chain(&self, comes_back: bool) -> Chain {
        let last = self.states() - 1;
        let up = (0..last).map(|failed| (failed, failed + 1, self.failing(failed)[0]));
        let down = (1..=last).map(|failed| (failed, failed - 1, self.repairing(failed)));
        let unnoticed = (0..=last).map(|failed| (failed, self.failing(failed)[1])).filter(|exit| exit.1 > 0.0);
        let repair = comes_back.then(|| (last, self.repairing(last + 1)));
        Chain::new(
            last + 1,
            Rates {
                moves: up.chain(down).collect(),
                exits: [vec![(last, self.failing(last)[0])], unnoticed.collect()],
                repair,
            },
        )
    }

    fn with_voters(&self, group: Chance, time: f64) -> Chance {
        let voter = Chance::surviving(self.voter_rate * time);
        group.and(if self.voters == 1 { voter } else { Chance::at_least(2, &[voter; 3]) }).times(self.stages)
    }

    fn has_availability(&self) -> Defined<()> {
        match self {
            Self { scrub: Some(_), .. } => Err("with scrubbing, a system that has failed stays failed"),
            Self { repair_rate: 0.0, .. } => Err("nothing is repaired; give --repair-rate"),
            _ if self.coverage < 1.0 => Err("an undetected failure is never repaired"),
            _ if self.voter_rate > 0.0 => Err("voters are never repaired"),
            _ => Ok(()),
        }
    }

    /// In the long run. A group that is down is repaired, and fails no further.
    pub fn availability(&self) -> Defined<Chance> {
        self.has_availability()?;
        // How much likelier it is to have lost fewer modules than to have lost just so many.
        let odds = (0..self.states())
            .fold(0.0, |odds: f64, failed| (odds + 1.0) * self.repairing(failed + 1) / self.failing(failed)[0]);
        Ok(Chance::surviving(odds.recip().ln_1p()).times(self.stages))
    }

    pub fn availability_at(&self, time: f64) -> Result<Defined<Chance>> {
        match self.has_availability() {
            Ok(()) => Ok(Ok(self.chain(true).at(time)?.up.times(self.stages))),
            Err(reason) => Ok(Err(reason)),
        }
    }

    /// The textbook's shortcut: one module's availability, put into the formula for reliability.
    pub fn decoupled_availability(&self) -> Result<Defined<Chance>> {
        let rate = self.rate / self.stages as f64;
        match self.has_availability() {
            Ok(()) => Ok(Ok(System::new(Self { repair_rate: 0.0, ..*self })
                .reliability((rate / self.repair_rate).ln_1p() / rate)?)),
            Err(reason) => Ok(Err(reason)),
        }
    }
}

impl System {
    pub fn new(model: Model) -> Self {
        Self { chain: model.chain(false), model }
    }

    pub fn reliability(&mut self, time: f64) -> Result<Chance> {
        self.with_scrubbing(self.model.scrub, time)
    }

    fn unscrubbed(&mut self, time: f64) -> Result<Chance> {
        Ok(self.model.with_voters(self.chain.at(time)?.up, time))
    }

    fn with_scrubbing(&mut self, period: Option<f64>, time: f64) -> Result<Chance> {
        let Some((period, periods, rest)) = whole_periods(period, time) else { return self.unscrubbed(time) };
        Ok(Chance::surviving(periods * self.unscrubbed(period)?.hazard()).and(self.unscrubbed(rest)?))
    }

    /// The chance of no failure that goes unnoticed: one that is not covered, or the voter's.
    pub fn safety(&mut self, time: f64) -> Result<Chance> {
        let mut within = |time: f64| Ok(self.model.with_voters(self.chain.at(time)?.safe, time));
        let Some((period, periods, rest)) = whole_periods(self.model.scrub, time) else { return within(time) };
        let [each, last]: [Result<Chance>; 2] = [period, rest].map(within);
        let survives = self.unscrubbed(period)?;
        let reaches_last = Chance::surviving(periods * survives.hazard());
        // A geometric series: the number of whole periods that the system is expected to start.
        let started = if survives.bad() > 0.0 { reaches_last.bad() / survives.bad() } else { periods };
        let unnoticed = (started * each?.bad() + reaches_last.good() * last?.bad()).min(1.0);
        Ok(Chance::split(1.0 - unnoticed, unnoticed))
    }

    /// The longest scrub period with which reliability is at least `goal` at `time`. Repair is left out.
    pub fn longest_scrub_period(model: Model, time: f64, goal: Chance) -> Result<Defined<f64>> {
        let mut system = Self::new(Model { repair_rate: 0.0, ..model });
        let mut misses = |period: f64| Ok(system.with_scrubbing(Some(period), time)?.hazard() > goal.hazard());
        if !misses(time)? {
            return Ok(Err("the goal is met without scrubbing"));
        }
        let mut period = time / 2.0;
        while misses(period)? {
            period /= 2.0;
            if period < SHORTEST_SCRUB {
                return Ok(Err("no period is short enough, because one failure can end this system"));
            }
        }
        // The boundary is given from the side that misses.
        Ok(Ok(solve::boundary([period, 2.0 * period], misses)? * (1.0 - 1e-13)))
    }

    /// When reliability falls to `goal`.
    pub fn mission_time(&mut self, goal: Chance) -> Result<Defined<f64>> {
        let Model { inputs, spares, rate, voter_rate, stages, .. } = self.model;
        // Until then even the chance that nothing at all has failed is above the goal.
        let mut before = 0.5 * goal.hazard() / ((inputs + spares) as f64 * rate + 3.0 * stages as f64 * voter_rate);
        let mut is_past = |time: f64| Ok(self.reliability(time)?.hazard() >= goal.hazard());
        while !is_past(2.0 * before)? {
            before *= 2.0;
            if before > LONGEST {
                return Ok(Err("longer than 1e250 h"));
            }
        }
        solve::boundary([before, 2.0 * before], is_past).map(Ok)
    }

    pub fn mttf(&mut self) -> Result<Defined<f64>> {
        let median = match self.mission_time(Chance::split(0.5, 0.5))? {
            Ok(median) => median,
            undefined => return Ok(undefined),
        };
        // Every scrub period is like the first, so that one is all that needs integrating.
        let end = self.model.scrub.unwrap_or(f64::INFINITY);
        let scale = median.min(end);
        // Pieces that double from very short ones cannot step over a quick start-up.
        let (mut total, mut piece) = (0.0, [0.0, 1e-12 * scale]);
        while piece[0] < end && self.unscrubbed(piece[0])?.good() * piece[1] > 1e-16 * total {
            total += solve::integral(piece, 1e-13 * scale, |time| Ok(self.unscrubbed(time)?.good()))?;
            piece = [piece[1], end.min(2.0 * piece[1])];
        }
        Ok(Ok(if end.is_finite() { total / self.unscrubbed(end)?.bad() } else { total }))
    }

    /// The first time that reliability drops from above one module's to below it.
    pub fn crossover(&mut self) -> Result<Defined<f64>> {
        /// Differences this small may be rounding.
        const MARGIN: f64 = 1e-10;
        let (rate, mut last_above) = (self.model.rate, None);
        // Past 500 lifetimes both reliabilities are below 1e-200.
        let lifetimes = std::iter::successors(Some(1e-12), |lifetimes| Some(lifetimes * 1.1));
        let last = 500.0 * self.model.stages as f64;
        let mut times: Vec<f64> = lifetimes.take_while(|&count| count < last).map(|count| count / rate).collect();
        // The system is at its worst just before a scrub.
        times.extend(self.model.scrub.filter(|period| (1e-12..last).contains(&(period * rate))));
        times.sort_by(f64::total_cmp);
        for time in times {
            match (self.reliability(time)?.hazard() / (rate * time), last_above) {
                (ratio, _) if ratio < 1.0 - MARGIN => last_above = Some(time),
                (ratio, Some(above)) if ratio > 1.0 + MARGIN => {
                    return solve::boundary([above, time], |time| Ok(self.reliability(time)?.hazard() > rate * time))
                        .map(Ok);
                }
                _ => {}
            }
        }
        Ok(Err(if last_above.is_some() {
            "it is always better than one module"
        } else {
            "it is never better than one module"
        }))
    }
}

/// The period, how many fit into `time`, and the time that is left; none before the first scrub.
fn whole_periods(period: Option<f64>, time: f64) -> Option<(f64, f64, f64)> {
    let period = period.filter(|&period| period <= time)?;
    let rest = time % period;
    Some((period, ((time - rest) / period).round(), rest))
}
