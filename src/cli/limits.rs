//! The limits of a check.

use std::time::Duration;

use crate::prove::Settings;

/// What every command that checks may be given.
#[derive(clap::Args)]
pub struct Limits {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "T", value_parser = threads())]
    threads: Option<u16>,
    /// Seconds for each voter, after which the answer is inconclusive [default: 60; 3600 to enumerate]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl Limits {
    pub fn settings(&self) -> Settings<'static> {
        Settings { threads: self.threads.map(usize::from), timeout: self.timeout, ..Settings::default() }
    }
}

pub fn threads() -> impl Fn(&str) -> std::result::Result<u16, String> + Clone {
    crate::numbers::within(1..=1024)
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let number = text
        .parse::<f64>()
        .ok()
        .or_else(|| Some(3600.0 * crate::reliability::units::duration(text).ok()?))
        .filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    number
        .map(Duration::from_secs_f64)
        .ok_or("give a number of seconds above 0 and at most 1e9, or a time such as 10min")
}
