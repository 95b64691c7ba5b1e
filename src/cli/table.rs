//! `votersmith table`.

use super::voters::Voters;
use super::{Console, Status};
use crate::error::Result;
use crate::report::{self, Page};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let pages = args.voters.circuits()?.map(|circuit| Ok(report::table::page(&circuit.spec, &circuit.truth_table()?)));
    pages.collect::<Result<Vec<Page>>>()?.iter().try_for_each(|page| console.show(page))?;
    Ok(Status::Good)
}
