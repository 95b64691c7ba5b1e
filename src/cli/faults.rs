//! `votersmith faults`.

use std::path::PathBuf;

use super::design::Rtl;
use super::limits::Limits;
use super::synth::synthesise;
use super::voters::{Voters, refuse_overwriting};
use super::{Console, Status};
use crate::check::fit::Finding;
use crate::check::{Report, Settings, Verdict};
use crate::error::{Result, refuse, shown};
use crate::faults::{Campaign, Condition, Sign, Summary};
use crate::gates::{Net, Netlist};
use crate::report::{self, Page};
use crate::spec::Spec;
use crate::synth::Target;

const NOT_INJECTED: &str = "no faults were injected, as the design is not known to be right without them";

#[derive(clap::Args)]
pub struct Args {
    /// What the channels do meanwhile. With `agreeing`, latent faults are reported too
    #[arg(long, default_value = "agreeing")]
    condition: Condition,
    /// Exit with 1 if there are any of these, and with 3 if that is not settled
    #[arg(long, value_name = "WHAT", value_delimiter = ',')]
    deny: Vec<Denied>,
    /// Inject into the netlist that Yosys makes for this FPGA family
    #[arg(long)]
    target: Option<Target>,
    /// List every fault with its class
    #[arg(long, conflicts_with = "replay")]
    list: bool,
    /// Inject only this fault, named as in the list, such as 'vote[0]:stuck-at-1'
    #[arg(long, value_name = "FAULT", conflicts_with = "deny")]
    replay: Option<String>,
    /// Write the replayed fault as a trace
    #[arg(long, value_name = "F", requires = "replay")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    design: Rtl,
    #[command(flatten)]
    voters: Voters,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Denied {
    /// Faults that defeat the protection
    SinglePoints,
    /// Faults that give a wrong vote while nothing tells
    Silent,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    refuse_overwriting(
        &args.design.files().iter().chain([&args.voters.file]).collect::<Vec<_>>(),
        &[("--vcd", &args.vcd)],
    )?;
    if let Some(theirs) = args.design.read(&args.voters, args.limits.timeout, true)? {
        let (status, page) = match args.design.judge(&theirs, args.target, args.limits.settings(), console)? {
            Finding::Flawed { module, flaws } => (Status::Fault, report::fit::flaws(&theirs.1, &module, &flaws)),
            Finding::Judged(judged) if judged.verdict() != Verdict::Pass => {
                console.note(NOT_INJECTED);
                (judged.verdict().into(), report::fit::page(&judged))
            }
            Finding::Judged(judged) => {
                let fitted = &judged.fitted;
                let (status, page) =
                    inject(args, console, &fitted.binding.spec, (&fitted.netlist, None), fitted.their_gates())?;
                (status, page.and(report::fit::details(&judged)))
            }
        };
        return console.show(&page).map(|()| status);
    }
    if args.replay.is_some() {
        args.voters.one_spec("--replay")?;
    }
    args.voters.circuits()?.try_fold(Status::Good, |status, circuit| {
        let (own, page) =
            match args.target.map(|target| synthesise(&circuit, target, &args.limits, console)).transpose()? {
                Some(made) => {
                    inject(args, console, &circuit.spec, (&made.mapped.imported.netlist, Some(made.proof)), |_| true)?
                }
                None => inject(args, console, &circuit.spec, (&circuit.netlist, None), |_| true)?,
            };
        console.show(&page).map(|()| status.max(own))
    })
}

/// Faults are judged against the netlist itself, so one that we did not make comes with its check.
fn inject(
    args: &Args,
    console: &Console,
    spec: &Spec,
    (netlist, proof): (&Netlist, Option<Report>),
    is_site: impl Fn(Net) -> bool,
) -> Result<(Status, Page)> {
    if let Some(proof) = proof.filter(|proof| proof.verdict != Verdict::Pass) {
        console.note(NOT_INJECTED);
        return Ok((proof.verdict.into(), report::check::page(&proof, netlist)));
    }
    let mut campaign = Campaign::new(spec, netlist, is_site)?;
    if let Some(wanted) = &args.replay {
        let names = campaign.names();
        let Some(&fault) = campaign.faults.iter().find(|fault| names.fault(fault) == *wanted) else {
            refuse!("--replay: there is no fault `{}`; write SITE:KIND, as --list shows them", shown(wanted));
        };
        campaign.faults = vec![fault];
    }
    let summary = conduct(&campaign, &spec.name, args.condition, &args.limits, console)?;
    let page = if args.replay.is_some() {
        let finding = summary.telling(0);
        let replayed = campaign.replay(&campaign.faults[0], finding, args.condition);
        args.vcd.iter().try_for_each(|path| replayed.run.write_vcd(&replayed.netlist, path))?;
        report::faults::replay(&spec.name, &campaign, &summary, &replayed)
    } else {
        report::faults::page(&spec.name, &campaign, &summary, args.list)
    };
    let denied = args.deny.iter().map(|denied| {
        match summary.can(if matches!(denied, Denied::Silent) { Sign::Silent } else { Sign::Defeats }) {
            Some(true) => Status::Fault,
            Some(false) => Status::Good,
            None => Status::Inconclusive,
        }
    });
    Ok((denied.max().unwrap_or(if summary.is_settled() { Status::Good } else { Status::Inconclusive }), page))
}

pub fn conduct(
    campaign: &Campaign,
    name: &str,
    condition: Condition,
    limits: &Limits,
    console: &Console,
) -> Result<Summary> {
    console.with_progress(name, |progress| campaign.run(condition, &Settings { progress, ..limits.settings() }))
}
