//! `votersmith check`.

use std::path::PathBuf;
use std::time::Duration;

use super::voters::{Voters, refuse_overwriting};
use super::{Console, Status};
use crate::check::{self, Method, Reference, Report, Settings, Shard};
use crate::error::Result;
use crate::gates::Netlist;
use crate::report;
use crate::spec::Spec;

#[derive(clap::Args)]
pub struct Args {
    /// How to check
    #[arg(long, default_value = "auto")]
    method: Method,
    /// Enumerate only part I of N; the voter is right when all N pass
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Write the first counterexample as a trace
    #[arg(long, value_name = "F")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    voters: Voters,
}

/// What every command that checks may be given.
#[derive(clap::Args)]
pub struct Limits {
    /// Threads to use [default: one a core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Seconds for each voter, after which the answer is inconclusive [default: 60; 3600 to enumerate]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Limits {
    pub fn settings(&self) -> Settings<'static> {
        Settings { threads: self.threads.map(usize::from), timeout: self.timeout, ..Settings::default() }
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let number = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    number.map(Duration::from_secs_f64).ok_or("give a number of seconds above 0 and at most 1e9")
}

pub fn with_progress(spec: &Spec, netlist: &Netlist, settings: Settings, console: &Console) -> Result<Report> {
    console.with_progress(&spec.name, |progress| {
        check::check(spec, netlist, Reference::ModelAndPromises, &Settings { progress, ..settings })
    })
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    refuse_overwriting(&[&args.voters.file], &[("--vcd", &args.vcd)])?;
    let settings = Settings { method: args.method, shard: args.shard, ..args.limits.settings() };
    let (mut status, mut vcd) = (Status::Good, args.vcd.as_ref());
    for circuit in args.voters.circuits()? {
        let report = with_progress(&circuit.spec, &circuit.netlist, settings, console)?;
        console.show(&report::check::page(&report, &circuit.netlist))?;
        if let Some((example, path)) = report.counterexample.as_ref().and_then(|example| Some((example, vcd.take()?))) {
            example.write_vcd(&circuit.netlist, path)?;
        }
        status = status.max(report.verdict.into());
    }
    Ok(status)
}
