//! Counters: how often each channel has erred, for software to read.

use super::context::Context;
use crate::rtl::{Expr, Logic, Shape};

/// The counts, channel 0 lowest.
pub fn stage(context: &mut Context, (valid, err): (&Expr, &Expr), clear: Option<Expr>) -> Option<Expr> {
    let (bits, clear) = context.spec.counters.zip(clear)?;
    let comment = "Count: each valid vote on which a channel errs adds 1. A count that is full stays so.";
    let counts = context.for_each_channel(comment, "g_count", |context, c| {
        let count = context.state("error_count", Shape::bits(bits));
        let counts = context.rtl.wire("counts", valid & err.bit(c) & !count.reduce(Logic::And));
        context.count(&count, &counts, clear.clone());
        count
    });
    Some(context.rtl.gather("errors", counts))
}
