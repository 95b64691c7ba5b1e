//! `votersmith synth`.

use super::design::Rtl;
use super::limits::{Limits, with_progress};
use super::voters::Voters;
use super::{Console, Status};
use crate::check::fit::Finding;
use crate::check::{Reference, Report};
use crate::circuit::Circuit;
use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::error::{Error, Result, refuse};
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

/// One voter after synthesis, and the proof that it still is that voter.
pub struct Synthesised {
    pub workspace: Workspace,
    pub mapped: Mapped,
    pub proof: Report,
}

pub fn synthesise(circuit: &Circuit, target: Target, limits: &Limits, console: &Console) -> Result<Synthesised> {
    let workspace = circuit.workspace(Hdl::Verilog, limits.timeout)?;
    let mapped = Mapped::new(&workspace, target, Some(&circuit.design))?;
    let proof = with_progress(
        &circuit.spec,
        (&mapped.imported.netlist, Reference::Netlist(&circuit.netlist)),
        limits.settings(),
        console,
    )?;
    Ok(Synthesised { workspace, mapped, proof })
}

pub fn status(mapped: &Mapped, proof: &Report) -> Status {
    if mapped.is_redundancy_intact() == Some(false) { Status::Fault } else { proof.verdict.into() }
}

pub fn run(args: &Args, console: &Console) -> Result<Status> {
    if args.timing && args.target != Target::Ice40 {
        refuse!(
            "--timing cannot be combined with --target {}: it runs nextpnr-ice40",
            crate::spec::word_for(args.target)
        );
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
        return Ok(status(mapped, proof));
    }
    args.voters.circuits()?.try_fold(Status::Good, |worst, circuit| {
        let Synthesised { workspace, mapped, proof } = synthesise(&circuit, args.target, &args.limits, console)?;
        let rate = rate(Some(&workspace), &mapped)?;
        console.show(&report::synth::page(args.target, &mapped, (&proof, &mapped.imported.netlist), rate))?;
        Ok(worst.max(status(&mapped, &proof)))
    })
}
