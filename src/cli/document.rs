//! `votersmith report`.

use std::path::PathBuf;

use serde_json::json;

use super::faults::conduct;
use super::limits::{Limits, with_progress};
use super::sources::Reading;
use super::synth::synthesise;
use super::voters::{Voters, circuits_of, refuse_overwriting};
use super::{Console, Status, upsets};
use crate::check::Reference;
use crate::circuit::Circuit;
use crate::error::{Result, refuse};
use crate::faults::{Campaign, Condition};
use crate::files::write_file;
use crate::harden::Entry;
use crate::plan::{ModuleRate, Wishes};
use crate::reliability::{Chance, units};
use crate::report::curves::Curves;
use crate::report::html::{self, Chapter};
use crate::report::reliability::Question;
use crate::report::{self, Page};
use crate::spec::Options;
use crate::synth::Target;
use crate::upsets::Stage;

#[derive(clap::Args)]
pub struct Args {
    /// The page to write
    #[arg(long, value_name = "F.html")]
    out: PathBuf,
    /// Its heading
    #[arg(long, value_name = "TEXT", default_value = "Voter report")]
    title: String,
    /// Also synthesise each voter, and the design of --upsets, for this FPGA family
    #[arg(long)]
    target: Option<Target>,
    /// Also inject every single fault
    #[arg(long)]
    faults: bool,
    /// Also judge every single upset of the design in these files; with no voter given, only that
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design")]
    upsets: Vec<PathBuf>,
    /// Also harden the design in these files with the defaults, and show the result; a [[design]] table takes the other options
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design", conflicts_with = "upsets")]
    harden: Vec<PathBuf>,
    #[command(flatten)]
    module: ModuleRate,
    /// The mission: hours, or like 15y or 30d
    #[arg(long, value_name = "T", value_parser = units::duration)]
    time: Option<f64>,
    /// A reliability such as 0.999: show how long it holds, and the longest scrub period that meets it
    #[arg(long, value_name = "R", value_parser = units::goal, requires = "time")]
    goal: Option<Chance>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    wishes: Wishes,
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
    let Wishes { scrub, repair_rate, voter_rate, upset_rate, .. } = args.wishes;
    if args.module.given()?.is_none()
        && [args.time, scrub, repair_rate, voter_rate, upset_rate].iter().any(Option::is_some)
    {
        refuse!("--time and the other rates need --rate: without it, time is counted in a module's mean lives");
    }
    let mut status = Status::Good;
    let has_voters = inputs.is_empty() || args.voters.file.is_some() || args.voters.options != Options::default();
    let (specs, mut entries) = if has_voters { args.voters.specs_and_designs()? } else { Default::default() };
    args.wishes.refuse_without_effect(&specs)?;
    let chapters = circuits_of(specs)?
        .map(|circuit| chapter(args, circuit, console, &mut status))
        .collect::<Result<Vec<Chapter>>>()?;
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
        hardened.push(super::harden::of_entry(&entry, &args.limits, console)?);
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
    for Chapter { circuit, check, synthesis, faults, reliability, .. } in &chapters {
        let object = |page: &Option<Page>| page.as_ref().map(|page| page.json.clone());
        let json = json!({
            "name": circuit.spec.name, "file": args.out.to_string_lossy(), "verdict": check.json["verdict"], "check": check.json,
            "cost": circuit.cost(), "synth": object(synthesis), "faults": object(faults), "reliability": object(reliability),
        });
        console.show(&Page { text: format!("{}\n", check.text.lines().next().unwrap_or_default()), json })?;
    }
    let pages = hardened.iter().map(|hardened| ("harden", report::harden::page(hardened, &[])));
    for (key, Page { text, json }) in pages.chain(design.map(|page| ("upsets", page))) {
        let json =
            json!({"name": json["name"], "file": args.out.to_string_lossy(), "verdict": json["verdict"], key: json});
        console.show(&Page { text: format!("{}\n", text.lines().next().unwrap_or_default()), json })?;
    }
    Ok(status)
}

fn chapter(args: &Args, circuit: Circuit, console: &Console, status: &mut Status) -> Result<Chapter> {
    let Circuit { spec, netlist, .. } = &circuit;
    let given = args.module.given()?;
    let rate = given.clone().unwrap_or(1.0.into());
    let described = args.wishes.describe_costed(&rate, spec, Some(&circuit.cost()))?;
    let question = Question { time: args.time, goal: args.goal, simulated: None };
    let reliability = given.map(|_| report::reliability::page(&spec.name, &described, question)).transpose()?;
    let unit = if reliability.is_some() { "hours" } else { "mean lives of one module" };
    let plot = Curves::new(&[(spec.name.clone(), described.model)], rate.per_hour, args.time)?.svg(unit)?;
    let proof = with_progress(
        spec,
        (netlist, Reference::ModelAndPromises(Some(&circuit.design))),
        args.limits.settings(),
        console,
    )?;
    *status = (*status).max(proof.verdict.into());
    let (mut synthesis, mut faults) = (None, None);
    if let Some(target) = args.target {
        let made = synthesise(&circuit, target, &args.limits, console)?;
        *status = (*status).max(super::synth::status(&made.mapped, &made.proof));
        synthesis = Some(report::synth::page(target, &made.mapped, (&made.proof, &made.mapped.imported.netlist), None));
    }
    if args.faults {
        let campaign = Campaign::new(spec, netlist, |_| true)?;
        let summary = conduct(&campaign, &spec.name, Condition::Agreeing, &args.limits, console)?;
        *status = (*status).max(if summary.is_settled() { Status::Good } else { Status::Inconclusive });
        faults = Some(report::faults::page(&spec.name, &campaign, &summary, false));
    }
    Ok(Chapter {
        check: report::check::page(&proof, netlist),
        synthesis,
        faults,
        reliability,
        assumptions: described.assumptions,
        plot,
        circuit,
    })
}
