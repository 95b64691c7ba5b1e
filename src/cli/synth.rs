//! `votersmith synth`.

use super::limits::Limits;
use super::rtl::Rtl;
use super::voters::Voters;
use super::{Console, Status};
use crate::check::fit::Finding;
use crate::design::Workspace;
use crate::error::{Error, Result, refuse};
use crate::jobs::proofs::{Synthesised, synthesise, verdict_after_synthesis};
use crate::report;
use crate::synth::{Mapped, Target, clock_rate};
use crate::tools::Tool;

#[derive(clap::Args)]
pub struct Args {
    /// The FPGA family
    #[arg(long)]
    target: Target,
    /// Also place and route it on an iCE40 HX8K, and report the highest clock rate
    #[arg(long)]
    timing: bool,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    design: Rtl,
    #[command(flatten)]
    voters: Voters,
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    if args.timing && args.target != Target::Ice40 {
        refuse!("--timing cannot be combined with --target {}: it runs nextpnr-ice40", args.target.name());
    }
    args.timing.then(|| Tool::Nextpnr.find()).transpose()?;
    let rate = |workspace: Option<&Workspace>, mapped: &Mapped| {
        workspace.filter(|_| args.timing).map(|workspace| clock_rate(workspace, &mapped.imported.netlist)).transpose()
    };
    if let Some(theirs) = args.design.read(&args.voters, args.limits.timeout, true)? {
        let judged = match args.design.judge(&theirs, Some(args.target), args.limits.settings(), console)? {
            Finding::Flawed { flaws, .. } => refuse!("{}; mend that first", flaws[0].sentence),
            Finding::Judged(judged) => judged,
        };
        let mapped = judged.mapped.as_ref().ok_or_else(|| Error::bug("a design with a target was not mapped"))?;
        let (proof, rate) = (&judged.judgement.report, rate(theirs.0.workspace.as_ref(), mapped)?);
        let page = report::synth::page(args.target, mapped, (proof, &judged.circuit.netlist), rate);
        console.show(&page.and(report::fit::details(&judged)))?;
        return Ok(verdict_after_synthesis(mapped, proof).into());
    }
    args.voters.circuits()?.try_fold(Status::Good, |worst, circuit| {
        let Synthesised { workspace, mapped, proof } =
            console.watch(&circuit.spec.name, args.limits.settings(), |settings| {
                synthesise(&circuit, args.target, settings)
            })?;
        let rate = rate(Some(&workspace), &mapped)?;
        console.show(&report::synth::page(args.target, &mapped, (&proof, &mapped.imported.netlist), rate))?;
        Ok(worst.max(verdict_after_synthesis(&mapped, &proof).into()))
    })
}
