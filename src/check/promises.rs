//! What a voter promises its users, each stated as one step from any state.
//!
//! They are proved of the model, for words of any width wherever the circuit is. They speak of what shows on the ports,
//! so they hold for any circuit that is proved to agree with the model.

use std::cell::RefCell;

use super::symbolic::Symbol;
use super::timing::{self, Step};
use super::weighing::{self, Laws, both};
use super::whole_words::{AnyWidth, is_worth_trying, narrowed};
use crate::gates::{Aig, Hint, Lit};
use crate::model::{self, ByBits, Cycle, Inputs, Number, Rules, State, Word, any};
use crate::numbers::counted;
use crate::prove::any_width::{Graph, Words};
use crate::prove::{Claim, Machine};
use crate::spec::{Monitor, SpareMode, Spec, Vote, bits_for};

pub const MINORITY: &str = "a minority of faulty channels never changes the vote";
pub const INNOCENT: &str = "a channel that always agrees with the vote is never retired";

pub fn stuck(errors: u64) -> String {
    format!(
        "a channel is retired once it is wrong in {} in a row, counting only valid votes with a majority",
        counted(errors, "vote")
    )
}

/// A machine without latches whose claims are the promises. Its first claim is part of each, and has no name.
pub fn machine(spec: &Spec) -> Machine {
    altered_machine(spec, spec, |_| {})
}

/// Tests plant faults with another spec for the model, or with a change to its cycle.
pub fn altered_machine(modelled: &Spec, promised: &Spec, alter: impl FnOnce(&mut Cycle<Symbol>)) -> Machine {
    let is_by_words = is_worth_trying(modelled);
    let (modelled, aig) =
        (&if is_by_words { narrowed(modelled) } else { modelled.clone() }, RefCell::new(Aig::default()));
    let whole = &AnyWidth::new(&aig, Words::default());
    let rules = |spec| Rules { spec, whole: if is_by_words { whole } else { &ByBits } };
    let bit = || whole.ask(|words| words.graph.aig.input());
    let fresh = |bits: usize| std::iter::repeat_with(bit).take(bits).collect::<Vec<Symbol>>();
    let any_word = || {
        let body = whole.ask(|words| words.graph.free_word());
        Word::from_bits(&[fresh(modelled.width - 1), vec![body]].concat())
    };
    let any_inputs = || {
        let mut inputs =
            Inputs::from_bits(modelled, &fresh(modelled.input_ports().iter().map(|port| port.width).sum()));
        inputs.data.fill_with(any_word);
        // Reset retires nobody and forgets every streak, so the cycles between resets are all that matter.
        Inputs { reset: false.into(), ..inputs }
    };
    let inputs = any_inputs();
    let start: State<Symbol> = State::after_reset(modelled);
    let mut state = State::from_bits(modelled, fresh(start.bits(modelled).len()));
    state.outputs.words_mut().for_each(|bit| *bit = whole.ask(|words| words.graph.free_word()));
    state.records.iter_mut().filter(|_| modelled.sync.is_some()).for_each(|record| record.held = any_word());
    let mut cycle = model::step_by(&rules(modelled), &state, &inputs);
    alter(&mut cycle);

    let mut claims = Vec::new();
    let mut never = |name: &str, violations: Vec<Symbol>| {
        claims.push(Claim {
            name: name.into(),
            pairs: violations.iter().map(|violation| [Lit::FALSE, violation.lit]).collect(),
        });
    };
    // A threshold that is not a majority makes no such promise.
    if promised.threshold.is_none_or(|need| [need * 2 - 1, need * 2 - 2, need * 2].contains(&(promised.inputs as u64)))
    {
        never(MINORITY, outvoted_majorities(&rules(promised), (whole, &any_word()), &cycle));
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
        never(&stuck(monitor.permanent), channels.map(overstays).collect());
    }
    let (step, channels) =
        (Step { spec: modelled, state: &state, inputs: &inputs, cycle: &cycle }, 0..promised.channels());
    if let Some(timeout) = promised.sync {
        let phase = Number(fresh(bits_for(2 * timeout + 2)));
        never(timing::BACK_IN_STEP, channels.clone().flat_map(|c| step.back_in_step(timeout, &phase, c)).collect());
        never(timing::UNDISTURBED, channels.clone().flat_map(|c| step.undisturbed(c)).collect());
    }
    if let Some(timeout) = promised.stream {
        let following = model::step_by(&rules(modelled), &cycle.next, &any_inputs());
        let other =
            model::step_by(&rules(modelled), &state, &Inputs { out_ready: !inputs.out_ready, ..inputs.clone() });
        never(timing::IN_ORDER, step.in_order());
        never(timing::IN_TIME, step.in_time(timeout, &Number(fresh(bits_for(timeout) + 1))));
        never(timing::CATCHES_UP, channels.flat_map(|c| step.catches_up(c)).collect());
        never(timing::HOLDS, step.holds(&following, &other));
        never(timing::FULL_RATE, step.full_rate());
    }
    let Graph { aig, lemmas, .. } = whole.finish().graph;
    claims.insert(0, Claim { name: String::new(), pairs: lemmas });
    Machine { inputs: aig.inputs().to_vec(), aig, latches: Vec::new(), claims }
}

