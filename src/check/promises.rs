//! What a voter promises its users, each stated as one step from any state.
//!
//! They are proved of the model. They speak only of the vote and of retirement, which are ports,
//! so they hold for any circuit that is proved to agree with the model.

use std::cell::RefCell;

use super::symbolic::{Symbol, mark_waypoints};
use crate::gates::{Aig, Lit};
use crate::model::{self, Cycle, Inputs, Number, State, any};
use crate::prove::{Claim, Machine};
use crate::spec::{Monitor, SpareMode, Spec, Vote, bits_for};

pub const MINORITY: &str = "a minority of bad channels never changes the vote";
pub const INNOCENT: &str = "a channel that always agrees is never retired";
pub const STUCK: &str = "a stuck channel is retired within P judged votes in a row on which it errs";

/// A machine without latches whose claims are the promises.
pub fn machine(spec: &Spec) -> Machine {
    altered_machine(spec, spec, |_| {})
}

/// Tests plant faults with another spec for the model, or with a change to its cycle.
pub fn altered_machine(modelled: &Spec, promised: &Spec, alter: impl FnOnce(&mut Cycle<Symbol>)) -> Machine {
    let aig = RefCell::new(Aig::default());
    let fresh = |bits: usize| {
        let lits = aig.borrow_mut().input_word(bits);
        Symbol::word(&aig, &lits)
    };
    let mut inputs = Inputs::from_bits(modelled, &fresh(modelled.input_ports().iter().map(|port| port.width).sum()));
    // Reset retires nobody and forgets every streak, so the cycles between resets are all that matter.
    inputs.reset = false.into();
    let start: State<Symbol> = State::after_reset(modelled);
    let state = State::from_bits(modelled, fresh(start.bits(modelled).len()));
    let mut cycle = model::step(modelled, &state, &inputs);
    alter(&mut cycle);
    mark_waypoints(&cycle.workings);

    let mut claims = Vec::new();
    let mut never = |name: &str, violations: Vec<Symbol>| {
        claims.push(Claim {
            name: name.into(),
            pairs: violations.iter().map(|violation| [violation.lit, Lit::FALSE]).collect(),
        });
    };
    // A threshold that is not a majority makes no such promise.
    if promised.threshold.is_none_or(|need| [need * 2 - 1, need * 2 - 2, need * 2].contains(&(promised.inputs as u64)))
    {
        never(MINORITY, outvoted_majorities(promised, &cycle));
    }
    if let Some(monitor) = promised.monitor {
        let channels = 0..promised.channels();
        let wrongly_retired = |c: usize| {
            start.records[c].retired
                | (!state.records[c].retired & !cycle.workings.err[c] & cycle.next.records[c].retired)
        };
        never(INNOCENT, channels.clone().map(wrongly_retired).collect());
        let overstays =
            |c: usize| overstays(monitor, c, Number(fresh(bits_for(monitor.permanent))), (&state, &inputs, &cycle));
        never(STUCK, channels.map(overstays).collect());
    }
    let aig = aig.take();
    Machine { inputs: aig.inputs().to_vec(), aig, latches: Vec::new(), claims }
}

/// The ways in which more than half of the active weight could hold a value and not get it.
fn outvoted_majorities<'a>(spec: &Spec, cycle: &Cycle<Symbol<'a>>) -> Vec<Symbol<'a>> {
    let model::Workings { data, voting, active, weights, vote, .. } = &cycle.workings;
    let most = |holds: &dyn Fn(&Number<Symbol<'a>>) -> Symbol<'a>| {
        let holders: Vec<Symbol> = data.iter().zip(voting).map(|(word, &votes)| holds(word) & votes).collect();
        model::is_majority(&holders, active, weights)
    };
    let compared = |word: &Number<Symbol<'a>>| word.shifted_down(spec.ignore_lsbs);
    match spec.vote {
        Vote::Bit => (0..spec.width)
            .flat_map(|place| {
                [most(&|word| word.bit(place)) & !vote.bit(place), most(&|word| !word.bit(place)) & vote.bit(place)]
            })
            .collect(),
        // A word that most channels hold is some channel's word.
        Vote::Word | Vote::Median => data
            .iter()
            .map(|good| most(&|word| compared(word).equals(&compared(good))) & !compared(vote).equals(&compared(good)))
            .collect(),
    }
}

/// `streak` is any count of the errors in a row since a channel was last cleared or retired. If it
/// is below P and within the run of a channel that is not retired, it must be so after the edge.
/// It starts at 0, so by induction no channel is still in after P.
fn overstays<'a>(
    monitor: Monitor,
    c: usize,
    streak: Number<Symbol<'a>>,
    (state, inputs, cycle): (&State<Symbol<'a>>, &Inputs<Symbol<'a>>, &Cycle<Symbol<'a>>),
) -> Symbol<'a> {
    let is_in_step = |streak: &Number<Symbol<'a>>, state: &State<Symbol<'a>>| {
        state.records[c].retired | !any([streak.reaches(monitor.permanent), state.records[c].run.is_below(streak)])
    };
    let workings = &cycle.workings;
    let watched =
        workings.judged & if monitor.spare_mode == SpareMode::Cold { workings.active[c] } else { inputs.enable[c] };
    let ends = any([watched & !workings.err[c], state.records[c].retired, inputs.clear[c], state.restart]);
    is_in_step(&streak, state) & !is_in_step(&streak.stepped(watched).when(!ends), &cycle.next)
}
