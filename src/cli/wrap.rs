//! `votersmith wrap`.

use std::path::PathBuf;

use serde_json::json;

use super::overwriting::refuse_overwriting;
use super::sources::Files;
use super::{Console, Status};
use crate::emit::command_line;
use crate::error::Result;
use crate::files::write_file;
use crate::report::{self, Page};
use crate::spec::Options;
use crate::wrap::{Sharing, wrap};

#[derive(clap::Args)]
pub struct Args {
    /// Where to write the wrapper [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The input that clocks a voter with flip-flops [default: the module's only clock]
    #[arg(long, value_name = "PORT")]
    clock_port: Option<String>,
    /// The input that resets a voter with flip-flops [default: the module's reset]
    #[arg(long, value_name = "PORT")]
    reset_port: Option<String>,
    /// Give a voter with flip-flops a reset port of its own
    #[arg(long, conflicts_with = "reset_port")]
    own_reset: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.files.sources()?;
    let inputs: Vec<Option<PathBuf>> = sources.files.iter().cloned().map(Some).collect();
    refuse_overwriting(&inputs.iter().collect::<Vec<_>>(), &[("--out", &args.out)])?;
    let sharing =
        Sharing { clock_port: args.clock_port.clone(), reset_port: args.reset_port.clone(), own_reset: args.own_reset };
    let wrapper = wrap(&sources, &args.options, &sharing, command_line(std::env::args_os().skip(1)))?;
    args.out.iter().try_for_each(|path| write_file(path, &wrapper.text))?;
    let json = json!({
        "name": wrapper.name,
        "copies": wrapper.spec.channels(),
        "voted_bits": wrapper.spec.width,
        "added_ports": wrapper.added_ports.iter().map(|port| &port.name).collect::<Vec<_>>(),
        "clock": wrapper.clock,
        "reset": wrapper.reset,
        "notes": wrapper.notes,
        "file": args.out.as_ref().map(|path| path.to_string_lossy()),
        "text": args.out.is_none().then_some(&wrapper.text),
    });
    if args.out.is_none() && !console.json {
        console.note(report::wrap::summary(&wrapper).trim_end());
    }
    let text = if args.out.is_some() { report::wrap::summary(&wrapper) } else { wrapper.text };
    console.show(&Page::new(text, json))?;
    Ok(Status::Good)
}
