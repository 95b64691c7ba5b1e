//! `votersmith harden`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;

use super::limits::threads;
use super::sources::Files;
use super::voters::refuse_overwriting;
use super::{Console, Status};
use crate::design::Design;
use crate::error::Result;
use crate::files::write_file;
use crate::harden::{Flag, Memories, Options, Ports, Voters, component_path, harden};
use crate::prove::{Settings, Verdict};
use crate::report;

const TIMEOUT: &str = "Seconds for each proof, and for each run of another program [default: 60; 600]";

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("timeout", |timeout| timeout.help(TIMEOUT)))]
pub struct Args {
    /// The Verilog file to write. A VHDL design also gets its component declaration, in F_pkg.vhd
    #[arg(long, short, value_name = "F.v")]
    out: PathBuf,
    /// The name of the hardened module [default: that of the top, with _tmr]
    #[arg(long)]
    name: Option<String>,
    /// heal: every upset of a flip-flop heals. fewest: only loops are voted, and a register that holds its value can stay wrong
    #[arg(long, default_value = "heal", value_parser = one_of::<Voters>(&["heal", "fewest"]))]
    voters: Voters,
    /// triple: each copy has its own clock, reset and pins, as P_a, P_b and P_c
    #[arg(long, default_value = "single", value_parser = one_of::<Ports>(&["single", "triple"]))]
    ports: Ports,
    /// Add mismatch_o, which is 1 when any voter's inputs differ, or err_o, which names the copy
    #[arg(long, default_value = "none", value_delimiter = ',', value_parser = one_of::<Flag>(&["none", "mismatch", "err"]))]
    flags: Vec<Flag>,
    /// voted: three memories with voted reads. scrubbed: the same with a scrubber. flip-flops: registers that heal
    #[arg(long, default_value = "voted", value_parser = one_of::<Memories>(&["voted", "scrubbed", "flip-flops"]))]
    memories: Memories,
    /// Keep these instances single, such as PLLs, pads and black boxes; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    single: Vec<String>,
    /// Threads to use [default: one a core]
    #[arg(long, value_name = "T", value_parser = threads())]
    threads: Option<u16>,
    #[command(flatten)]
    files: Files,
}

/// The values are spelled as in a spec file.
fn one_of<T: DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.files.sources()?;
    let inputs: Vec<Option<PathBuf>> = sources.files.iter().cloned().map(Some).collect();
    let paths = [args.out.clone(), component_path(&args.out)?];
    refuse_overwriting(
        &inputs.iter().collect::<Vec<_>>(),
        &[("--out", &Some(paths[0].clone())), ("the component declaration", &Some(paths[1].clone()))],
    )?;
    let Args { voters, ports, memories, .. } = *args;
    let options = Options {
        name: args.name.clone(),
        voters,
        ports,
        flags: args.flags.clone(),
        memories,
        single: args.single.clone(),
    };
    let settings =
        Settings { timeout: sources.time_limit, threads: args.threads.map(usize::from), ..Settings::default() };
    let (design, command) = (Design::read(&sources)?, options.command(&sources, &args.out));
    let hardened = console
        .with_progress("harden", |progress| harden(&design, &options, &command, &Settings { progress, ..settings }))?;
    let mut written = Vec::new();
    if hardened.verdict() != Verdict::Fail {
        for (path, text) in paths.iter().zip([&hardened.verilog].into_iter().chain(&hardened.component)) {
            write_file(path, text)?;
            written.push(path.display().to_string());
        }
    }
    console.show(&report::harden::page(&hardened, &written))?;
    Ok(hardened.verdict().into())
}
