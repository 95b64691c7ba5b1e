//! `votersmith upsets`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::json;

use super::limits::threads;
use super::overwriting::refuse_overwriting;
use super::sources::Files;
use super::{Console, Status};
use crate::design::deposit::without_upset;
use crate::design::{Design, Pattern};
use crate::error::{Result, refuse};
use crate::files::write_file;
use crate::prove::Settings;
use crate::report::{self, Page};
use crate::synth::Target;
use crate::upsets::analysis::Ports;
use crate::upsets::{Basis, Options, Replay, Stage, Upsets, judge};

const TIMEOUT: &str = "Seconds for the analysis, after which the rest is unsettled, and for each run of another program [default: 60; 600]";
const NO_TESTBENCH: &str =
    "--testbench runs your source, and a finding in a netlist need not be in the source; use --vcd";

#[derive(clap::Args)]
#[group(skip)]
#[command(mut_arg("timeout", |timeout| timeout.help(TIMEOUT)))]
pub struct Args {
    #[command(flatten)]
    question: Question,
    /// Judge the netlist that Yosys makes for this FPGA family
    #[arg(long, value_name = "FAMILY")]
    target: Option<Target>,
    /// The files are a structural Verilog netlist in the cells of this family
    #[arg(long, value_name = "FAMILY", conflicts_with = "target")]
    cells: Option<Target>,
    /// Show the run behind this register, bit or memory [default with --vcd or --testbench: the worst finding]
    #[arg(long, value_name = "NAME")]
    replay: Option<String>,
    /// Write that run as a trace, with the upset and without it
    #[arg(long, value_name = "F")]
    vcd: Option<PathBuf>,
    /// Write that run as a testbench for your source
    #[arg(long, value_name = "F")]
    testbench: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "F")]
    junit: Option<PathBuf>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "T", value_parser = threads())]
    threads: Option<u16>,
    #[command(flatten)]
    files: Files,
}

/// What counts as a failure.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Question {
    /// These ports are copies: inputs carry the same value, and of outputs one may be wrong
    #[arg(long, value_name = "A,B,C")]
    copies: Vec<String>,
    /// An output that may change after an upset, such as an error flag
    #[arg(long, value_name = "PORT")]
    ignore: Vec<String>,
    /// List these registers, memories or instances, but do not fail on them; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    allow: Vec<String>,
}

impl Question {
    pub fn is_given(&self) -> bool {
        [&self.copies, &self.ignore, &self.allow].iter().any(|values| !values.is_empty())
    }

    pub fn judge(&self, basis: Basis, settings: Settings, console: &Console) -> Result<Upsets> {
        let names = |list: &String| list.split(',').map(|name| name.trim().into()).collect::<Vec<String>>();
        let ports = Ports {
            copies: self.copies.iter().map(names).collect(),
            ignored: self.ignore.iter().flat_map(names).collect(),
        };
        let options = Options { ports, allowed: self.allow.iter().cloned().map(Pattern).collect() };
        console.watch("upsets", settings, |settings| judge(basis, &options, settings))
    }
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let (sources, started) = (args.files.sources()?, Instant::now());
    let inputs: Vec<Option<PathBuf>> = sources.files.iter().cloned().map(Some).collect();
    let outputs = [("--vcd", &args.vcd), ("--testbench", &args.testbench), ("--junit", &args.junit)];
    refuse_overwriting(&inputs.iter().collect::<Vec<_>>(), &outputs)?;
    let stage = args.cells.map(Stage::Netlist).or(args.target.map(Stage::Synthesised));
    if args.testbench.is_some() && stage.is_some() {
        refuse!("{NO_TESTBENCH}");
    }
    let staged = stage.unwrap_or_default().read(&sources)?;
    let basis = staged.basis();
    let simulated = if let Basis::Source(design) = basis { design.workspace.as_ref().map(|_| design) } else { None };
    if args.testbench.is_some() && simulated.is_none() {
        refuse!("{NO_TESTBENCH}");
    }
    let settings =
        Settings { timeout: sources.time_limit, threads: args.threads.map(usize::from), ..Settings::default() };
    let upsets = args.question.judge(basis, settings, console)?;
    if let Some(path) = &args.junit {
        write_file(path, report::junit::xml("upsets", &report::upsets::test_cases(&upsets, started.elapsed()))?)?;
    }
    // The verdict may have taken long, and must not be lost to a mistyped name.
    let page = report::upsets::page(&upsets);
    match replay(args, &upsets, simulated, console) {
        Ok(more) => console.show(&page.and(more)).map(|()| upsets.verdict().into()),
        Err(error) => console.show(&page).and(Err(error)),
    }
}

fn replay(args: &Args, upsets: &Upsets, source: Option<&Design>, console: &Console) -> Result<Page> {
    let nothing = Page::new(String::new(), json!({}));
    if args.replay.is_none() && args.vcd.is_none() && args.testbench.is_none() {
        return Ok(nothing);
    }
    let Some(replay) = Replay::of(upsets, args.replay.clone().map(Pattern).as_ref(), source)? else {
        console.note("no upset was seen to reach an output or to stay latent, so no trace or testbench is written");
        return Ok(nothing);
    };
    args.vcd.iter().try_for_each(|path| replay.write_vcd(path))?;
    let mut page = report::upsets::replay(&replay);
    if let Some((path, design)) = args.testbench.as_deref().zip(source) {
        page = page.and(testbench(&replay, design, path).map_err(|error| error.within("--testbench"))?);
    }
    Ok(page)
}

fn testbench(replay: &Replay, design: &Design, path: &Path) -> Result<Page> {
    let text = replay.testbench(design)?;
    write_file(path, &text)?;
    let trials = design.try_testbench(&text)?.zip(design.try_testbench(&without_upset(&text))?);
    Ok(report::upsets::testbench(path, trials))
}
