//! The whole judgement of a user's voter. Every command that takes `--rtl` runs this one job.
//!
//! A pass means that the source has no structural defect, is right as synthesis reads it and as a
//! simulator does, and, if a target is given, is still right after mapping.

use std::time::Duration;

use serde_json::json;

use super::adapter::Fitted;
use super::alternatives::Alternative;
use super::binding::{Bound, bind};
use super::flaw::Flaw;
use super::judgement::Judgement;
use super::links::{Binding, Wishes};
use super::trial::Trials;
use super::{evidence, simulated};
use crate::check::{self, Method, Reference, Settings, Verdict};
use crate::design::Design;
use crate::design::header::{Hdl, with_arms_in_order};
use crate::design::import::Imported;
use crate::error::{Error, Result, refuse};
use crate::spec::Options;
use crate::synth::{Mapped, Target};

const TIME_FOR_LEFTOVERS: Duration = Duration::from_secs(20);
const TIME_FOR_ALTERNATIVES: Duration = Duration::from_secs(10);

pub enum Finding {
    /// The circuit has no meaning, or not the one that the names of its ports state.
    Flawed {
        module: String,
        flaws: Vec<Flaw>,
    },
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
    let source = Source { design, circuit: design.single_clock()?, in_order: with_arms_taken_in_order(design)? };
    let flawed = |flaws| Ok(Finding::Flawed { module: source.circuit.netlist.name.clone(), flaws });
    if let Some(circuit) = source.circuits().find(|circuit| !circuit.defects.is_empty()) {
        return flawed(circuit.defects.iter().map(Flaw::from).collect());
    }
    let given = Alternative::given(options, wishes);
    let trials = Trials::new(settings, if wishes.all_outputs { Duration::MAX } else { TIME_FOR_LEFTOVERS });
    let binding = match bind(design, &source.circuit, options, wishes, &trials) {
        Ok(Bound::Ports(binding)) => *binding,
        Ok(Bound::Misnamed(flaws)) => return flawed(flaws),
        Err(error) => match source.first_to_pass(given.triple(), usize::MAX, settings) {
            Some(text) => return Err(Error::new(format!("{error}\nit has three voters, and passes with {text}"))),
            None => return Err(error),
        },
    };

    let mut judged = source.judged(&binding, settings)?;
    let are_gates_wrong = judged.verdict() == Verdict::Fail;
    simulated::confirm(design, &judged.circuit, &judged.fitted, settings, &mut judged.judgement)?;
    if are_gates_wrong && judged.verdict() == Verdict::Fail {
        binding.doubts.iter().for_each(|doubt| judged.judgement.note(doubt));
        let neighbours = given.neighbours(&source.circuit, &binding);
        if let Some(text) = source.first_to_pass(neighbours, binding.unchecked_outputs.len(), settings) {
            judged.judgement.note(&format!("its gates are proved right with {text}"));
            judged.judgement.json.insert("passes_with".into(), json!(text));
        }
    }

    if let (Some(target), Some(workspace)) = (target, &design.workspace) {
        let mapped = Mapped::new(workspace, target, None)?;
        if judged.verdict() != Verdict::Fail {
            let after = checked(&mapped.imported, &binding.carried(&source.circuit, &mapped.imported)?, settings)?;
            if judged.verdict() == Verdict::Pass || after.verdict() == Verdict::Fail {
                let judgement = Judgement { report: after.judgement.report, ..judged.judgement };
                judged = Judged { judgement, ..after };
            }
        }
        judged.mapped = Some(mapped);
    }
    if wishes.all_outputs && judged.verdict() == Verdict::Pass && !binding.unchecked_outputs.is_empty() {
        let limit = format!("--all-outputs was given, and nothing checks {}", binding.unchecked_outputs.join(", "));
        judged.judgement.report.verdict = Verdict::Inconclusive;
        judged.judgement.note(&format!("{limit}; say what an output is with --map"));
        judged.judgement.json.insert("limit".into(), json!(limit));
    }
    Ok(Finding::Judged(Box::new(judged)))
}

