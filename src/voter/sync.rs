//! Sync: waits for channels that finish at different times.
//!
//! A result that comes after its vote looks just like an early one for the next. So a channel that
//! missed a vote is doubted for two more, and only then is a word dropped for being too early.

use super::electorate::Electorate;
use super::pipeline::Context;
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
    context.rtl.stage(format!(
        "Sync: a channel's data is held from its first ready. The vote happens when all active channels are present, \
             or {timeout} cycles after a majority was."
    ));
    let [arrived, doubted, marked] = ["arrived", "doubted", "marked"].map(|stem| context.state(stem, ready.shape()));
    let waited = context.counter("waited", timeout);
    let present = context.rtl.wire("present", &arrived | &ready);
    let kept = context.rtl.wire("kept", &arrived & !(&doubted & &ready));
    let mut data = Vec::new();
    for (c, channel) in channels.iter().enumerate() {
        let held = context.state(&format!("held_{c}"), Shape::WORD);
        data.push(context.rtl.wire(&format!("data_{c}"), kept.bit(c).select(&held, channel)));
        context.update(&held, data[c].clone());
    }
    let quorum = active.is_majority(context, "present", &present.bits())?;
    let rtl = &mut context.rtl;
    let quorum = rtl.wire("quorum", quorum);
    let waiting = rtl.wire(
        "waiting",
        Expr::any(active.members().iter().zip(present.bits()).map(|(active, present)| active & !present)),
    );
    let valid = rtl.wire("valid", &quorum & (!waiting | waited.reaches(timeout)));
    let round = Round::among(rtl, data, (active, &present), valid.clone());
    context.count(&waited, &Expr::constant(true), &valid | !&quorum);

    context.rtl.stage(format!(
        "Expire: a doubted channel may hold a late result. A newer one replaces it, and it is dropped after {timeout} cycles without a majority."
    ));
    let alone = context.rtl.wire("alone", &doubted & &present & !quorum);
    let mut expires = Vec::new();
    for c in 0..channels.len() {
        let stored = context.counter(&format!("age_{c}"), timeout);
        let age = context.rtl.wire(&format!("age_{c}"), kept.bit(c).select(&stored, &stored.zeros()));
        expires.push(context.rtl.wire(&format!("expires_{c}"), alone.bit(c) & age.reaches(timeout)));
        context.update(&stored, (alone.bit(c) & !&expires[c]).select(&age.incremented(), &age.zeros()));
    }
    let expires = context.rtl.wire("expires", Expr::concat(expires));
    context.update(&arrived, &present & !&expires & !valid);
    let overrun = context.rtl.wire("overrun", expires | (arrived & ready));
    Ok((round, Rendezvous { overrun, doubted, marked }))
}

impl Rendezvous {
    pub fn learn(&self, context: &mut Context, round: &Round, err: &[Expr]) {
        let (Self { doubted, marked, .. }, rtl) = (self, &mut context.rtl);
        rtl.stage(
            "Doubt: a channel that misses a vote is doubted for the next two. Once it has been late, any error does the same. \
             Its bits in doubted and marked go from 00 through 11 and 10 to 01.",
        );
        let missed = rtl.wire("missed_vote", Expr::concat(round.late.clone()));
        let suspect = rtl.wire("suspect", !doubted & (missed | (marked & Expr::concat(err.to_vec()))));
        context.update(doubted, round.valid.select(&(&suspect | (doubted & marked)), doubted));
        context.update(marked, round.valid.select(&(suspect | (doubted ^ marked)), marked));
    }
}
