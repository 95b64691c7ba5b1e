//! From a design to its verdict.

use std::panic::resume_unwind;
use std::thread;
use std::time::Instant;

use super::analysis::{Analysis, Class, Ports, Subject, classify};
use super::basis::Basis;
use super::cause::{Causes, copy_counts};
use super::findings::{Finding, gather};
use super::hints::likely_ports;
use super::merges::Merges;
use super::names::sites_named;
use super::ports::{joined, marks_in_force};
use crate::design::comparison::Comparison;
use crate::design::import::{Instance, PortMarks};
use crate::design::{Design, Pattern};
use crate::error::Result;
use crate::gates::Schematic;
use crate::prove::{Copies, Settings, Verdict};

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
    /// An output on which the netlist was seen to differ from its source.
    pub changed_output: Option<String>,
    /// The family of a netlist's cells.
    pub family: Option<String>,
    /// What the options said of the ports.
    pub given: Ports,
    /// What attributes said of the other ports.
    pub marked: Ports,
    pub black_boxes: Vec<Instance>,
    /// What looks like copies and error flags, and was not said to be.
    pub likely: Ports,
}

pub fn judge(basis: Basis, options: &Options, settings: &Settings) -> Result<Upsets> {
    let marked = basis.elaborated().map(|design| marks_in_force(&design.port_marks, &options.ports));
    let marked = marked.unwrap_or_default();
    let subject = subject(basis.schematic()?, &options.ports, &marked)?;
    let before_synthesis = || {
        let source = basis.source().filter(|_| basis.family().is_some())?;
        Subject::new(&source.schematic, &joined(&options.ports, &marked)).ok()
    };
    for pattern in &options.allowed {
        // Synthesis may remove what the source has, and that is no mistake of the user's.
        let find = |subject: &Subject| sites_named(subject, "--allow", pattern);
        find(&subject).or_else(|error| before_synthesis().map_or(Err(error), |source| find(&source)))?;
    }
    let (analysis, comparison, changed_output) = thread::scope(|scope| {
        let comparing = scope.spawn(|| (basis.source().map(Design::compared_with_simulator), basis.changed_output()));
        let analysis = classify(subject, settings);
        let (comparison, changed_output) = comparing.join().unwrap_or_else(|panic| resume_unwind(panic));
        (analysis, comparison, changed_output)
    });
    let mut analysis = analysis?;
    let comparison = comparison.unwrap_or(Ok(Comparison::NotDone("a netlist has no source to simulate".into())))?;
    let is_misread = comparison.difference().is_some() || changed_output.is_some();
    if is_misread {
        withdraw_proofs(&mut analysis);
    }
    let has_escape = analysis.registers.iter().chain(&analysis.memories).any(|outcome| outcome.class == Class::Escapes);
    let merges = has_escape.then(before_synthesis).flatten().map(|source| {
        let copies = Copies::find(&source.system, Instant::now() + settings.time_limit());
        Merges::new(&source, &copies, &copy_counts(&copies, source.schematic.registers.len()))
    });
    Ok(Upsets {
        findings: gather(&analysis, &Causes::new(&analysis, merges, is_misread), &options.allowed),
        comparison,
        changed_output,
        likely: likely_ports(&analysis, &joined(&options.ports, &marked)),
        family: basis.family().map(String::from),
        given: options.ports.clone(),
        marked,
        black_boxes: basis.black_boxes(),
        analysis,
    })
}

/// What is proved of gates that were misread says nothing of the source. An escape stands, as synthesis reads alike.
fn withdraw_proofs(analysis: &mut Analysis) {
    for outcome in analysis.registers.iter_mut().chain(&mut analysis.memories) {
        if outcome.class != Class::Escapes {
            (outcome.class, outcome.is_masked, outcome.recovery) = (Class::Unsettled, false, None);
        }
    }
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

    /// How many flip-flops have no initial value.
    pub fn started_at_zero(&self) -> usize {
        self.analysis.subject.schematic.registers.iter().filter(|register| register.initial.is_none()).count()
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
            _ if self.comparison.difference().is_some() || self.changed_output.is_some() => Verdict::Inconclusive,
            _ => Verdict::Pass,
        }
    }
}
