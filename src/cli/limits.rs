//! The limits of a check, and a check with a progress bar.

use std::time::Duration;

use super::Console;
use crate::check::{self, Reference, Report, Settings};
use crate::error::Result;
use crate::gates::Netlist;
use crate::spec::Spec;

/// What every command that checks may be given.
#[derive(clap::Args)]
pub struct Limits {
    /// Threads to use [default: one a core]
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

pub fn threads() -> clap::builder::RangedI64ValueParser<u16> {
    clap::value_parser!(u16).range(1..=1024)
}

pub fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let number = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    number.map(Duration::from_secs_f64).ok_or("give a number of seconds above 0 and at most 1e9")
}

pub fn with_progress(
    spec: &Spec,
    (netlist, reference): (&Netlist, Reference),
    settings: Settings,
    console: &Console,
) -> Result<Report> {
    console.with_progress(&spec.name, |progress| {
        check::check(spec, netlist, reference, &Settings { progress, ..settings })
    })
}
