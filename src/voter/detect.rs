//! Detect: which channels disagree with the vote.

use super::context::{Context, part_for};
use super::electorate::Electorate;
use super::network::{Question, luts, textbook};
use super::round::Round;
use super::vote::Outcome;
use crate::error::Result;
use crate::rtl::{Expr, Shape};
use crate::spec::{Flag, Spec};

pub struct Flags {
    pub err: Expr,
    pub err_bits: Expr,
    pub mismatch: Expr,
    pub no_majority: Expr,
}

/// Whether words are compared in look-up tables, and of how many inputs. That fixes `WIDTH`, so it takes a flag or a judge to be worth it.
pub fn lut_pins(spec: &Spec) -> Option<usize> {
    let has_flags = Spec::USUAL_FLAGS.iter().any(|&flag| spec.has_flag(flag));
    spec.style.lut_pins().filter(|_| has_flags || spec.judges_votes())
}

pub fn stage(context: &mut Context, round: &Round, vote: &Outcome, active: &Electorate) -> Result<Flags> {
    let spec = context.spec;
    let late = if spec.timeout().is_some() { " A late channel errs too, and no flag rises between votes." } else { "" };
    context.rtl.stage(format!("Detect: a channel errs when it disagrees with the vote.{late}"));
    let (err_bits, differences) = differences(context, round, &vote.value, active);
    let pins = lut_pins(spec);
    let errs = |c: usize, differs: Expr| (differs | round.late.bit(c)) & &round.shown;
    let err = match (&vote.errs, pins.filter(|_| spec.width > 1)) {
        (None, Some(pins)) => {
            let words = context.rtl.wire("compared_words", Expr::concat(round.data.clone()));
            let comment = "A tree of look-up tables compares each channel's word with the vote.";
            let each = context.for_each_channel(comment, "g_compare", |context, c| {
                let word = context.rtl.alias("word", part_for(&words, c, Shape::WORD));
                errs(c, luts::differs(&mut context.rtl, [&word, &vote.value], spec.width, pins))
            });
            context.rtl.gather("err", each)
        }
        (own, _) => {
            let differs = own.clone().unwrap_or_else(|| differences.iter().map(Expr::is_nonzero).collect());
            context.rtl.wire("err", Expr::concat(differs.into_iter().enumerate().map(|(c, differs)| errs(c, differs))))
        }
    };
    let mismatch = match pins.filter(|_| active.is_fixed()) {
        Some(pins) => luts::any(&mut context.rtl, vec![err.clone()], pins),
        None => (&err & &active.members).is_nonzero(),
    };
    let mismatch = context.rtl.wire("mismatch", mismatch);

    let name = if round.shown.as_fill().is_some() { "no_majority" } else { "too_few_agree" };
    let lost = if active.is_fixed() && !active.is_weighted() {
        Question::at_least(spec.channels().div_ceil(2) as u64).of_flags(context, name, &err)?
    } else {
        active.lacks_majority(context, name, &!&err)?
    };
    let no_majority = context.rtl.wire("no_majority", lost & &round.shown);
    Ok(Flags { err, err_bits, mismatch, no_majority })
}

/// Each channel XOR the vote: all in one vector, and one by one.
fn differences(context: &mut Context, round: &Round, vote: &Expr, active: &Electorate) -> (Expr, Vec<Expr>) {
    let (spec, rtl) = (context.spec, &mut context.rtl);
    let mut each: Vec<Expr> = round.data.iter().map(|word| word ^ vote).collect();
    if spec.style.is_textbook() {
        let is_plain_majority =
            round.voting.is_none() && active.is_fixed() && !active.is_weighted() && spec.threshold.unwrap_or(2) == 2;
        each = textbook::differences(rtl, spec.style, &round.data, vote, is_plain_majority);
    } else if spec.has_flag(Flag::ErrBits) {
        each = rtl.wires("diff", each);
    }
    (Expr::concat(each.clone()), each)
}
