//! What every way of comparing pairs of literals shares: the settings, the time that is left, and the form of an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::deadline::Deadline;
use super::machine::Pair;
use super::{Method, Settings};
use crate::gates::Aig;

/// The most input bits that one shard enumerates. Each further bit doubles the time.
const MOST_ENUMERATED_BITS: usize = 40;

/// Why a pair is equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Both sides are the same gates, on signals that are proved equal.
    SameGates,
    /// Every combination of this many bits was tried.
    Enumerated(usize),
    Sat,
    Bdd,
    Counting,
}

pub enum Answer {
    /// A value for each input, under which some pair differs.
    Differ(Vec<bool>),
    /// No difference was found. A pair without evidence is open.
    Equal(Vec<Option<Evidence>>),
}

#[derive(Clone)]
pub struct Engine<'a> {
    pub settings: Settings<'a>,
    pub deadline: Deadline,
    enumerated: Arc<AtomicU64>,
}

impl<'a> Engine<'a> {
    pub fn new(settings: &Settings<'a>) -> Self {
        let deadline = (Instant::now() + settings.time_limit()).into();
        Self { settings: *settings, deadline, enumerated: Arc::default() }
    }

    /// For a part of the work, which can be cancelled on its own.
    pub fn part(&self) -> Self {
        Self { deadline: self.deadline.part(self.deadline.time), ..self.clone() }
    }

    /// For a part of the work that may only take so long.
    pub fn within(&self, time: Duration) -> Self {
        Self { deadline: self.deadline.part(Instant::now() + time), ..self.clone() }
    }

    /// For what other results will rest on. It has to hold for all inputs, so it is never split into shards.
    pub fn for_lemmas(&self) -> Self {
        match self.is_sharded() {
            true => Self {
                settings: Settings { shard: None, method: Method::Auto, ..self.settings },
                deadline: self.deadline.clone(),
                enumerated: Arc::default(),
            },
            false => self.clone(),
        }
    }

    /// Looks for a difference with a few random inputs, the same ones on every run.
    pub fn sample(&self, aig: &Aig, pairs: &[Pair]) -> Option<Vec<bool>> {
        let mut rng = Rng::with_seed(1);
        (0..16).find_map(|round| {
            let biased = |_| {
                (0..round / 2 % 4).fold(rng.u64(..), |rare, _| rare & rng.u64(..)) ^ crate::sim::lanes(round % 2 == 1)
            };
            let inputs: Vec<u64> = aig.inputs().iter().map(biased).collect();
            let values = aig.simulate(&inputs);
            let differs =
                pairs.iter().map(|[a, b]| a.lanes(&values) ^ b.lanes(&values)).find(|&differs| differs != 0)?;
            Some(inputs.iter().map(|word| word >> differs.trailing_zeros() & 1 == 1).collect())
        })
    }

    pub fn most_enumerated_bits(&self) -> usize {
        (MOST_ENUMERATED_BITS + self.settings.shard.map_or(0, |shard| shard.count().ilog2() as usize)).min(60)
    }

    pub fn is_sharded(&self) -> bool {
        self.settings.shard.is_some_and(|shard| shard.count() > 1)
    }

    pub fn is_out_of_time(&self) -> bool {
        self.deadline.has_passed()
    }

    pub fn add_enumerated(&self, vectors: u64) {
        self.enumerated.fetch_add(vectors, Ordering::Relaxed);
    }

    pub fn enumerated(&self) -> u64 {
        self.enumerated.load(Ordering::Relaxed)
    }
}
