//! The requests that a voter makes of its system: restarts and retries.

use super::{Bit, Number, State};
use crate::spec::Spec;

pub fn restart<B: Bit>(spec: &Spec, state: &State<B>, failed: B, next: &mut State<B>) {
    let Some(restarts) = spec.restarts else { return };
    let new_failure = failed & !state.restart & !state.halt & state.holdoff_left.is_zero();
    next.holdoff_left.store(Number::choose(
        state.restart,
        &Number::of(spec.holdoff),
        &state.holdoff_left.counted_down(),
    ));
    let none_left = state.restarts_used.reaches(restarts);
    next.restart = new_failure & !none_left;
    next.halt = state.halt | (new_failure & none_left);
    next.restarts_used.store(state.restarts_used.stepped(next.restart));
}

pub fn retry<B: Bit>(spec: &Spec, state: &State<B>, valid: B, no_majority: B, next: &mut State<B>) {
    let Some(retry) = spec.retry else { return };
    // While a pulse is on its way, further failures belong to the same attempt.
    let fails = valid & no_majority & state.backoff_left.is_zero();
    let failures = state.failures.stepped(fails);
    let gives_up = fails & failures.reaches(retry.limit);
    next.failures.store(failures.when(!gives_up & !(valid & !no_majority)));
    next.backoff_left.store(Number::choose(fails, &Number::of(retry.backoff), &state.backoff_left.counted_down()));
    next.giving_up = fails.choose(gives_up, state.giving_up);

    let (due, giving_up) = match retry.backoff {
        0 => (fails, gives_up),
        _ => (state.backoff_left.equals(&Number::of(1)), state.giving_up),
    };
    next.retry = due & !giving_up;
    next.reconfigure = due & giving_up;
}
