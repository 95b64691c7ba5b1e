//! `votersmith sim`.

use std::path::PathBuf;

use super::overwriting::refuse_overwriting;
use super::voters::Voters;
use super::{Console, Status};
use crate::error::{Result, refuse};
use crate::files::Document;
use crate::report;
use crate::sim::{CsvStimulus, Probes, Recording, Scenario};
use crate::voter_circuit::{Circuit, RunFiles, pins};

#[derive(clap::Args)]
pub struct Args {
    /// A table with one column an input port and one row a cycle, or a .vcd or .fst from your simulator
    #[arg(long, value_name = "F", conflicts_with_all = ["scenario", "cycles"])]
    stimulus: Option<PathBuf>,
    /// A data pattern and channel faults [default: each channel glitches once]
    #[arg(long, value_name = "F.toml")]
    scenario: Option<PathBuf>,
    /// Run the scenario for this many cycles
    #[arg(long, value_name = "N", value_parser = crate::numbers::within::<u64>(1..=1 << 60))]
    cycles: Option<u64>,
    /// Write a trace of every signal: FST if the name ends in .fst, and else VCD
    #[arg(long, value_name = "F")]
    vcd: Option<PathBuf>,
    /// Write every port in every cycle
    #[arg(long, value_name = "F")]
    csv: Option<PathBuf>,
    /// In that table, write the words of a --signed voter as decimal numbers
    #[arg(long, requires = "csv")]
    decimal: bool,
    /// In a VCD or FST: the scope that holds the voter's inputs, such as tb.dut [default: the one that has them]
    #[arg(long, value_name = "PATH")]
    scope: Option<String>,
    /// In a VCD or FST: the clock, in that scope or by its full path [default: clk_i, if it is there]
    #[arg(long, value_name = "NAME")]
    clock: Option<String>,
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    refuse_overwriting(
        &[&args.voters.file, &args.stimulus, &args.scenario],
        &[("--vcd", &args.vcd), ("--csv", &args.csv)],
    )?;
    let circuit = Circuit::new(args.voters.one_spec("sim")?)?;
    let (pins, files) = (
        pins(&circuit.spec),
        RunFiles { vcd: args.vcd.as_deref(), csv: args.csv.as_deref(), is_decimal: args.decimal },
    );
    if args.decimal && !circuit.spec.signed {
        refuse!("--decimal has no effect: it writes signed words as decimal numbers, and this voter is not --signed");
    }
    let recording = args.stimulus.as_ref().filter(|path| Recording::is_named_like_one(path));
    if recording.is_none() && (args.scope.is_some() || args.clock.is_some()) {
        refuse!("--scope and --clock need a --stimulus that ends in .vcd or .fst");
    }
    let run = match &args.stimulus {
        Some(path) if recording.is_some() => circuit.run(
            &mut Recording::open(path, &pins, &Probes { scope: args.scope.clone(), clock: args.clock.clone() })?,
            files,
            |_| {},
        )?,
        Some(path) => circuit.run(&mut CsvStimulus::open(path, &pins)?, files, |_| {})?,
        None => {
            let read = |path: &PathBuf| Scenario::read(&Document::read(path)?, &pins);
            let mut scenario = args.scenario.as_ref().map_or_else(|| Ok(Scenario::tour(&pins)), read)?;
            args.cycles.into_iter().for_each(|cycles| scenario.set_cycles(cycles));
            let (mut done, total) = (0u64, scenario.cycles());
            console.with_progress(&circuit.spec.name, |progress| {
                circuit.run(&mut scenario, files, |_| {
                    done += 1;
                    if done.is_multiple_of(1 << 14) {
                        progress(done, total);
                    }
                })
            })?
        }
    };
    console.show(&report::run::page(&circuit.spec.name, &run))?;
    Ok(Status::Good)
}
