//! Recover: asks the system to restart its channels or to run a task again.

use super::context::Context;
use crate::rtl::{Expr, Shape};
use crate::spec::Retry;

/// A request, and the one that follows when it has not helped. Both leave from flip-flops.
pub struct Request {
    pub pulse: Expr,
    pub last_resort: Expr,
}

impl Request {
    fn never() -> Self {
        Self { pulse: Expr::constant(false), last_resort: Expr::constant(false) }
    }
}

pub fn restarts(context: &mut Context, failed: &Expr) -> Request {
    let Some(limit) = context.spec.restarts else { return Request::never() };
    let booting = match context.spec.holdoff {
        0 => "",
        _ => " While the channels boot after a pulse, no failure counts.",
    };
    context.rtl.stage(format!(
        "Restart: when too few channels are healthy, pulse restart and clear all records. With no restart left, halt until reset.{booting}"
    ));
    let (restart, halt) = (context.state("restart", Shape::Bit), context.state("halt", Shape::Bit));
    let used = context.counter("restarts_used", limit);
    let holdoff = context.counter("holdoff", context.spec.holdoff);
    let booting = context.rtl.wire("booting", holdoff.is_nonzero());
    if context.spec.holdoff > 0 {
        let (all, less) = (
            Expr::number(context.spec.holdoff, holdoff.size())
                .named("HOLDOFF", "--holdoff: cycles for the channels to boot"),
            holdoff.minus(&booting.extend(holdoff.size())),
        );
        context.update(&holdoff, restart.select(&all, &less));
    }
    let new_failure = context.rtl.wire("new_failure", failed & !&restart & !&halt & !booting);
    let none_left = context
        .rtl
        .wire("no_restart_left", used.reaches(limit, "RESTARTS", "--restarts: how many there are before a halt"));
    let restarting = context.rtl.wire("restarting", &new_failure & !&none_left);
    context.update(&restart, restarting.clone());
    context.update(&halt, &halt | (new_failure & none_left));
    context.count(&used, &restarting, Expr::constant(false));
    Request { pulse: restart, last_resort: halt }
}

pub fn retries(context: &mut Context, valid: &Expr, bad: Expr) -> Request {
    let Some(Retry { limit, backoff }) = context.spec.retry else { return Request::never() };
    context.rtl.stage(format!("Retry: after a failed vote, wait {backoff} cycles and pulse retry; on failure {limit} in a row, pulse reconfigure instead."),
    );
    let (retry, reconfigure) = (context.state("retry", Shape::Bit), context.state("reconfigure", Shape::Bit));
    let failures = context.counter("failures", limit - 1);
    let left = context.counter("backoff", backoff);
    let rtl = &mut context.rtl;
    let bad = rtl.wire("bad_vote", bad);
    let waiting = rtl.wire("backing_off", left.is_nonzero());
    let fails = rtl.wire("attempt_fails", valid & &bad & !&waiting);
    let last = rtl.wire(
        "last_attempt",
        failures.reaches(limit - 1, "RETRIES", format!("--retry {limit}, less 1: retries in a row")),
    );
    context.count(&failures, &fails, (&fails & &last) | (valid & !bad));

    let (due, giving_up) = if backoff == 0 {
        (fails, last)
    } else {
        let giving_up = context.state("giving_up", Shape::Bit);
        context.update(&giving_up, fails.select(&last, &giving_up));
        context.update(
            &left,
            fails.select(
                &Expr::number(backoff, left.size()).named("BACKOFF", "--backoff: cycles to wait before a retry"),
                &left.minus(&waiting.extend(left.size())),
            ),
        );
        (context.rtl.wire("pulse_due", left.equals(&Expr::number(1, left.size()))), giving_up)
    };
    context.update(&retry, &due & !&giving_up);
    context.update(&reconfigure, due & giving_up);
    Request { pulse: retry, last_resort: reconfigure }
}
