//! `votersmith audit`.

use super::sources::Files;
use super::{Console, Status};
use crate::audit::audit;
use crate::error::Result;
use crate::report;
use crate::synth::Target;

#[derive(clap::Args)]
pub struct Args {
    /// The FPGA family
    #[arg(long)]
    target: Target,
    #[command(flatten)]
    files: Files,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let workspace = crate::design::Workspace::new(&args.files.sources()?)?;
    let merges = audit(&workspace, args.target)?;
    console.show(&report::audit::page(&workspace.top.name, args.target, workspace.language, &merges))?;
    Ok(if merges.is_empty() { Status::Good } else { Status::Fault })
}
