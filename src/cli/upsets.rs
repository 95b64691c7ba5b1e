//! `votersmith upsets`.

use super::sources::Files;
use super::{Console, Status};
use crate::design::{Design, Pattern};
use crate::error::Result;
use crate::prove::Settings;
use crate::report;
use crate::upsets::analysis::Ports;
use crate::upsets::{Basis, Options, judge};

#[derive(clap::Args)]
pub struct Args {
    /// These ports are copies: inputs carry the same value, and of outputs one may be wrong
    #[arg(long, value_name = "A,B,C")]
    copies: Vec<String>,
    /// An output that may tell of an upset, such as an error flag
    #[arg(long, value_name = "PORT")]
    ignore: Vec<String>,
    /// List these registers, memories or instances, but do not fail on them; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    allow: Vec<String>,
    #[command(flatten)]
    files: Files,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.files.sources()?;
    let design = Design::read(&sources)?;
    let basis = Basis::Source(&design);
    let copies = args.copies.iter().map(|list| list.split(',').map(|name| name.trim().into()).collect()).collect();
    let options = Options {
        ports: Ports { copies, ignored: args.ignore.clone() },
        allowed: args.allow.iter().cloned().map(Pattern).collect(),
    };
    let upsets = console.with_progress("upsets", |progress| {
        judge(basis, &options, &Settings { timeout: sources.time_limit, progress, ..Settings::default() })
    })?;
    console.show(&report::upsets::page(&upsets))?;
    Ok(upsets.verdict().into())
}
