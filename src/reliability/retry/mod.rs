//! After a failed vote of three modules: run the task again, or replace the hardware first?
//!
//! This is a reconstruction of Shin and Kim's model, whose equations we could not read. A vote fails
//! if two modules were faulty at any time since the last one, and a failure restarts the whole task.

mod matrix;
mod simulation;

pub use simulation::Policy;

use self::matrix::{Matrix, dot, normalised, unit};
use super::solve;
use crate::error::{Result, refuse};

/// So many modules are permanently faulty, and so many transiently.
const STATES: usize = 10;
/// And so many have recovered since the last vote, with their results spoiled.
const DETAILED_STATES: usize = 20;
pub const MOST_VOTES: u64 = 10_000;
const MOST_RETRIES: usize = 100;

/// The chance of each state.
type Belief = [f64; STATES];

#[derive(Debug, Clone, Copy)]
pub struct Task {
    pub length: f64,
    pub vote_time: f64,
    pub reconfiguration: f64,
    pub transient_rate: f64,
    pub permanent_rate: f64,
    /// How long a transient fault lasts, on average.
    pub transient_time: f64,
}

/// One run of a task with a given number of votes.
pub struct Attempt {
    task: Task,
    votes: u64,
    interval: f64,
    /// From one vote to the next, if that passes and if it fails.
    passes: Matrix<STATES>,
    fails: Matrix<STATES>,
    /// From the start of an attempt to the vote that fails it.
    to_failure: Matrix<STATES>,
    /// By starting state.
    pub failure: [f64; STATES],
    duration: [f64; STATES],
}

#[derive(Debug)]
pub struct Advice {
    pub backoff: f64,
    /// Of the first retry.
    pub success: f64,
    pub retry_cost: f64,
    /// With the belief updated after each failure.
    pub adaptive_retries: usize,
    /// If each retry is less likely to succeed than the last by one factor.
    pub fixed_retries: usize,
}

/// Permanent, transient and spoiled modules. The states without spoiled ones come first.
fn detailed_states() -> Vec<[usize; 3]> {
    (0..64).map(|code| [code / 4 % 4, code % 4, code / 16]).filter(|state| state.iter().sum::<usize>() <= 3).collect()
}

impl Task {
    /// Where each state is after `time`: with fewer than two modules touched by a fault, and with more.
    fn evolve(&self, time: f64) -> [Matrix<STATES>; 2] {
        let states = detailed_states();
        let place =
            |state: [usize; 3]| states.iter().position(|&other| other == state).expect("there are three modules");
        let mut rates = Matrix::<DETAILED_STATES>::ZERO;
        for (from, &[x, y, z]) in states.iter().enumerate() {
            let (clean, fewer_y, fewer_z) = (3 - x - y - z, y.saturating_sub(1), z.saturating_sub(1));
            let ways = [
                (clean, self.transient_rate, [x, y + 1, z]),
                (z, self.transient_rate, [x, y + 1, fewer_z]),
                (y, self.transient_time.recip(), [x, fewer_y, z + 1]),
                (clean, self.permanent_rate, [x + 1, y, z]),
                (y, self.permanent_rate, [x + 1, fewer_y, z]),
                (z, self.permanent_rate, [x + 1, y, fewer_z]),
            ];
            ways.into_iter()
                .filter(|way| way.0 > 0)
                .for_each(|(modules, rate, to)| rates.0[from][place(to)] += modules as f64 * rate);
        }
        let (after, mut split) = (rates.after(time), [Matrix::ZERO, Matrix::ZERO]);
        for (to, &[x, y, z]) in states.iter().enumerate() {
            (0..STATES)
                .for_each(|from| split[usize::from(x + y + z >= 2)].0[from][place([x, y, 0])] += after.0[from][to]);
        }
        split
    }

    fn waiting(&self, time: f64) -> Matrix<STATES> {
        let [few, many] = self.evolve(time);
        few.plus(&many)
    }

