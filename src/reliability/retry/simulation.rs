//! Tasks run one after another, to see what a rule really costs.

use fastrand::Rng;

use super::matrix::{Matrix, normalised, unit};
use super::{Attempt, STATES};

#[derive(Debug, Clone, Copy)]
pub enum Policy {
    /// What the hardware does: so many retries, each after a wait. With none, it always replaces.
    Fixed { retries: usize, backoff: f64 },
    /// Retry at once while the belief says that it pays.
    Adaptive,
}

#[derive(Debug, Clone, Copy, serde::Serialize)]
pub struct Overhead {
    /// The extra time, as a share of the task's length.
    pub mean: f64,
    pub standard_error: f64,
    pub replacements_a_task: f64,
}

impl Attempt {
    /// Without `carry_over` every task starts on fault-free hardware.
    pub fn simulate(&self, policy: Policy, carry_over: bool, tasks: u64, seed: u64) -> Overhead {
        // One matrix for each vote at which an attempt can fail, and last the one for success.
        let (mut endings, mut reached) = (Vec::new(), Matrix::identity());
        for _ in 0..self.votes {
            endings.push(reached.then(&self.fails));
            reached = reached.then(&self.passes);
        }
        endings.push(reached);
        let ending_odds: Vec<Vec<f64>> =
            (0..STATES).map(|from| running_sums(endings.iter().flat_map(|ending| ending.0[from]))).collect();
        let backoff = if let Policy::Fixed { backoff, .. } = policy { backoff } else { 0.0 };
        let waiting_odds = self.task.waiting(backoff).0.map(running_sums);

        let mut rng = Rng::with_seed(seed);
        let (mut state, mut belief, mut replacements, mut sums) = (0, unit(0), 0u64, [0.0; 2]);
        for _ in 0..tasks {
            let (mut time, mut retried) = (0.0, 0);
            loop {
                let drawn = draw(&ending_odds[state], &mut rng);
                let ending = drawn / STATES;
                (state, belief) = (drawn % STATES, normalised(endings[ending].applied(&belief)));
                time += self.interval * (ending as u64 + 1).min(self.votes) as f64;
                match policy {
                    _ if ending as u64 == self.votes => break,
                    Policy::Adaptive if self.is_worth_retrying(&belief) => {}
                    Policy::Fixed { retries, .. } if retried < retries => {
                        (state, time, retried) = (draw(&waiting_odds[state], &mut rng), time + backoff, retried + 1)
                    }
                    _ => {
                        (state, belief, time, retried, replacements) =
                            (0, unit(0), time + self.task.reconfiguration, 0, replacements + 1)
                    }
                }
            }
            let overhead = time / self.task.length - 1.0;
            sums = [sums[0] + overhead, sums[1] + overhead * overhead];
            if !carry_over {
                (state, belief) = (0, unit(0));
            }
        }
        let [mean, mean_square, replacements_a_task] =
            [sums[0], sums[1], replacements as f64].map(|sum| sum / tasks as f64);
        Overhead {
            mean: mean.max(0.0),
            standard_error: ((mean_square - mean * mean).max(0.0) / tasks as f64).sqrt(),
            replacements_a_task,
        }
    }
}

fn running_sums(chances: impl IntoIterator<Item = f64>) -> Vec<f64> {
    chances.into_iter().scan(0.0, |sum, chance| Some(*sum + chance).inspect(|next| *sum = *next)).collect()
}

fn draw(sums: &[f64], rng: &mut Rng) -> usize {
    let point = rng.f64() * sums[sums.len() - 1];
    sums.partition_point(|&sum| sum <= point).min(sums.len() - 1)
}
