//! From a design to its verdict.

use std::panic::resume_unwind;
use std::thread;

use super::analysis::{Analysis, Class, Ports, Subject, classify};
use super::basis::Basis;
use super::findings::{Finding, gather, name_of};
use super::ports::{joined, marks_in_force};
use crate::design::comparison::Comparison;
use crate::design::import::{Instance, PortMarks};
use crate::design::{Design, Pattern};
use crate::error::Result;
use crate::gates::Schematic;
use crate::prove::{Settings, Verdict};

#[derive(Debug, Clone, Default)]
pub struct Options {
    pub ports: Ports,
    /// Flip-flops and memories that are listed, and do not fail.
    pub allowed: Vec<Pattern>,
}

pub struct Upsets {
    pub analysis: Analysis,
    /// Every memory, and every flip-flop that does not heal; worst first.
    pub findings: Vec<Finding>,
    pub comparison: Comparison,
    /// The family for which the design was synthesised.
    pub family: Option<String>,
    /// What the options said of the ports.
    pub given: Ports,
    /// What attributes said of the other ports.
    pub marked: Ports,
    pub black_boxes: Vec<Instance>,
    /// The patterns of `allowed` that name nothing.
    pub idle_patterns: Vec<String>,
}

pub fn judge(basis: Basis, options: &Options, settings: &Settings) -> Result<Upsets> {
    let marked = basis.elaborated().map(|design| marks_in_force(&design.port_marks, &options.ports));
    let marked = marked.unwrap_or_default();
    let subject = subject(basis.schematic()?, &options.ports, &marked)?;
    let (analysis, comparison) = thread::scope(|scope| {
        let comparing = basis.source().map(|design| scope.spawn(|| Design::compared_with_simulator(design)));
        let analysis = classify(subject, settings);
        (analysis, comparing.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))))
    });
    let analysis = analysis?;
    let is_idle = |pattern: &&Pattern| !analysis.subject.sites().any(|site| pattern.covers(&name_of(&analysis, site)));
    let instances = basis.elaborated().into_iter().flat_map(|design| &design.instances);
    Ok(Upsets {
        findings: gather(&analysis, &options.allowed),
        comparison: comparison.unwrap_or(Ok(Comparison::NotDone("a netlist has no source to simulate".into())))?,
        family: basis.family().map(String::from),
        given: options.ports.clone(),
        marked,
        black_boxes: instances.filter(|instance| instance.is_black_box).cloned().collect(),
        idle_patterns: options.allowed.iter().filter(is_idle).map(|pattern| pattern.0.clone()).collect(),
        analysis,
    })
}

/// A mistake in the attributes must not be blamed on an option that was never given.
fn subject(schematic: &Schematic, given: &Ports, marked: &Ports) -> Result<Subject> {
    Subject::new(schematic, &joined(given, marked)).map_err(|error| match Subject::new(schematic, given) {
        Ok(_) => error.within(format!(
            "the attributes {} and {} act as --copies and --ignore",
            PortMarks::COPY_OF,
            PortMarks::FLAG
        )),
        Err(error) => error,
    })
}

impl Upsets {
    pub fn name(&self) -> &str {
        &self.analysis.subject.schematic.logic.name
    }

    /// Of flip-flops.
    pub fn count(&self, class: Class) -> usize {
        self.analysis.registers.iter().filter(|outcome| outcome.class == class).count()
    }

    /// The most edges that any healing upset of a flip-flop needs.
    pub fn recovery(&self) -> Option<usize> {
        let healing = self.analysis.registers.iter().filter(|outcome| outcome.class == Class::Heals);
        healing.filter_map(|outcome| outcome.recovery).max()
    }

    /// A proof about gates that the source does not behave like is no pass.
    pub fn verdict(&self) -> Verdict {
        match self.findings.iter().map(Finding::weight).min() {
            Some(Class::Escapes | Class::Stays) => Verdict::Fail,
            Some(Class::Unsettled) => Verdict::Inconclusive,
            _ if self.comparison.difference().is_some() => Verdict::Inconclusive,
            _ => Verdict::Pass,
        }
    }
}
