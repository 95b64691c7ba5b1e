//! When a vote happens, and which words take part: at once, after a rendezvous, or by a handshake.

use super::{Bit, Inputs, Number, Outputs, State, Word, all, any, vote};
use crate::spec::{Role, Spec};

/// What this cycle's vote has to work with.
pub struct Round<B> {
    pub data: Vec<Word<B>>,
    pub present: Vec<B>,
    /// More than half of the active weight is present.
    pub quorum: B,
    /// The vote counts.
    pub valid: B,
    /// The vote and its flags appear on the outputs.
    pub shown: B,
    /// With `--sync`, the channels that lose a result.
    pub overrun: Vec<B>,
}

/// The active channels, and the weights of all.
type Voters<'a, B> = (&'a [B], &'a [Number<B>]);

pub fn begin<B: Bit>(
    spec: &Spec,
    state: &State<B>,
    inputs: &Inputs<B>,
    voters: Voters<B>,
    next: &mut State<B>,
) -> Round<B> {
    let (data, present, yes) = (inputs.data.clone(), inputs.ready.clone(), B::from(true));
    match (spec.sync, spec.stream) {
        (Some(timeout), _) => rendezvous(timeout, state, inputs, voters, next),
        (_, Some(timeout)) => handshake(timeout, state, inputs, voters, next),
        _ => Round { data, present, quorum: yes, valid: inputs.valid, shown: yes, overrun: Vec::new() },
    }
}

fn rendezvous<B: Bit>(
    timeout: u64,
    state: &State<B>,
    inputs: &Inputs<B>,
    (active, weights): Voters<B>,
    next: &mut State<B>,
) -> Round<B> {
    let present: Vec<B> =
        state.records.iter().zip(&inputs.ready).map(|(record, &ready)| record.arrived | ready).collect();
    let quorum = vote::is_majority(&present, active, weights);
    let everyone = all(active.iter().zip(&present).map(|(&active, &present)| !active | present));
    let valid = quorum & (everyone | state.waited.reaches(timeout));
    next.waited.store(state.waited.plus(&Number::of(1)).when(quorum & !valid));

    let (mut data, mut overrun) = (Vec::new(), Vec::new());
    for (c, (record, updated)) in state.records.iter().zip(&mut next.records).enumerate() {
        // What a doubted channel holds may be a late result. A newer one replaces it, and it does not wait for long.
        let is_doubted = record.doubt.reaches(2);
        let is_kept = record.arrived & !(is_doubted & inputs.ready[c]);
        let (age, is_alone) = (record.age.when(is_kept), is_doubted & present[c] & !quorum);
        let expires = is_alone & age.reaches(timeout);
        updated.age.store(age.plus(&Number::of(1)).when(is_alone & !expires));
        updated.arrived = present[c] & !valid & !expires;
        updated.held = Word::choose(is_kept, &record.held, &inputs.data[c]);
        data.push(updated.held.clone());
        overrun.push(expires | (record.arrived & inputs.ready[c]));
    }
    Round { data, present, quorum, valid, shown: valid, overrun }
}

fn handshake<B: Bit>(
    timeout: u64,
    state: &State<B>,
    inputs: &Inputs<B>,
    (active, weights): Voters<B>,
    next: &mut State<B>,
) -> Round<B> {
    let (channels, behind) = (0..active.len(), behind(state));
    let present: Vec<B> = channels.clone().map(|c| inputs.ready[c] & !behind[c]).collect();
    let quorum = vote::is_majority(&present, active, weights);
    let someone = any(channels.clone().map(|c| active[c] & present[c]));
    let everyone = all(channels.map(|c| !active[c] | behind[c] | present[c]));
    let is_overdue = state.waited.reaches(timeout);
    let valid = !state.parked & someone & (everyone | (quorum & is_overdue));
    next.waited.store(state.waited.stepped(!is_overdue).when(quorum & !valid));
    next.parked = (state.parked | valid) & !inputs.out_ready;
    Round { data: inputs.data.clone(), present, quorum, valid, shown: valid, overrun: Vec::new() }
}

pub fn behind<B: Bit>(state: &State<B>) -> Vec<B> {
    state.records.iter().map(|record| !record.missed.is_zero()).collect()
}

/// What a round means for the next ones.
pub fn end<B: Bit>(
    spec: &Spec,
    state: &State<B>,
    inputs: &Inputs<B>,
    (round, err): (&Round<B>, &[B]),
    next: &mut State<B>,
) {
    for (c, (record, updated)) in state.records.iter().zip(&mut next.records).enumerate() {
        if spec.sync.is_some() {
            let is_suspect = !round.present[c] | (err[c] & !record.doubt.is_zero());
            let renewed = Number::choose(is_suspect, &Number::of(3), &record.doubt);
            let after_vote = Number::choose(record.doubt.reaches(2), &record.doubt.counted_down(), &renewed);
            updated.doubt.store(Number::choose(round.valid, &after_vote, &record.doubt));
        }
        if spec.stream.is_some() {
            let owed = record.missed.stepped(round.valid);
            let left = Number::choose(inputs.ready[c], &owed.counted_down(), &owed);
            let missed = Number::choose(record.missed.reaches(Spec::MOST_MISSED + 1), &record.missed, &left);
            updated.missed.store(missed.when(!(inputs.clear[c] | state.restart)));
        }
    }
}

/// A word of a stream that was not taken stays on the outputs, with its flags.
pub fn with_parked_word<B: Bit>(spec: &Spec, state: &State<B>, now: &Outputs<B>, next: &mut State<B>) -> Outputs<B> {
    let shown = |role: Role| -> Vec<B> {
        let pairs = state.outputs.get(role).iter().zip(now.get(role));
        pairs.map(|(&parked, &now)| state.parked.choose(parked, now)).collect()
    };
    next.outputs = Outputs::new(spec, |port| shown(port.role));
    Outputs::new(
        spec,
        |port| if port.role.goes_with_the_word() { shown(port.role) } else { now.get(port.role).to_vec() },
    )
}
