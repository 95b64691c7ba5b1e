//! Counters: how often each channel has erred, for software to read.

use super::pipeline::Context;
use crate::rtl::{Expr, Logic, Shape};

/// The counts, channel 0 lowest.
pub fn stage(context: &mut Context, (valid, err): (&Expr, &[Expr]), clear: Option<Expr>) -> Option<Expr> {
    let (bits, clear) = context.spec.counters.zip(clear)?;
    context.rtl.stage("Count: each valid vote on which a channel errs adds 1. A count that is full stays so.");
    let count = |(c, err): (usize, &Expr)| {
        let count = context.state(&format!("errors_{c}"), Shape::bits(bits));
        let counts = context.rtl.wire(&format!("counts_{c}"), valid & err & !count.reduce(Logic::And));
        context.count(&count, &counts, clear.clone());
        count
    };
    Some(Expr::concat(err.iter().enumerate().map(count)))
}
