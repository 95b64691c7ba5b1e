//! Judges a netlist, ours or a user's, against the model.
//!
//! `pass` means that every claim holds for every input, in every cycle from reset. Sampling only
//! ever finds faults. Not checked: unknown values, glitches and timing.

mod counterexample;
pub mod fit;
mod healing;
pub(crate) mod product;
mod promises;
mod report;
mod sample;
mod symbolic;
mod terms;

pub use crate::prove::{Method, Settings, Shard};
pub use counterexample::{Counterexample, Output};
pub use product::initial_state;
pub use report::{Coverage, Report, Verdict};
pub use terms::Terms;

use crate::prove::{self, Engine, Outcome};
use sample::Sampled;

use crate::error::{Result, refuse};
use crate::gates::Netlist;
use crate::spec::{Protect, Spec};
use crate::words::grouped;

/// With the model beside it, such a circuit takes about 2 GB.
const MOST_NETS: usize = 2_000_000;

/// What a netlist is held against.
#[derive(Clone, Copy)]
pub enum Reference<'a> {
    #[cfg(test)]
    Model,
    /// The model, with whatever a user's voter is allowed.
    ModelOnTerms(&'a Terms),
    /// The model, and the promises that it makes to users.
    ModelAndPromises,
    /// Another netlist of the same spec, with all of its ports.
    Netlist(&'a Netlist),
}

impl Reference<'_> {
    fn terms(self) -> Terms {
        match self {
            Self::ModelOnTerms(terms) => terms.clone(),
            _ => Terms::default(),
        }
    }
}

/// The netlist's ports carry the spec's names. It may lack outputs and controls, and any further input is free.
/// It starts after one clock edge in reset or, if the spec has no reset, from its initial values.
pub fn check(spec: &Spec, netlist: &Netlist, reference: Reference, settings: &Settings) -> Result<Report> {
    if settings.method == Method::Proof && settings.shard.is_some() {
        refuse!("--shard cannot be combined with --method proof: only an enumeration can be split");
    }
    let mut report = Report::new(spec, netlist, settings);
    if netlist.net_count() > MOST_NETS {
        report.limit =
            Some(format!("a check takes circuits of up to {} gates, to bound its memory", grouped(MOST_NETS as u64)));
        return Ok(report);
    }
    settings.in_pool(|| {
        let engine = Engine::new(settings);
        let machine = product::build(spec, netlist, reference);
        let Sampled { vectors, witness, mut classes } =
            sample::run(&machine, &mut sample::Channels::new(spec, &machine));
        report.vectors_sampled = vectors;
        report.name_method(&machine, &engine);
        match witness.map_or_else(
            || prove::for_all_time(&machine, &mut classes, reference.terms().longest_latency() + 1, &engine),
            Outcome::Refuted,
        ) {
            Outcome::Refuted(witness) => {
                let witness = prove::shrink(&machine, witness, &product::idle_inputs(spec, &machine));
                report.fail(Counterexample::replay(spec, (netlist, reference), &machine, &witness)?);
            }
            Outcome::Settled(evidence) => report.cover(&machine, &evidence),
        }
        report.vectors_enumerated = engine.enumerated();
        if matches!(reference, Reference::ModelAndPromises)
            && settings.method != Method::Exhaustive
            && report.is_all_proved()
        {
            let is_triple = spec.protect == Protect::Triple && !netlist.flops.is_empty();
            let healing = is_triple.then(|| healing::machine(&machine, &classes, netlist));
            for promises in [promises::machine(spec)].iter().chain(&healing) {
                report.promise(promises, &engine);
            }
        }
        report.conclude(&engine);
        Ok(report)
    })
}

/// Whether [`check`] would pass the outputs, without the cost of a counterexample.
fn is_proved(spec: &Spec, netlist: &Netlist, reference: Reference, settings: &Settings) -> bool {
    let prove = || {
        let machine = product::build(spec, netlist, reference);
        let Sampled { witness, mut classes, .. } = sample::run(&machine, &mut sample::Channels::new(spec, &machine));
        let depth = reference.terms().longest_latency() + 1;
        let outcome = witness.map_or_else(
            || prove::for_all_time(&machine, &mut classes, depth, &Engine::new(settings)),
            Outcome::Refuted,
        );
        Ok(
            matches!(outcome, Outcome::Settled(evidence) if !evidence.is_empty() && evidence.iter().all(Option::is_some)),
        )
    };
    netlist.net_count() <= MOST_NETS && settings.in_pool(prove).unwrap_or(false)
}

#[cfg(test)]
mod proof_tests;
#[cfg(test)]
pub(crate) mod tests;