    /// The number of votes that ends the task soonest, if every failure is met by replacement.
    pub fn best_votes(&self) -> u64 {
        let cost = |votes: u64| Attempt::of(*self, votes).replacement_cost();
        let candidates = (0..=MOST_VOTES.ilog2()).map(|power| (1 << power, cost(1 << power)));
        let near: u64 = candidates.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |best| best.0);
        let (low, high) = (near.div_ceil(2), (2 * near).min(MOST_VOTES));
        low + solve::first_whole(high - low, |more| cost(low + more + 1) >= cost(low + more)).unwrap_or(high - low)
    }

    pub fn attempt(&self, votes: u64) -> Result<Attempt> {
        let attempt = Attempt::of(*self, votes);
        if !(1e-200..0.999).contains(&attempt.failure[0]) {
            let problem = if attempt.failure[0] < 0.5 {
                "all but never fails"
            } else {
                "hardly ever ends, even on fresh hardware"
            };
            refuse!("with these rates the task {problem}, so there is nothing to choose; check --task and the rates");
        }
        Ok(attempt)
    }
}

impl Attempt {
    fn of(task: Task, votes: u64) -> Self {
        let interval = task.length / votes as f64 + task.vote_time;
        let [passes, fails] = task.evolve(interval);
        let (mut reached, mut power) = (Matrix::ZERO, Matrix::identity());
        for _ in 0..votes {
            (reached, power) = (reached.plus(&power), power.then(&passes));
        }
        let to_failure = reached.then(&fails);
        let (failure, duration) = (
            to_failure.0.map(|row| row.iter().sum::<f64>().min(1.0)),
            reached.0.map(|row| interval * row.iter().sum::<f64>()),
        );
        Self { task, votes, interval, passes, fails, to_failure, failure, duration }
    }

    /// The expected time to the end of the task, if the hardware is replaced now and after every failure.
    pub fn replacement_cost(&self) -> f64 {
        (self.task.reconfiguration + self.duration[0]) / (1.0 - self.failure[0])
    }

    /// The same with one retry first.
    fn retry_cost(&self, belief: &Belief) -> f64 {
        dot(belief, &self.duration) + dot(belief, &self.failure) * self.replacement_cost()
    }

    fn is_worth_retrying(&self, belief: &Belief) -> bool {
        self.retry_cost(belief) < self.replacement_cost()
    }

    fn after_failure(&self, belief: &Belief) -> Belief {
        normalised(self.to_failure.applied(belief))
    }

    /// The chance that a first failure on fresh hardware has left 0, 1, 2 and 3 modules permanently faulty.
    pub fn permanent_faults(&self) -> [f64; 4] {
        let mut chances = [0.0; 4];
        detailed_states()
            .iter()
            .zip(self.after_failure(&unit(0)))
            .for_each(|(state, chance)| chances[state[0]] += chance);
        chances.map(|chance: f64| chance.min(1.0))
    }

    pub fn advice(&self) -> Advice {
        let first = self.after_failure(&unit(0));
        let cost = |wait: f64| wait + self.retry_cost(&self.task.waiting(wait).applied(&first));
        let best = solve::lowest([0.0, (50.0 * self.task.transient_time).min(self.replacement_cost())], cost);
        let backoff = if cost(best) < cost(0.0) { best } else { 0.0 };
        let waiting = self.task.waiting(backoff);
        let beliefs = std::iter::successors(Some(waiting.applied(&first)), |belief| {
            Some(waiting.applied(&self.after_failure(belief)))
        });
        let beliefs: Vec<Belief> = beliefs.take(MOST_RETRIES).collect();
        let [success, second] = [0, 1].map(|retry| (1.0 - dot(&beliefs[retry], &self.failure)).max(0.0));
        let successes = std::iter::successors(Some(success), |chance| Some(chance * (second / success).min(1.0)));
        let least = (self.task.length + backoff) / self.replacement_cost();
        Advice {
            backoff,
            success,
            retry_cost: cost(backoff),
            adaptive_retries: beliefs
                .iter()
                .take_while(|belief| backoff + self.retry_cost(belief) < self.replacement_cost())
                .count(),
            fixed_retries: successes.take(MOST_RETRIES).take_while(|&chance| chance > least).count(),
        }
    }
}
