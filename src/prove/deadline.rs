//! When work has to end: at a time, or as soon as its result is no longer wanted.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

#[derive(Clone)]
pub struct Deadline {
    pub time: Instant,
    /// Those of the larger jobs that this work is a part of, and then its own.
    cancelled: Vec<Arc<AtomicBool>>,
}

impl From<Instant> for Deadline {
    fn from(time: Instant) -> Self {
        Self { time, cancelled: vec![Arc::default()] }
    }
}

impl Deadline {
    /// For a part of the work, which can be cancelled on its own.
    pub fn part(&self, latest: Instant) -> Self {
        Self { time: self.time.min(latest), cancelled: [self.cancelled.as_slice(), &[Arc::default()]].concat() }
    }

    pub fn cancel(&self) {
        self.cancelled.last().into_iter().for_each(|own| own.store(true, Ordering::Relaxed));
    }

    pub fn has_passed(&self) -> bool {
        self.cancelled.iter().any(|flag| flag.load(Ordering::Relaxed)) || Instant::now() >= self.time
    }
}
