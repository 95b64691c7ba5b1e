//! Sync: waits for channels that finish at different times.
//!
//! A result that comes after its vote looks just like an early one for the next. So a channel that
//! missed a vote is doubted for two more, and only then is a word dropped for being too early.

use super::context::{Context, part_for};
use super::electorate::Electorate;
use super::round::Round;
use crate::error::Result;
use crate::rtl::{Expr, Shape};

pub struct Rendezvous {
    pub overrun: Expr,
    doubted: Expr,
    /// With `doubted`, that the second of the two votes is still to come. Without, that the channel was once late.
    marked: Expr,
}

pub fn stage(
    context: &mut Context,
    timeout: u64,
    (channels, ready): (Vec<Expr>, Expr),
    active: &Electorate,
) -> Result<(Round, Rendezvous)> {
    context.rtl.stage("Sync: a channel is present from its first ready until the vote.");
    let [arrived, doubted, marked] = ["arrived", "doubted", "marked"].map(|stem| context.state(stem, ready.shape()));
    let waited = context.counter("waited", timeout);
    let present = context.rtl.wire("present", &arrived | &ready);
    let kept = context.rtl.wire("kept", &arrived & !(&doubted & &ready));
    let bus = context.rtl.wire("in_words", Expr::concat(channels));
    let words = context.for_each_channel(
        "Hold: a channel's word is kept while it waits for the vote.",
        "g_hold",
        |context, c| {
            let held = context.state("held", Shape::WORD);
            let word = context.rtl.wire("held_d", kept.bit(c).select(&held, &part_for(&bus, c, Shape::WORD)));
            context.update(&held, word.clone());
            word
        },
    );
    let data = context.rtl.gather("words", words);
    let data = (0..context.spec.channels()).map(|c| part_for(&data, c, Shape::WORD)).collect();

    context.rtl.stage(
        "The vote happens when all active channels are present, or when the timeout has passed since a majority was.",
    );
    let quorum = active.is_majority(context, "quorum", &present)?;
    let rtl = &mut context.rtl;
    let waiting = rtl.wire("waiting", (&active.members & !&present).is_nonzero());
    let is_over = |timer: &Expr| timer.reaches(timeout, "TIMEOUT", "--sync: cycles to wait for a late channel");
    let valid = rtl.wire("valid", &quorum & (!waiting | is_over(&waited)));
    let round = Round::among(rtl, data, (active, &present), valid.clone());
    context.count(&waited, &Expr::constant(true), &valid | !&quorum);
    let alone = context.rtl.wire("alone", &doubted & &present & !quorum);

    let comment = "Expire: what a doubted channel holds may be a late result. A newer result replaces it, and it is dropped when the timeout passes without a majority.";
    let expires = context.for_each_channel(comment, "g_expire", |context, c| {
        let stored = context.counter("age", timeout);
        let age = context.rtl.wire("age", kept.bit(c).select(&stored, &stored.zeros()));
        let expires = context.rtl.wire("too_old", alone.bit(c) & is_over(&age));
        context.update(&stored, (alone.bit(c) & !&expires).select(&age.incremented(), &age.zeros()));
        expires
    });
    let expires = context.rtl.gather("expires", expires);
    context.update(&arrived, &present & !&expires & !valid);
    let overrun = context.rtl.wire("overrun", expires | (arrived & ready));
    Ok((round, Rendezvous { overrun, doubted, marked }))
}

impl Rendezvous {
    pub fn learn(&self, context: &mut Context, round: &Round, err: &Expr) {
        let (Self { doubted, marked, .. }, rtl) = (self, &mut context.rtl);
        rtl.stage(
            "Doubt: a channel that misses a vote is doubted for the next two. Once it has been late, any error does the same. \
             Its bits in doubted and marked go from 00 through 11 and 10 to 01.",
        );
        let suspect = rtl.wire("suspect", !doubted & (&round.late | (marked & err)));
        context.update(doubted, round.valid.select(&(&suspect | (doubted & marked)), doubted));
        context.update(marked, round.valid.select(&(suspect | (doubted ^ marked)), marked));
    }
}
