//! The median, by a selection network over whole words.

use super::outcome::Outcome;
use crate::rtl::{Builder, Expr, Output, Shape, Size};
use crate::voter::context::Context;
use crate::voter::electorate::Electorate;
use crate::voter::network::selection;

pub fn middle(context: &mut Context, data: &[Expr], voting: &Electorate) -> Outcome {
    let (spec, rtl) = (context.spec, &mut context.rtl);
    let signed = if spec.signed { " Inverting the sign bit puts signed values in unsigned order." } else { "" };
    let absent = if voting.is_fixed() { "" } else { " Channels that do not vote read as lowest and highest in turn." };
    rtl.stage(format!("Vote: the middle value wins; of an even count, the lower one.{signed}{absent}"));

    let ones = Expr::fill(true, Shape::WORD);
    let sign = if spec.signed { rtl.wire("sign_bit", !ones.halved()) } else { ones.zeros() };
    let ordered = rtl.wires("ordered", data.iter().map(|word| word ^ &sign));
    let ballots = voting.padded(context, &ordered);
    let median = select(context, &ballots);
    let rtl = &mut context.rtl;
    // With no channel voting the median is the lowest value, and the vote must be 0.
    let value = rtl.wire("vote", &median ^ (&sign & voting.members.is_nonzero()));
    if spec.tolerance == 0 {
        return Outcome { value, errs: None };
    }
    let centre = if spec.signed && !voting.is_fixed() { rtl.wire("centre", &value ^ &sign) } else { median };
    Outcome { errs: Some(outside(rtl, &ordered, &centre, spec.tolerance)), value }
}

fn select(context: &mut Context, words: &[Expr]) -> Expr {
    let mut unit = context.unit(
        &format!("median_of_{}", words.len()),
        &format!(
            "Gives the middle one of {} unsigned words; of an even count, the lower of the two in the middle.",
            words.len()
        ),
        "A selection network: comparator k puts two words in order, as max_k and min_k.",
    );
    let (inner, rtl) = (unit.words(words), &mut unit.rtl);
    let value = selection::nth_largest(&inner, words.len() / 2 + 1, &mut |a, b| {
        let swap = rtl.numbered("swap");
        let number = swap.trim_start_matches("swap").to_owned();
        let swap = rtl.wire(&swap, a.is_below(b));
        (rtl.wire(&format!("max{number}"), swap.select(b, a)), rtl.wire(&format!("min{number}"), swap.select(a, b)))
    });
    let output = Output { port: "median_o", purpose: "the median", value, wire: "median" };
    let [median] = unit.place(&mut context.rtl, "u_median", [output]);
    median
}

/// Which words are further than `tolerance` from `centre`.
fn outside(rtl: &mut Builder, words: &[Expr], centre: &Expr, tolerance: u64) -> Vec<Expr> {
    rtl.stage("Band: a channel may lie within the tolerance of the vote. The top bit marks a limit beyond the range of a word.");
    let wide = Size::WIDTH + 1;
    let (centre, tolerance) = (
        centre.extend(wide),
        Expr::number(tolerance, wide).named("TOLERANCE", "--tolerance: how far from the vote a channel may be"),
    );
    let upper = rtl.wire("upper_limit", centre.plus(&tolerance));
    let lower = rtl.wire("lower_limit", centre.minus(&tolerance));
    let in_range = |limit: &Expr| !limit.bit(Size::WIDTH);
    let low_bits = |limit: &Expr| limit.slice(0, Size::WIDTH);
    let outside = |word: &Expr| {
        (in_range(&upper) & low_bits(&upper).is_below(word)) | (in_range(&lower) & word.is_below(&low_bits(&lower)))
    };
    words.iter().map(outside).collect()
}
