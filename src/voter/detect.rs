//! Detect: which channels disagree with the vote.

use super::electorate::Electorate;
use super::network::{Names, luts, textbook};
use super::pipeline::Context;
use super::round::Round;
use super::vote::Outcome;
use crate::error::Result;
use crate::rtl::Expr;
use crate::spec::Spec;

pub struct Flags {
    pub err: Vec<Expr>,
    pub err_bits: Vec<Expr>,
    pub mismatch: Expr,
    pub no_majority: Expr,
}

/// Whether words are compared in look-up tables, and of how many inputs. That fixes `WIDTH`, so it takes a flag or a judge to be worth it.
pub fn lut_pins(spec: &Spec) -> Option<usize> {
    let has_flags = Spec::USUAL_FLAGS.iter().any(|&flag| spec.has_flag(flag));
    spec.style.lut_pins().filter(|_| has_flags || spec.judges_votes())
}

pub fn stage(context: &mut Context, round: &Round, vote: &Outcome, active: &Electorate) -> Result<Flags> {
    let (spec, rtl) = (context.spec, &mut context.rtl);
    let late = if spec.timeout().is_some() { " A late channel errs too, and no flag rises between votes." } else { "" };
    rtl.stage(format!("Detect: a channel errs when it disagrees with the vote.{late}"));
    let err_bits = if spec.style.is_textbook() {
        let is_plain_majority =
            round.voting.is_none() && active.is_fixed() && !active.is_weighted() && spec.threshold.unwrap_or(2) == 2;
        textbook::differences(rtl, spec.style, &round.data, &vote.value, is_plain_majority)
    } else {
        rtl.wires("diff", round.data.iter().map(|word| word ^ &vote.value))
    };
    let pins = lut_pins(spec);
    let differs = match (&vote.errs, pins.filter(|_| spec.width > 1)) {
        (Some(errs), _) => errs.clone(),
        (None, None) => err_bits.iter().map(Expr::is_nonzero).collect(),
        (None, Some(pins)) => {
            let differs = |(c, word)| {
                luts::differs(&mut Names::new(rtl, &format!("in{c}")), [word, &vote.value], spec.width, pins)
            };
            round.data.iter().enumerate().map(differs).collect()
        }
    };
    let err = rtl.wires("err", differs.iter().zip(&round.late).map(|(differs, late)| (differs | late) & &round.shown));
    let mismatch = match pins.filter(|_| active.is_fixed()) {
        Some(pins) => luts::any(&mut Names::new(rtl, "err"), err.clone(), pins),
        None => Expr::any(err.iter().zip(active.members()).map(|(err, active)| err & active)),
    };
    let mismatch = rtl.wire("mismatch", mismatch);

    let lost = if active.is_fixed() && !active.is_weighted() {
        context.at_least("err", err.len().div_ceil(2), &err)?
    } else {
        let agree = rtl.wires("agree", err.iter().map(|err| !err));
        !active.is_majority(context, "agree", &agree)?
    };
    let no_majority = context.rtl.wire("no_majority", lost & &round.shown);
    Ok(Flags { err, err_bits, mismatch, no_majority })
}
