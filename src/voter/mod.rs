//! Builds the circuit for a spec, as one pipeline of stages:
//! switch, sync or stream, vote, detect, monitor, count, recover, and around them all, protect.
//!
//! A stage that the spec does not call for passes constants on, and they fold away.

mod context;
mod counters;
mod detect;
mod electorate;
mod glossary;
mod healing;
mod monitor;
mod network;
mod pipeline;
mod protect;
mod recover;
mod round;
mod shell;
mod size_limit;
mod stream;
mod switch;
mod sync;
mod vote;

pub use size_limit::SizeLimit;

use crate::error::Result;
use crate::rtl::{Design, WidthRule};
use crate::spec::{Protect, Spec, Vote, bits_for};

/// Refuses a circuit whose description alone would be past the limit; the caller bounds the rest.
pub fn build(spec: &Spec, limit: SizeLimit) -> Result<Design> {
    let channels = spec.channels() as u64;
    if spec.vote == Vote::Word {
        limit.check(spec, channels * channels * (spec.width as u64 + 6))?;
    }
    let mut modules = match spec.protect {
        Protect::None => pipeline::modules(spec, &spec.name, pipeline::Purpose::Alone, limit)?,
        _ => protect::modules(spec, limit)?,
    };
    modules.iter_mut().for_each(glossary::explain);
    Ok(Design { modules, width: spec.width, width_rule: width_rule(spec) })
}

fn width_rule(spec: &Spec) -> WidthRule {
    match spec.has_self_check() || detect::lut_pins(spec).is_some() {
        true => WidthRule::Fixed,
        false => WidthRule::AtLeast((spec.ignore_lsbs + 1).max(bits_for(spec.tolerance))),
    }
}
