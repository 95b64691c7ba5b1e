//! `votersmith cost`.

use super::voters::Voters;
use super::{Console, Status};
use crate::error::Result;
use crate::report;

#[derive(clap::Args)]
pub struct Args {
    /// Gates in the module that is voted on, to compare failure rates
    #[arg(long, value_name = "G", value_parser = crate::numbers::within::<u64>(1..=u64::MAX))]
    module_gates: Option<u64>,
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    for circuit in args.voters.circuits()? {
        console.show(&report::cost::page(&circuit.spec.name, &circuit.cost(), args.module_gates))?;
    }
    Ok(Status::Good)
}
