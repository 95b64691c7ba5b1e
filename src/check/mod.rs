//! Judges a netlist, ours or a user's, against the model.
//!
//! `pass` means that every claim holds for every input, in every cycle from reset. Sampling only
//! ever finds faults. Not checked: unknown values, glitches and timing.

mod counterexample;
mod engine;
mod exhaustive;
mod induction;
mod machine;
mod product;
mod report;
mod sample;
mod settings;
mod shrink;
mod symbolic;

pub use counterexample::{Counterexample, Output};
pub use report::{Coverage, Report, Verdict};
pub use settings::{Method, Settings, Shard};

use engine::Engine;
use induction::Outcome;

use crate::error::Result;
use crate::gates::Netlist;
use crate::spec::Spec;

/// What a netlist is held against.
#[derive(Clone, Copy)]
pub enum Reference<'a> {
    Model,
    /// The model, and the promises that it makes to users.
    ModelAndPromises,
    /// Another netlist of the same spec, with all of its ports.
    Netlist(&'a Netlist),
}

/// The netlist's ports carry the spec's names. It may lack outputs, and any further input is free.
/// It starts after one clock edge in reset or, if the spec has no reset, from its initial values.
pub fn check(spec: &Spec, netlist: &Netlist, reference: Reference, settings: &Settings) -> Result<Report> {
    settings.in_pool(|| {
        let engine = Engine::new(settings);
        let machine = product::build(spec, netlist, reference, settings.latency);
        let sampled = sample::run(&machine, &mut sample::Channels::new(spec, &machine));
        let outcome = match sampled.witness {
            Some(witness) => Outcome::Refuted(witness),
            None => induction::prove(&machine, sampled.classes, settings.latency + 1, &engine),
        };
        let mut report = Report::new(spec, &engine, sampled.vectors);
        match outcome {
            Outcome::Refuted(witness) => {
                let witness = shrink::shrink(&machine, witness, &product::idle_inputs(spec, &machine));
                report.fail(Counterexample::replay(spec, (netlist, reference), settings.latency, &machine, &witness)?);
            }
            Outcome::Settled(evidence) => report.settle(&machine, &evidence),
        }
        Ok(report)
    })
}

#[cfg(test)]
mod tests;
