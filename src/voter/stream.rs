//! Stream: valid/ready handshakes on the channels and on the vote.
//!
//! A vote takes the channels' words at once, and waits in a register if it is not taken. So what
//! is offered holds whatever a faulty channel does, and no path leads from `out_ready_i` to an output.

use super::context::Context;
use super::electorate::Electorate;
use super::round::Round;
use crate::error::Result;
use crate::rtl::{Expr, Shape};
use crate::spec::Spec;

pub struct Handshake {
    pub behind: Expr,
    pub in_ready: Expr,
    pub out_valid: Expr,
    offered: Expr,
    parked: Expr,
}

pub fn stage(
    context: &mut Context,
    timeout: u64,
    channels: Vec<Expr>,
    [offered, out_ready]: [Expr; 2],
    active: &Electorate,
) -> Result<(Round, Handshake)> {
    context.rtl.stage(
        "Stream: the vote happens when every active channel that is not behind offers a word, or when the timeout has passed since a majority did. \
         A vote that is not taken at once is parked, and the next waits for it.",
    );
    let (parked, waited) = (context.state("parked", Shape::Bit), context.counter("waited", timeout));
    let behind = context.rtl.declare("behind", offered.shape());
    let present = context.rtl.wire("present", &offered & !&behind);
    let quorum = active.is_majority(context, "quorum", &present)?;
    let rtl = &mut context.rtl;
    let someone = rtl.wire("someone_offers", (&active.members & &present).is_nonzero());
    let waiting = rtl.wire("waiting", (&active.members & !&behind & !&offered).is_nonzero());
    let overdue =
        rtl.wire("overdue", waited.reaches(timeout, "TIMEOUT", "--stream: cycles to wait for a late channel"));
    let valid = rtl.wire("valid", !&parked & someone & (!waiting | (&quorum & &overdue)));
    let (in_ready, out_valid) = (rtl.wire("in_ready", &behind | &valid), rtl.wire("out_valid", &parked | &valid));
    let round = Round::among(rtl, channels, (active, &present), valid.clone());
    context.count(&waited, &!overdue, valid | !quorum);
    context.update(&parked, &out_valid & !out_ready);
    Ok((round, Handshake { behind, in_ready, out_valid, offered, parked }))
}

impl Handshake {
    /// `forget` has a bit for each channel that is to be in step again.
    pub fn keep_count(&self, context: &mut Context, valid: &Expr, forget: Expr) {
        context.rtl.stage("A channel that is cleared is taken to be in step.");
        let forget = context.rtl.wire("back_in_step", forget);
        let comment = format!(
            "Catch up: each vote adds a word that a channel owes, and each word that it gives takes one off. Past {} the count stays.",
            Spec::MOST_MISSED
        );
        let behind = context.for_each_channel(&comment, "g_catch_up", |context, c| {
            let (missed, offered) = (context.counter("missed", Spec::MOST_MISSED + 1), self.offered.bit(c));
            let moves = !missed.bit(missed.size() - 1) & offered.select(&(self.behind.bit(c) & !valid), valid);
            let moves = context.rtl.wire("moves", moves);
            let step = Expr::concat([moves.clone(), (moves & offered).repeat(Shape::of(missed.size() - 1))]);
            let step = context.rtl.wire("step", step);
            context.update(&missed, forget.bit(c).select(&missed.zeros(), &missed.plus(&step)));
            missed.is_nonzero()
        });
        context.rtl.gather_into(&self.behind, behind);
    }

    /// The value that goes with the word on offer.
    pub fn beside_the_word(&self, context: &mut Context, stem: &str, value: Expr) -> Expr {
        let stored = context.state(&format!("parked_{stem}"), value.shape());
        let offered = context.rtl.wire(&format!("offered_{stem}"), self.parked.select(&stored, &value));
        context.update(&stored, offered.clone());
        offered
    }
}
