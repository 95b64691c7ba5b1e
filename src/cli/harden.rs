//! `votersmith harden`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;

use super::limits::threads;
use super::overwriting::refuse_overwriting;
use super::sources::Files;
use super::{Console, Status};
use crate::design::header::Hdl;
use crate::design::{Design, Workspace};
use crate::error::Result;
use crate::files::write_file;
use crate::harden::{Flag, Memories, Options, Ports, Recipe, Voters, component_path, harden, read_design};
use crate::jobs::on_disk::generated_text;
use crate::prove::Settings;
use crate::report;
use crate::synth::Target;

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
    /// heal: every upset of a flip-flop is corrected. fewest: only feedback loops are voted, so an upset can stay in a register until it is next loaded
    #[arg(long, default_value = "heal", value_parser = one_of::<Voters>(&["heal", "fewest"]))]
    voters: Voters,
    /// triple: each copy has its own clock, reset and pins, as P_a, P_b and P_c
    #[arg(long, default_value = "single", value_parser = one_of::<Ports>(&["single", "triple"]))]
    ports: Ports,
    /// Add mismatch_o, which is 1 when any voter's inputs differ, or err_o, which names the copy
    #[arg(long, default_value = "none", value_delimiter = ',', value_parser = one_of::<Flag>(&["none", "mismatch", "err"]))]
    flags: Vec<Flag>,
    /// voted: three memories with voted reads. scrubbed: the same with a scrubber. flip-flops: memories become voted registers
    #[arg(long, default_value = "voted", value_parser = one_of::<Memories>(&["voted", "scrubbed", "flip-flops"]))]
    memories: Memories,
    /// Keep these instances single, such as PLLs, pads and black boxes; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    single: Vec<String>,
    /// Also synthesise for this FPGA family, show the cost beside the plain design, and judge the upsets of that netlist
    #[arg(long, value_name = "FAMILY")]
    target: Option<Target>,
    /// Also place and route both designs, for their clock rates; needs --target ice40 and nextpnr-ice40
    #[arg(long)]
    timing: bool,
    /// Threads to use [default: one for each core]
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
    let (sources, component) = (args.files.sources()?, component_path(&args.out)?);
    let Args { voters, ports, memories, target, timing, .. } = *args;
    let (name, flags, single) = (args.name.clone(), args.flags.clone(), args.single.clone());
    let options = Options { name, voters, ports, flags, memories, single, target, timing };
    let design = read_design(&sources, &options)?;
    let inputs = inputs_of(&design);
    let outputs = [("--out", &Some(args.out.clone())), ("the component declaration", &Some(component.clone()))];
    let is_vhdl = design.workspace.as_ref().is_some_and(|workspace| workspace.language == Hdl::Vhdl);
    refuse_overwriting(&inputs.iter().collect::<Vec<_>>(), &outputs[..1 + usize::from(is_vhdl)])?;
    is_vhdl.then(|| generated_text(&component)).transpose()?;
    let settings =
        Settings { timeout: sources.time_limit, threads: args.threads.map(usize::from), ..Settings::default() };
    let recipe = Recipe { sources: &sources, folder: Path::new(""), out: Some(&args.out) };
    let hardened = console.watch("harden", settings, |settings| harden(&design, &options, &recipe, settings))?;
    let mut written = Vec::new();
    for (path, text) in hardened.files(&args.out)? {
        write_file(&path, text)?;
        written.push(path.display().to_string());
    }
    console.show(&report::harden::page(&hardened, &written))?;
    Ok(hardened.verdict().into())
}

fn inputs_of(design: &Design) -> Vec<Option<PathBuf>> {
    design.workspace.iter().flat_map(Workspace::origins).map(|path| Some(path.into())).collect()
}
