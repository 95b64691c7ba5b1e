//! Good modules that are retired for their intermittent faults (Al-Kofahi, chapter 4).
//!
//! A module is retired by a permanent fault, or by more than `limit` intermittent ones between two
//! clears of its count. Spares are hot.

use indexmap::IndexSet;

use super::chain::{Chain, Rates};
use super::{Chance, blocks, solve};
use crate::error::{Error, Result};

const MOST_STATES: usize = 50_000;
pub const MOST_LIMIT: u64 = 100_000;

#[derive(Debug, Clone, Copy)]
pub struct Monitor {
    pub modules: usize,
    pub need: usize,
    pub limit: u64,
    /// The time from one clear to the next.
    pub window: f64,
    pub intermittent_rate: f64,
    pub permanent_rate: f64,
    pub time: f64,
}

impl Monitor {
    /// Clears come at fixed intervals, as in the hardware.
    pub fn fixed_clears(&self) -> Chance {
        let (windows, rest) = ((self.time / self.window).floor(), self.time % self.window);
        let kept = |time: f64| blocks::at_most(self.limit, self.intermittent_rate * time).hazard();
        let whole = if windows > 0.0 { windows * kept(self.window) } else { 0.0 };
        self.of_group(Chance::surviving(whole + kept(rest) + self.permanent_rate * self.time))
    }

    /// Each module's count is cleared at random times of its own.
    pub fn own_clears(&self) -> Result<Chance> {
        Ok(self.of_group(Self { modules: 1, need: 1, ..*self }.shared_clears()?))
    }

    /// All counts are cleared together, at random times. A state is the sorted counts of the modules that are left.
    pub fn shared_clears(&self) -> Result<Chance> {
        let (mut states, mut rates, mut from) = (IndexSet::from([vec![0; self.modules]]), Rates::default(), 0);
        while let Some(counts) = states.get_index(from).cloned() {
            if states.len() > MOST_STATES {
                return Err(Error::limit(format!("the chain has more than {MOST_STATES} states")));
            }
            let mut ways = vec![(vec![0; counts.len()], self.window.recip())];
            for (index, &count) in
                counts.iter().enumerate().filter(|&(index, count)| counts.get(index + 1) != Some(count))
            {
                let (alike, mut raised, mut retired) =
                    (counts.iter().filter(|&&other| other == count).count() as f64, counts.clone(), counts.clone());
                raised[index] += 1;
                retired.remove(index);
                ways.push((if count == self.limit { retired.clone() } else { raised }, alike * self.intermittent_rate));
                ways.push((retired, alike * self.permanent_rate));
            }
            for (next, rate) in ways.into_iter().filter(|way| way.0 != counts && way.1 > 0.0) {
                match next.len() < self.need {
                    true => rates.exits[0].push((from, rate)),
                    false => rates.moves.push((from, states.insert_full(next).0, rate)),
                }
            }
            from += 1;
        }
        Ok(Chain::new(states.len(), rates).at(self.time)?.up)
    }

    /// The lowest limit that meets the goal with this window. A lower one retires a bad module sooner.
    pub fn lowest_limit(&self, goal: Chance) -> Option<u64> {
        solve::first_whole(MOST_LIMIT, |limit| Self { limit, ..*self }.meets(goal))
    }

    /// The longest window that meets the goal with this limit, in units of `period`, up to `most`.
    pub fn longest_window(&self, goal: Chance, period: f64, most: u64) -> Option<u64> {
        let is_too_long = |votes: u64| !Self { window: (votes + 1) as f64 * period, ..*self }.meets(goal);
        Some(solve::first_whole(most - 1, is_too_long).unwrap_or(most)).filter(|&votes| votes > 0)
    }

    fn meets(&self, goal: Chance) -> bool {
        self.fixed_clears().hazard() <= goal.hazard()
    }

    fn of_group(&self, module: Chance) -> Chance {
        Chance::at_least(self.need, &vec![module; self.modules])
    }
}
