//! What a voter should do, written to be read. It shares no code with the circuits that it judges.
//!
//! The rules are written once over any kind of [`Bit`]: plain truth values give a simulation, and
//! symbolic ones give the specification side of an enumeration or a proof. The model says nothing
//! of faults inside the voter, so `check_o` appears as a single bit: "the code is a good one".

mod monitor;
mod number;
mod recover;
mod round;
mod state;
mod vote;
mod word;

pub use number::{Bit, Number, all, any};
pub use state::{Inputs, Outputs, State};
pub use vote::{Rules, is_majority, weigh};
pub use word::{ByBits, WholeWords, Word};

use crate::spec::{Role, Spec};

/// One clock cycle.
pub struct Cycle<B> {
    /// The ports just before the clock edge.
    pub outputs: Outputs<B>,
    pub next: State<B>,
    pub workings: Workings<B>,
}

/// The steps on the way to the outputs, in terms of which promises are stated.
pub struct Workings<B> {
    pub data: Vec<Word<B>>,
    pub weights: Vec<Number<B>>,
    pub active: Vec<B>,
    /// Active, and in time for a vote that is happening.
    pub voting: Vec<B>,
    pub vote: Word<B>,
    pub err: Vec<B>,
    pub no_majority: B,
    pub judged: B,
    pub present: Vec<B>,
    pub quorum: B,
    pub valid: B,
}

pub fn step<B: Bit>(spec: &Spec, state: &State<B>, inputs: &Inputs<B>) -> Cycle<B> {
    step_by(&Rules { spec, whole: &ByBits }, state, inputs)
}

pub fn step_by<B: Bit>(rules: &Rules<B>, state: &State<B>, inputs: &Inputs<B>) -> Cycle<B> {
    let spec = rules.spec;
    let state = state.unless_reset(spec, inputs.reset & B::from(spec.reset.is_asynchronous()));
    let Cycle { mut outputs, mut next, workings } = run(rules, &state, inputs);
    if spec.stream.is_some() {
        outputs = round::with_parked_word(spec, &state, &outputs, &mut next);
    }
    if spec.registered {
        next.outputs = std::mem::replace(&mut outputs, state.outputs);
    }
    Cycle { outputs, next: next.unless_reset(spec, inputs.reset), workings }
}

fn run<B: Bit>(rules: &Rules<B>, state: &State<B>, inputs: &Inputs<B>) -> Cycle<B> {
    let spec = rules.spec;
    let channels = 0..spec.channels();
    let mut next = state.clone();

    let healthy: Vec<B> = channels.clone().map(|c| inputs.enable[c] & !state.records[c].retired).collect();
    let failed = Number::count(&healthy).is_below(&Number::of(spec.min_active as u64));
    let active = lowest(spec.inputs, &healthy);
    let weights: Vec<Number<B>> = channels.clone().map(|c| monitor::weight(spec, state, c)).collect();

    let round = round::begin(spec, state, inputs, (&active, &weights), &mut next);
    let voting: Vec<B> = channels.clone().map(|c| active[c] & round.present[c] & round.shown).collect();
    let vote = rules.value(&round.data, &voting, &weights);

    let errs = |c: usize| round.shown & (rules.errs(&round.data[c], &vote) | !round.present[c]);
    let err: Vec<B> = channels.clone().map(errs).collect();
    let mismatch = any(channels.clone().map(|c| active[c] & err[c]));
    let agree: Vec<B> = err.iter().map(|&err| !err).collect();
    let no_majority = round.shown & !vote::is_majority(&agree, &active, &weights);

    let judged = round.valid & !no_majority;
    monitor::judge(spec, state, inputs, (judged, &active, &err), &mut next);
    monitor::count_errors(state, inputs, (round.valid, &err), &mut next);
    round::end(spec, state, inputs, (&round, &err), &mut next);
    recover::restart(spec, state, failed, &mut next);
    recover::retry(spec, state, round.valid, no_majority, &mut next);

    let differences = |word: &Word<B>| Word::bit_by_bit(&[word.clone(), vote.clone()], |bits| bits[0] ^ bits[1]);
    let outputs = Outputs::new(spec, |port| match port.role {
        Role::Vote => vote.bits().to_vec(),
        Role::VoteValid => vec![round.valid],
        Role::OutValid => vec![state.parked | round.valid],
        Role::InReady => round::behind(state).into_iter().map(|behind| behind | round.valid).collect(),
        Role::Behind => round::behind(state),
        Role::Overrun => round.overrun.clone(),
        Role::Errors => state.records.iter().flat_map(|record| record.errors.bits().to_vec()).collect(),
        Role::Err => err.clone(),
        Role::ErrBits => round.data.iter().flat_map(|word| differences(word).bits().to_vec()).collect(),
        Role::Mismatch => vec![mismatch],
        Role::NoMajority => vec![no_majority],
        Role::Active => active.clone(),
        Role::Failed => vec![failed],
        Role::Retired => state.records.iter().map(|record| record.retired).collect(),
        Role::Restart => vec![state.restart],
        Role::Halt => vec![state.halt],
        Role::Retry => vec![state.retry],
        Role::Reconfigure => vec![state.reconfigure],
        Role::Check => vec![B::from(true)],
        input => unreachable!("{input:?} is not an output"),
    });
    let round::Round { data, present, quorum, valid, .. } = round;
    let workings = Workings { data, weights, active, voting, vote, err, no_majority, judged, present, quorum, valid };
    Cycle { outputs, next, workings }
}

/// The `most` lowest-numbered of the candidates.
fn lowest<B: Bit>(most: usize, candidates: &[B]) -> Vec<B> {
    let has_room = |c: usize| match c < most {
        true => B::from(true),
        false => Number::count(&candidates[..c]).is_below(&Number::of(most as u64)),
    };
    (0..candidates.len()).map(|c| candidates[c] & has_room(c)).collect()
}

#[cfg(test)]
mod tests;
