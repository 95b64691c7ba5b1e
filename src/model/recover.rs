//! The rules that span cycles around the vote: rendezvous, restarts and retries.

use super::{Bit, Inputs, Number, State, Word, all, vote};
use crate::spec::Spec;

/// What this cycle's vote has to work with.
pub struct Round<B> {
    pub data: Vec<Word<B>>,
    pub present: Vec<B>,
    /// The vote counts.
    pub valid: B,
    /// The vote and its flags appear on the outputs.
    pub shown: B,
}

pub fn rendezvous<B: Bit>(
    spec: &Spec,
    state: &State<B>,
    inputs: &Inputs<B>,
    (active, weights): (&[B], &[Number<B>]),
    next: &mut State<B>,
) -> Round<B> {
    let Some(timeout) = spec.sync else {
        return Round {
            data: inputs.data.clone(),
            present: inputs.ready.clone(),
            valid: inputs.valid,
            shown: B::from(true),
        };
    };
    let records = state.records.iter().enumerate();
    let present: Vec<B> = records.clone().map(|(c, record)| record.arrived | inputs.ready[c]).collect();
    let data: Vec<Word<B>> =
        records.map(|(c, record)| Word::choose(record.arrived, &record.held, &inputs.data[c])).collect();
    let majority = vote::is_majority(&present, active, weights);
    let everyone = all(active.iter().zip(&present).map(|(&active, &present)| !active | present));
    let valid = majority & (everyone | state.waited.reaches(timeout));

    next.waited.store(state.waited.plus(&Number::of(1)).when(majority & !valid));
    for (c, record) in next.records.iter_mut().enumerate() {
        record.arrived = present[c] & !valid;
        record.held = data[c].clone();
    }
    Round { data, present, valid, shown: valid }
}

pub fn restart<B: Bit>(spec: &Spec, state: &State<B>, failed: B, next: &mut State<B>) {
    let Some(restarts) = spec.restarts else { return };
    let new_failure = failed & !state.restart & !state.halt;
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
