//! `votersmith audit`.

use super::sources::Files;
use super::{Console, Status};
use crate::audit::audit;
use crate::design::header::Hdl;
use crate::design::{Design, Pattern};
use crate::error::Result;
use crate::report;
use crate::synth::Target;

#[derive(clap::Args)]
pub struct Args {
    /// The FPGA family
    #[arg(long)]
    target: Target,
    /// List the merges of these registers, signals or instances, but do not fail on them; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    allow: Vec<String>,
    #[command(flatten)]
    files: Files,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.files.sources()?;
    let (design, allowed) = (Design::read(&sources)?, args.allow.iter().cloned().map(Pattern).collect::<Vec<_>>());
    let audit = audit(&design, args.target, &allowed, sources.time_limit)?;
    let language = design.workspace.as_ref().map_or(Hdl::Verilog, |workspace| workspace.language);
    console.show(&report::audit::page(&design.schematic.logic.name, args.target, language, &audit))?;
    Ok(if audit.merged.is_empty() { Status::Good } else { Status::Fault })
}
