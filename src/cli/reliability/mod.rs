//! `votersmith reliability`: the general model, and the special ones as subcommands.

mod special;

use std::path::PathBuf;

use super::model_options::{ModelOptions, ModuleRate};
use super::overwriting::refuse_overwriting;
use super::voters::Voters;
use super::{Console, Status};
use crate::error::{Error, Result, refuse};
use crate::files::write_file;
use crate::plan::{Described, Rate, Trial};
use crate::reliability::{Chance, units};
use crate::report::curves::Curves;
use crate::report::reliability::{Question, page};
use crate::spec::{Options, Spec};

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub struct Args {
    #[command(subcommand)]
    special: Option<special::Command>,
    #[command(flatten)]
    module: ModuleRate,
    /// The mission: hours, or like 15y or 30d
    #[arg(long, value_name = "T", value_parser = units::duration, allow_hyphen_values = true)]
    time: Option<f64>,
    /// A reliability such as 0.999 or 1-1e-12: find how long it holds, and with --time the longest scrub period that meets it
    #[arg(long, value_name = "R", value_parser = units::goal)]
    goal: Option<Chance>,
    /// Draw unreliability over time
    #[arg(long, value_name = "F.svg")]
    plot: Option<PathBuf>,
    /// Write the same curves as a table
    #[arg(long, value_name = "F")]
    csv: Option<PathBuf>,
    /// Also run random fault histories through the voter's gates
    #[arg(long, requires = "time", help_heading = "Simulation")]
    simulate: bool,
    /// How many histories to run
    #[arg(long, value_name = "N", default_value_t = 20_000, requires = "simulate", value_parser = crate::numbers::within::<u64>(1..=1 << 40), help_heading = "Simulation")]
    histories: u64,
    /// Votes into which the mission is divided
    #[arg(long, value_name = "N", default_value_t = 2000, requires = "simulate", value_parser = crate::numbers::within::<u64>(1..=1 << 40), help_heading = "Simulation")]
    votes: u64,
    /// The same seed gives the same histories
    #[arg(long, default_value_t = 1, requires = "simulate", help_heading = "Simulation")]
    seed: u64,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    if let Some(special) = &args.special {
        return console.show(&special.page()?).map(|()| Status::Good);
    }
    refuse_overwriting(&[&args.voters.file], &[("--plot", &args.plot), ("--csv", &args.csv)])?;
    let (rate, mut models, mut pages) = (args.module.required()?, Vec::new(), Vec::new());
    for (name, spec, described) in described(args, &rate)? {
        let trial = args.time.filter(|_| args.simulate).map(|time| Trial {
            time,
            votes: args.votes,
            histories: args.histories,
            seed: args.seed,
        });
        let simulate = |trial: Trial| {
            let spec = spec
                .as_ref()
                .ok_or_else(|| Error::new("--simulate cannot be combined with --inputs 1: there is no voter to run"))?;
            console.with_progress(&name, |progress| trial.run(spec, &described.model, progress))
        };
        pages.push(page(
            &name,
            &described,
            Question { time: args.time, goal: args.goal, simulated: trial.map(simulate).transpose()? },
        )?);
        models.push((name, described.model));
    }
    if args.plot.is_some() || args.csv.is_some() {
        let curves = Curves::new(&models, rate.per_hour, args.time)?;
        args.plot.iter().try_for_each(|path| write_file(path, curves.svg("hours")?))?;
        args.csv.iter().try_for_each(|path| write_file(path, curves.csv()))?;
    }
    pages.iter().try_for_each(|page| console.show(page)).map(|()| Status::Good)
}

fn described(args: &Args, rate: &Rate) -> Result<Vec<(String, Option<Spec>, Described)>> {
    let options = &args.voters.options;
    if options.inputs == Some(1) && args.voters.file.is_none() {
        let sizes = Options {
            name: options.name.clone(),
            inputs: options.inputs,
            spares: options.spares,
            ..Options::default()
        };
        if *options != sizes {
            refuse!(
                "--inputs 1 cannot be combined with voter options other than --spares and --name: there is no voter"
            );
        }
        let Spec { name, spares, .. } = Options { inputs: None, ..sizes }.validate()?;
        return Ok(vec![(name, None, args.model.wishes().without_voter(rate, spares)?)]);
    }
    let specs = args.voters.specs_or_plain()?;
    args.model.wishes().refuse_without_effect(&specs)?;
    specs
        .into_iter()
        .map(|spec| Ok((spec.name.clone(), Some(spec.clone()), args.model.wishes().describe(rate, &spec)?)))
        .collect()
}
