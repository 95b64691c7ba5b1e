//! How a check is to be run.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::error::Error;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Auto,
    Exhaustive,
    Proof,
}

/// Told how many of how many steps of a long job are done.
pub type Progress<'a> = &'a (dyn Fn(u64, u64) + Sync);

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub method: Method,
    /// None for one a core.
    pub threads: Option<usize>,
    pub shard: Option<Shard>,
    /// None for the method's default.
    pub timeout: Option<Duration>,
    pub progress: Progress<'a>,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self { method: Method::Auto, threads: None, shard: None, timeout: None, progress: &|_, _| {} }
    }
}

impl Settings<'_> {
    pub fn in_pool<T: Send>(&self, job: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build();
        pool.map_err(|cause| Error::new(format!("cannot start the threads: {cause}; lower --threads")))?.install(job)
    }

    pub fn time_limit(&self) -> Duration {
        let enumerates = self.method == Method::Exhaustive || self.shard.is_some();
        self.timeout.unwrap_or(Duration::from_secs(if enumerates { 3600 } else { 60 }))
    }
}

/// One of several equal parts of an enumeration, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn count(self) -> u32 {
        self.count
    }

    /// This shard's part of `0..total`.
    pub fn part_of(self, total: u64) -> std::ops::Range<u64> {
        let bound = |index: u32| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        bound(self.index - 1)..bound(self.index)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("give I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}
