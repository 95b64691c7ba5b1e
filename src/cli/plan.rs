//! `votersmith plan`.

use super::model_options::ModuleRate;
use super::{Console, Status};
use crate::error::Result;
use crate::plan::{Mission, Wishes};
use crate::reliability::{Chance, units};
use crate::report;
use crate::spec::Spec;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// Gates in the module that is to be protected
    #[arg(long, value_name = "G", value_parser = crate::numbers::within::<u64>(1..=1 << 50))]
    module_gates: u64,
    #[command(flatten)]
    module: ModuleRate,
    /// The mission time: hours, or like 15y or 30d
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time: f64,
    /// The reliability to reach, such as 0.999 or 1-1e-12
    #[arg(long, value_name = "R", value_parser = units::goal)]
    goal: Chance,
    /// Bits that are voted on after each stage
    #[arg(long, value_name = "W", default_value_t = 1, value_parser = crate::numbers::within::<usize>(1..=Spec::MOST_WIDTH as u64))]
    width: usize,
    /// The scrub period, such as 10s: this often, all modules and voters are made good at once
    #[arg(long, value_name = "TIME", value_parser = units::positive_duration, conflicts_with = "repair_rate", allow_hyphen_values = true)]
    scrub: Option<f64>,
    /// How fast a failed module is repaired, at random times; voters are not repaired [default: 0]
    #[arg(long, value_name = "RATE", value_parser = units::rate_or_zero)]
    repair_rate: Option<f64>,
    /// The chance that an active module's failure is noticed and survived [default: 1]
    #[arg(long, value_name = "C", value_parser = units::share)]
    coverage: Option<f64>,
    /// A waiting spare's failure rate as a share of an active module's [default: 1]
    #[arg(long, value_name = "D", value_parser = units::share)]
    dormancy: Option<f64>,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let Args { module_gates, time, goal, width, scrub, repair_rate, coverage, dormancy, .. } = *args;
    let wishes = Wishes { scrub, repair_rate, coverage, dormancy, ..Wishes::default() };
    let mission = Mission { rate: args.module.required()?, module_gates, width, time, goal, wishes };
    console.show(&report::plan::page(&mission, &mission.plan()?)).map(|()| Status::Good)
}
