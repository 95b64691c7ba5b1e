//! `votersmith synth`.

use super::design::Design;
use super::limits::{Limits, with_progress};
use super::voters::Voters;
use super::{Console, Status};
use crate::check::{Reference, Report};
use crate::circuit::Circuit;
use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::error::{Result, refuse};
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
    design: Design,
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
    let show = |workspace: &Workspace, mapped: &Mapped, proof: &Report| {
        let rate = args.timing.then(|| clock_rate(workspace, &mapped.imported.netlist)).transpose()?;
        console.show(&report::synth::page(args.target, mapped, proof, rate))?;
        Ok(status(mapped, proof))
    };
    if let Some((foreign, options)) = args.design.read(&args.voters, args.limits.timeout)? {
        let (foreign, mapped) = foreign.synthesised(args.target)?;
        let (fitted, mut proof) = args.design.checked(&foreign, &options, args.limits.settings(), console)?;
        proof.counterexample = proof.counterexample.map(|example| foreign.translated(&fitted, &example));
        return show(foreign.workspace()?, &mapped, &proof);
    }
    args.voters.circuits()?.try_fold(Status::Good, |status, circuit| {
        let Synthesised { workspace, mapped, proof } = synthesise(&circuit, args.target, &args.limits, console)?;
        Ok(status.max(show(&workspace, &mapped, &proof)?))
    })
}
