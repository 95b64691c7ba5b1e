//! `votersmith report`.

use std::path::PathBuf;

use serde_json::json;

use super::limits::Limits;
use super::model_options::{ModelOptions, ModuleRate};
use super::overwriting::refuse_overwriting;
use super::sources::Reading;
use super::voters::Voters;
use super::{Console, Status, upsets};
use crate::error::{Result, refuse};
use crate::files::write_file;
use crate::harden::Entry;
use crate::jobs::review::Review;
use crate::plan::Wishes;
use crate::reliability::{Chance, units};
use crate::report::html::{self, Chapter};
use crate::report::reliability::Question;
use crate::report::{self, Page};
use crate::spec::Options;
use crate::synth::Target;
use crate::upsets::Stage;
use crate::voter_circuit::circuits_of;

#[derive(clap::Args)]
pub struct Args {
    /// The page to write
    #[arg(long, short, value_name = "F.html")]
    out: PathBuf,
    /// The heading of the page
    #[arg(long, value_name = "TEXT", default_value = "Voter report")]
    title: String,
    /// Also synthesise each voter, and the design of --upsets, for this FPGA family
    #[arg(long)]
    target: Option<Target>,
    /// Also inject every single fault
    #[arg(long)]
    faults: bool,
    /// Also analyse every single upset of the triplicated design in these files. With no voter given, the page has only this
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design")]
    upsets: Vec<PathBuf>,
    /// Also harden the design in these files with the defaults, and show the result; a [[design]] table takes the other options
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design", conflicts_with = "upsets")]
    harden: Vec<PathBuf>,
    #[command(flatten)]
    module: ModuleRate,
    /// The mission time: hours, or like 15y or 30d
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time: Option<f64>,
    /// A reliability such as 0.999: show how long it holds, and the longest scrub period that meets it
    #[arg(long, value_name = "R", value_parser = units::goal, requires = "time")]
    goal: Option<Chance>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    voters: Voters,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    question: upsets::Question,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    let sources = args.reading.sources(&[args.upsets.as_slice(), &args.harden].concat(), args.limits.timeout)?;
    let inputs: Vec<Option<PathBuf>> = sources.files.iter().cloned().map(Some).collect();
    refuse_overwriting(
        &inputs.iter().chain([&args.voters.file]).collect::<Vec<_>>(),
        &[("--out", &Some(args.out.clone()))],
    )?;
    if inputs.is_empty() && (args.question.is_given() || sources.top.is_some() || sources.hdl_option().is_some()) {
        refuse!("the options that describe your design need its files; name them with --upsets or --harden");
    }
    let Wishes { scrub, repair_rate, voter_rate, upset_rate, .. } = args.model.wishes();
    if args.module.given()?.is_none()
        && [args.time, scrub, repair_rate, voter_rate, upset_rate].iter().any(Option::is_some)
    {
        refuse!("--time and the other rates need a module's failure rate; give --rate, or --bits and --bit-rate");
    }
    let mut status = Status::Good;
    let has_voters = inputs.is_empty() || args.voters.file.is_some() || args.voters.options != Options::default();
    let (specs, mut entries) = if has_voters { args.voters.specs_and_designs()? } else { Default::default() };
    args.model.wishes().refuse_without_effect(&specs)?;
    let (rate, mut chapters) = (args.module.given()?, Vec::new());
    for circuit in circuits_of(specs)? {
        let described = args.model.wishes().describe_costed(
            rate.as_ref().unwrap_or(&1.0.into()),
            &circuit.spec,
            Some(&circuit.cost()),
        )?;
        let review = console.watch(&circuit.spec.name, args.limits.settings(), |settings| {
            Review::of(&circuit, args.target, args.faults, settings)
        })?;
        status = review.verdicts().map(Status::from).fold(status, Status::max);
        let question = rate.is_some().then_some(Question { time: args.time, goal: args.goal, simulated: None });
        chapters.push(Chapter::new(&review, &described, question)?);
    }
    if !args.harden.is_empty() {
        if args.question.is_given() {
            refuse!("--copies, --ignore and --allow describe a design that is triplicated already; use --upsets");
        }
        let (options, out, folder) = Default::default();
        entries.push(Entry { sources: sources.clone(), options, out, folder, place: "--harden".into() });
    }
    let mut hardened = Vec::new();
    for mut entry in entries {
        entry.options.target = args.target.or(entry.options.target);
        hardened.push(console.watch("harden", args.limits.settings(), |settings| entry.harden(settings))?);
    }
    status = hardened.iter().map(|hardened| hardened.verdict().into()).fold(status, Status::max);
    let mut design = None;
    if !inputs.is_empty() && args.harden.is_empty() {
        let staged = args.target.map(Stage::Synthesised).unwrap_or_default().read(&sources)?;
        let upsets = args.question.judge(staged.basis(), args.limits.settings(), console)?;
        status = status.max(upsets.verdict().into());
        design = Some(report::upsets::page(&upsets));
    }
    write_file(&args.out, html::document(&args.title, &chapters, &hardened, design.as_ref())?)?;
    for Chapter { outline, .. } in chapters {
        console.show(&outline.and(Page::new(String::new(), json!({"file": args.out.to_string_lossy()}))))?;
    }
    let pages = hardened.iter().map(|hardened| ("harden", report::harden::page(hardened, &[])));
    for (key, Page { text, json, .. }) in pages.chain(design.map(|page| ("upsets", page))) {
        let json =
            json!({"name": json["name"], "file": args.out.to_string_lossy(), "verdict": json["verdict"], key: json});
        console.show(&Page::new(format!("{}\n", text.lines().next().unwrap_or_default()), json))?;
    }
    Ok(status)
}
