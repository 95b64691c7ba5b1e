//! What a judged vote does to each channel's record and weight.

use super::{Bit, Inputs, Number, State};
use crate::spec::{SpareMode, Spec};

pub fn weight<B: Bit>(spec: &Spec, state: &State<B>, channel: usize) -> Number<B> {
    let stored = &state.records[channel].weight;
    match spec.adaptive {
        // Never below 1.
        Some(_) => Number::choose(stored.is_zero(), &Number::of(1), stored),
        None => Number::of(spec.weights[channel]),
    }
}

pub fn judge<B: Bit>(spec: &Spec, state: &State<B>, inputs: &Inputs<B>, vote: (B, &[B], &[B]), next: &mut State<B>) {
    let (judged, active, err) = vote;
    if let Some(bits) = spec.adaptive {
        for (c, record) in next.records.iter_mut().enumerate() {
            let weight = weight(spec, state, c);
            let gained = weight.stepped(!weight.reaches((1 << bits) - 1));
            let changed = Number::choose(err[c], &weight.shifted_down(1), &gained);
            record.weight.store(Number::choose(judged & active[c], &changed, &state.records[c].weight));
        }
    }
    let Some(monitor) = spec.monitor else { return };

    let votes = state.votes_in_window.stepped(judged);
    let window_ends = judged & votes.reaches(monitor.window);
    next.votes_in_window.store(votes.when(!window_ends));

    for (c, (record, updated)) in state.records.iter().zip(&mut next.records).enumerate() {
        let watched = judged & if monitor.spare_mode == SpareMode::Cold { active[c] } else { inputs.enable[c] };
        let blamed = watched & !record.retired & err[c];
        let redeemed = watched & record.retired & !err[c] & B::from(monitor.readmit > 0);
        let run = record.run.stepped(blamed | redeemed).when(!watched | blamed | redeemed);
        let count = record.count.stepped(blamed);
        let retires = blamed & (run.reaches(monitor.permanent) | count.reaches(monitor.intermittent + 1));
        let returns = redeemed & run.reaches(monitor.readmit);

        let kept = !(inputs.clear[c] | state.restart);
        updated.retired = kept & (retires | (record.retired & !returns));
        updated.run.store(run.when(kept & !retires & !returns));
        updated.count.store(count.when(kept & !retires & !window_ends));
    }
}

pub fn count_errors<B: Bit>(state: &State<B>, inputs: &Inputs<B>, (valid, err): (B, &[B]), next: &mut State<B>) {
    for ((record, updated), &err) in state.records.iter().zip(&mut next.records).zip(err) {
        let is_full = record.errors.reaches((1 << record.errors.bits().len()) - 1);
        updated.errors.store(record.errors.stepped(valid & err & !is_full).when(!inputs.clear_counts));
    }
}
