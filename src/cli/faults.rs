//! `votersmith faults`.

use std::path::PathBuf;

use super::limits::Limits;
use super::overwriting::refuse_overwriting;
use super::rtl::Rtl;
use super::voters::Voters;
use super::{Console, Status};
use crate::check::fit::Finding;
use crate::check::{Report, Verdict};
use crate::error::{Result, refuse, shown};
use crate::faults::{Campaign, Condition, Sign};
use crate::gates::{Net, Netlist};
use crate::jobs::proofs::synthesise;
use crate::report::{self, Page};
use crate::spec::Spec;
use crate::synth::Target;

const NOT_INJECTED: &str = "no faults were injected, as the design is not known to be right without them";

#[derive(clap::Args)]
pub struct Args {
    /// What the channels give while a fault is present. With `agreeing`, latent faults are reported too
    #[arg(long, default_value = "agreeing")]
    condition: Condition,
    /// Exit with 1 if any such fault is found, and with 3 if none could be found or ruled out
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
    /// Single points of failure: faults that defeat the chosen protection on their own
    SinglePoints,
    /// Faults that make the vote wrong while no output shows it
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
        let (own, page) = match args
            .target
            .map(|target| {
                console.watch(&circuit.spec.name, args.limits.settings(), |settings| {
                    synthesise(&circuit, target, settings)
                })
            })
            .transpose()?
        {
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
        let spelled = [wanted.clone(), names.canonical(wanted)];
        let Some(&fault) = campaign.faults.iter().find(|fault| spelled.contains(&names.fault(fault))) else {
            refuse!("--replay: there is no fault `{}`; write SITE:KIND, as --list shows them", shown(wanted));
        };
        campaign.faults = vec![fault];
    }
    let summary =
        console.watch(&spec.name, args.limits.settings(), |settings| campaign.run(args.condition, settings))?;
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
