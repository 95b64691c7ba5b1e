//! Upsets that stay only where they reach a register or a memory that keeps them.
//!
//! Random inputs seldom make a processor take a jump in the very cycle of an upset. So the solver finds a short run in
//! which the error gets there, and simulation then looks for inputs under which it remains.

use std::time::Instant;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Classifier, MOST_UNROLLED_NODES};
use crate::prove::system::Drive;
use crate::upsets::analysis::outcome::{Class, Inputs, Lead, Site};
use crate::upsets::analysis::unrolled::Unrolled;

/// The steps from power-up to the upset, in one try after another.
const STRIKES: [usize; 5] = [3, 7, 10, 15, 24];
/// The steps that the error has for its way.
const JOURNEY: usize = 5;
const ENDINGS: usize = 12;

impl Classifier<'_> {
    pub(super) fn hand_over(&mut self) {
        let deadline = Instant::now() + self.deadline.saturating_duration_since(Instant::now()) / 2;
        let size = self.subject.system.aig.nodes().len();
        for strike in STRIKES.into_iter().filter(|strike| (strike + JOURNEY) * size <= MOST_UNROLLED_NODES) {
            let outcomes = || self.subject.sites().zip(&self.outcomes);
            let keepers = outcomes().filter(|(_, outcome)| outcome.class == Class::Stays).map(|(site, _)| site);
            let keepers: FxHashSet<Site> = keepers.collect();
            let wanted = self.open().into_iter().filter(|target| target.is_masked).map(|target| target.site);
            let wanted: Vec<Site> = wanted.filter(|site| matches!(site, Site::Register(_))).collect();
            if keepers.is_empty() || wanted.is_empty() || Instant::now() >= deadline {
                return;
            }
            let mut unrolled = Unrolled::new(self.subject, self.paths, self.copies, (None, strike + JOURNEY), deadline);
            // What fails for one bit mostly fails for its copies and its neighbours.
            let (mut failed, mut misses) = (FxHashSet::default(), FxHashMap::<&str, usize>::default());
            for site in wanted {
                let (Site::Register(bit), name) = (site, &self.subject.origin(site).name) else { continue };
                let class = self.copies.bits.leader(bit).unwrap_or(bit);
                let misses = misses.entry(name).or_default();
                if self.is_open(site) && *misses < 3 && !failed.contains(&class) && Instant::now() < deadline {
                    unrolled
                        .handover((site, strike), &keepers)
                        .into_iter()
                        .for_each(|run| self.prolong(&run, (site, strike)));
                    if self.is_open(site) {
                        *misses += 1;
                        failed.insert(class);
                    }
                }
            }
        }
    }

    /// Tries inputs that stand still after the run: its last ones, and then others that are much like them.
    fn prolong(&mut self, run: &[Vec<bool>], (site, strike): (Site, usize)) {
        let (mut rng, drives) = (Rng::with_seed(strike as u64), &self.subject.system.drives);
        for ending in 0..ENDINGS {
            let level = |(drive, &last): (&Drive, &bool)| {
                !matches!(drive, Drive::Level(_)) || last != (ending > 0 && rng.u8(..3) == 0)
            };
            let still: Vec<bool> = drives.iter().zip(&run[run.len() - 1]).map(level).collect();
            if self.is_open(site) {
                self.follow(Lead { inputs: Inputs::Listed([run, &[still]].concat().into()), strike, place: 0 }, true);
            }
        }
    }
}