impl Judged {
    pub fn verdict(&self) -> Verdict {
        self.judgement.report.verdict
    }

    fn is_worse_than(&self, other: &Self) -> bool {
        self.verdict() != Verdict::Pass && self.verdict() != other.verdict() && other.verdict() != Verdict::Fail
    }
}

/// A design that simulation and synthesis may read differently has to be right in both readings.
struct Source<'a> {
    design: &'a Design,
    circuit: Imported,
    in_order: Option<Imported>,
}

impl Source<'_> {
    fn circuits(&self) -> impl Iterator<Item = &Imported> {
        [&self.circuit].into_iter().chain(&self.in_order)
    }

    fn judged(&self, binding: &Binding, settings: &Settings) -> Result<Judged> {
        let first = checked(&self.circuit, binding, settings)?;
        let Some(in_order) = self.in_order.as_ref().filter(|_| first.verdict() != Verdict::Fail) else {
            return Ok(first);
        };
        let mut second = checked(in_order, &binding.carried(&self.circuit, in_order)?, settings)?;
        second
            .judgement
            .note("this is with the arms of `unique` and `parallel_case` taken in order, as a simulator takes them");
        Ok(if second.is_worse_than(&first) { second } else { first })
    }

    /// The first alternative under which the gates are proved, with no more outputs than that left unchecked.
    fn first_to_pass(
        &self,
        alternatives: impl IntoIterator<Item = Alternative>,
        most_unchecked: usize,
        settings: &Settings,
    ) -> Option<String> {
        let trials = Trials::new(&Settings { method: Method::Auto, ..*settings }, TIME_FOR_ALTERNATIVES);
        let passes = |other: &Alternative| {
            let Ok(Bound::Ports(binding)) = bind(self.design, &self.circuit, &other.options, &other.wishes, &trials)
            else {
                return false;
            };
            let votes = binding.links.iter().filter(|link| link.ours.starts_with("vote")).count();
            let is_proved =
                |circuit| binding.carried(&self.circuit, circuit).is_ok_and(|binding| trials.proves(circuit, &binding));
            binding.unchecked_outputs.len() <= most_unchecked
                && (votes == 3 || !other.text.contains("triple"))
                && self.circuits().all(is_proved)
        };
        alternatives.into_iter().take_while(|_| !trials.is_over()).find(passes).map(|other| other.text)
    }
}

/// Checks the links together, and then each output that repeats another.
fn checked(circuit: &Imported, binding: &Binding, settings: &Settings) -> Result<Judged> {
    let check = |binding: Binding| {
        let fitted = Fitted::new(&circuit.netlist, binding);
        let reference = Reference::ModelOnTerms(&fitted.binding.terms);
        let mut report = check::check(&fitted.binding.spec, &fitted.netlist, reference, settings)?;
        report.counterexample = report.counterexample.map(|example| evidence::translated(circuit, &fitted, &example));
        Ok::<_, Error>(Judged { circuit: circuit.clone(), fitted, judgement: Judgement::new(report), mapped: None })
    };
    let mut judged = check(binding.clone())?;
    for repeat in &binding.repeats {
        let other = check(binding.with_only(repeat.clone()))?;
        if other.is_worse_than(&judged) {
            judged = other;
        }
    }
    Ok(judged)
}

/// The gates as a simulator runs them, if the source has a `unique` or `parallel_case` that synthesis may rely on.
fn with_arms_taken_in_order(design: &Design) -> Result<Option<Imported>> {
    let edited = match &design.workspace {
        Some(workspace) if workspace.language == Hdl::Verilog => workspace.edited(with_arms_in_order)?,
        _ => None,
    };
    edited.map(|workspace| Design::of(workspace)?.single_clock()).transpose()
}
