//! Builds the circuit for a spec, as one pipeline of stages:
//! switch, sync or stream, vote, detect, monitor, count, recover, and around them all, protect.
//!
//! A stage that the spec does not call for passes constants on, and they fold away.

mod counters;
mod detect;
mod electorate;
mod monitor;
mod network;
mod pipeline;
mod protect;
mod recover;
mod round;
mod shell;
mod state;
mod stream;
mod switch;
mod sync;
mod vote;

use crate::error::{Error, Result};
use crate::rtl::{Design, WidthRule};
use crate::spec::{Protect, Spec, Vote, bits_for};

/// The most two-input gates that the caller will accept, and whose excess is refused early.
#[derive(Clone, Copy)]
pub struct SizeLimit(pub u64);

impl SizeLimit {
    pub fn check(self, spec: &Spec, gates: u64) -> Result<()> {
        if gates <= self.0 {
            return Ok(());
        }
        let mend = if spec.style.is_textbook() { "use --style monotone or compact, or lower" } else { "lower" };
        Err(Error::new(format!(
            "the circuit would have more than the limit of {} gates; {mend} --inputs, --spares or --width",
            self.0
        )))
    }
}

/// Refuses a circuit whose description alone would be past the limit; the caller bounds the rest.
pub fn build(spec: &Spec, limit: SizeLimit) -> Result<Design> {
    let channels = spec.channels() as u64;
    if spec.vote == Vote::Word {
        limit.check(spec, channels * channels * (spec.width as u64 + 6))?;
    }
    let mut modules = Vec::new();
    let top = match spec.protect {
        Protect::None => pipeline::module(spec, pipeline::Purpose::Alone, limit)?,
        _ => protect::module(spec, &mut modules, limit)?,
    };
    modules.push(top);
    Ok(Design { modules, width: spec.width, width_rule: width_rule(spec) })
}

fn width_rule(spec: &Spec) -> WidthRule {
    match spec.has_self_check() || detect::lut_pins(spec).is_some() {
        true => WidthRule::Fixed,
        false => WidthRule::AtLeast((spec.ignore_lsbs + 1).max(bits_for(spec.tolerance))),
    }
}
