//! The whole judgement of a user's voter. Every command that takes `--rtl` runs this one job.
//!
//! A pass means that the source has no structural defect, is right as synthesis reads it and as a
//! simulator does, and, if a target is given, is still right after mapping.

use super::adapter::Fitted;
use super::judgement::Judgement;
use super::links::Wishes;
use super::{binding, declared, evidence, simulated};
use crate::check::{self, Reference, Settings, Verdict};
use crate::design::Design;
use crate::design::header::{Hdl, with_arms_in_order};
use crate::design::import::Imported;
use crate::error::{Result, refuse};
use crate::spec::Options;
use crate::synth::{Mapped, Target};

pub enum Finding {
    /// A latch, a loop, or a signal without exactly one driver leaves the circuit without a meaning.
    Defective(Box<Imported>),
    Judged(Box<Judged>),
}

pub struct Judged {
    /// The gates that the verdict is about: the mapped ones, unless the source itself is at fault.
    pub circuit: Imported,
    pub fitted: Fitted,
    pub judgement: Judgement,
    /// Present if a target was given.
    pub mapped: Option<Mapped>,
}

/// `options` say what the voter should do.
pub fn judge(
    design: &Design,
    options: &Options,
    wishes: &Wishes,
    target: Option<Target>,
    settings: &Settings,
) -> Result<Finding> {
    if target.is_some() && design.workspace.is_none() {
        refuse!("--target cannot be combined with a netlist: give Verilog or VHDL to synthesise");
    }
    let circuit = declared::circuit(design)?;
    if !circuit.defects.is_empty() {
        return Ok(Finding::Defective(Box::new(circuit)));
    }
    let read = |circuit: Imported| {
        let binding = binding::bind(design, &circuit, options, wishes)?;
        checked(Fitted::new(&circuit.netlist, binding), circuit, settings)
    };
    let mut judged = read(circuit)?;
    if judged.verdict() != Verdict::Fail
        && let Some(circuit) = as_simulated(design)?
    {
        if !circuit.defects.is_empty() {
            return Ok(Finding::Defective(Box::new(circuit)));
        }
        let in_order = read(circuit)?;
        if in_order.verdict() != Verdict::Pass {
            judged = in_order;
            judged.judgement.note(
                "this is with the arms of `unique` and `parallel_case` taken in order, as a simulator takes them",
            );
        }
    }
    simulated::confirm(design, &judged.circuit, &judged.fitted, settings, &mut judged.judgement)?;

    if let (Some(target), Some(workspace)) = (target, &design.workspace) {
        let mapped = Mapped::new(workspace, target, None)?;
        if judged.verdict() != Verdict::Fail {
            let after = read(Imported { ranges: judged.circuit.ranges.clone(), ..mapped.imported.clone() })?;
            if judged.verdict() == Verdict::Pass || after.verdict() == Verdict::Fail {
                let judgement = Judgement { report: after.judgement.report, ..judged.judgement };
                judged = Judged { judgement, ..after };
            }
        }
        judged.mapped = Some(mapped);
    }
    Ok(Finding::Judged(Box::new(judged)))
}

impl Judged {
    pub fn verdict(&self) -> Verdict {
        self.judgement.report.verdict
    }
}

fn checked(fitted: Fitted, circuit: Imported, settings: &Settings) -> Result<Judged> {
    let reference = Reference::ModelOnTerms(&fitted.binding.terms);
    let mut report = check::check(&fitted.binding.spec, &fitted.netlist, reference, settings)?;
    report.counterexample = report.counterexample.map(|example| evidence::translated(&circuit, &fitted, &example));
    Ok(Judged { circuit, fitted, judgement: Judgement::new(report), mapped: None })
}

/// The gates as a simulator runs them, if the source has a `unique` or `parallel_case` that synthesis may rely on.
fn as_simulated(design: &Design) -> Result<Option<Imported>> {
    let edited = match &design.workspace {
        Some(workspace) if workspace.language == Hdl::Verilog => workspace.edited(with_arms_in_order)?,
        _ => None,
    };
    edited.map(|workspace| Design::of(workspace)?.single_clock()).transpose()
}