/// The ways in which more than half of the active weight could hold a value and not get it. `good` is any word.
fn outvoted_majorities<'a>(
    rules: &Rules<Symbol<'a>>,
    (whole, good): (&AnyWidth<'a>, &Word<Symbol<'a>>),
    cycle: &Cycle<Symbol<'a>>,
) -> Vec<Symbol<'a>> {
    let model::Workings { data, voting, active, weights, vote, .. } = &cycle.workings;
    let (laws, groups) = (Laws(weights), weighing::groups(rules, &cycle.workings));
    groups.iter().chain([voting, active]).for_each(|set| laws.set_apart(set));
    weighing::state([laws.part(voting, active)]);
    // More than half have some property that the vote lacks.
    let outvoted = |has: &dyn Fn(&Word<Symbol<'a>>) -> Symbol<'a>| {
        let haves: Vec<Symbol> = data.iter().map(has).collect();
        let (holders, others) =
            (both(voting, &haves), both(voting, &haves.iter().map(|&has| !has).collect::<Vec<_>>()));
        let active_holders = both(active, &holders);
        [&holders, &others, &active_holders].into_iter().for_each(|set| laws.set_apart(set));
        weighing::state([laws.split(voting, &haves), laws.same(&holders, &active_holders)].concat());
        let (are_most, held) = (model::is_majority(&holders, active, weights), model::weigh(&holders, weights));
        let is_lighter = |set: &[Symbol<'a>]| model::weigh(set, weights).is_below(&held);
        (!are_most | is_lighter(&others)).hint(Hint::Step);
        for (group, &has) in groups.iter().zip(&haves) {
            weighing::state(laws.same(group, &holders).into_iter().chain([laws.part(group, &others)]));
            (!are_most | has | is_lighter(group)).hint(Hint::Step);
        }
        if !groups.is_empty() {
            (!(are_most & weighing::heaviest(&groups, &cycle.workings).is_below(&held))).hint(Hint::Step);
        }
        are_most & !has(vote)
    };
    let either_way = |has: &dyn Fn(&Word<Symbol<'a>>) -> Symbol<'a>| vec![outvoted(has), outvoted(&|word| !has(word))];
    match rules.spec.vote {
        Vote::Bit => either_way(&|word| word.bits()[0]),
        // Words that agree on reaching every level are equal.
        Vote::Median => either_way(&|word| whole.reaches_level(&rules.in_order(word))),
        Vote::Word => vec![outvoted(&|word| rules.same(good, word))],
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
