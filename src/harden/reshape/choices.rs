//! Lets each value that a register can take enter its multiplexers once.
//!
//! Synthesis does this for a register's own value, to find its enable. Behind a voter it no longer knows that value,
//! and each `if` without an `else` would cost a multiplexer in every bit.

use indexmap::IndexMap;

use super::tree::Tree;
use crate::dataflow::{Bit, Dataflow, Gate, Node};
use crate::harden::singles::Singles;

/// The logic that says when a value is taken is paid for once, so it needs this many bits to share it.
const LEAST_BITS: usize = 4;
/// From this many values on, AND and OR map to fewer LUTs than nested multiplexers.
const LEAST_SUMMED: usize = 4;
/// Each value costs a walk of the tree. With more than this it is a table or a memory, and has no value twice.
const MOST_VALUES: usize = 32;

/// The new input of a flip-flop, and the selects that it needs.
type Input = (Bit, Vec<Bit>);

pub fn gather(design: &mut Dataflow, singles: &Singles) {
    let count = |(bit, readers): (Bit, Vec<_>)| if singles.hold(design, bit) { 0 } else { readers.len() };
    let readers: Vec<usize> = design.bits().zip(design.readers()).map(count).collect();
    let mut by_variable = IndexMap::<usize, Vec<(usize, Bit)>>::new();
    for (index, flop) in design.flops.iter().enumerate().filter(|(_, flop)| readers[flop.q.index()] > 0) {
        by_variable.entry(flop.variable).or_default().extend(flop.clocked.map(|(_, d)| (index, d)));
    }
    for (variable, flops) in by_variable.into_iter().filter(|(_, flops)| flops.len() >= LEAST_BITS) {
        let owner = design.owner_for(variable);
        let input = |&(flop, d): &(usize, Bit)| new_input(design, flop, d, &readers, owner);
        let inputs: Vec<Input> = flops.iter().map(input).collect();
        let mut sharers = IndexMap::<&[Bit], usize>::new();
        inputs.iter().for_each(|(_, selects)| *sharers.entry(selects).or_default() += 1);
        if sharers.into_values().any(|bits| bits >= LEAST_BITS) {
            flops.iter().zip(inputs).for_each(|(&(flop, _), (d, _))| design.store(flop, d));
        }
    }
}

fn new_input(design: &mut Dataflow, flop: usize, d: Bit, readers: &[usize], owner: usize) -> Input {
    let (whole, own) = (Tree::before(design, d, readers, true), design.flops[flop].q);
    let variables = whole.values.keys().filter(|value| value.as_constant().is_none()).count();
    // With no voter on its hold path, synthesis must still find the enable, and it looks only in multiplexers.
    let holds_unvoted = whole.values.keys().any(|&value| design.plain(value) == own);
    if variables > MOST_VALUES {
        (d, Vec::new())
    } else if variables >= LEAST_SUMMED && !holds_unvoted {
        summed(design, &whole, owner)
    } else {
        nested(design, &Tree::before(design, d, readers, false), own, owner)
    }
}

fn summed(design: &mut Dataflow, tree: &Tree, owner: usize) -> Input {
    let (mut sum, mut selects) = (Bit::ZERO, Vec::new());
    for &value in tree.values.keys().filter(|&&value| value != Bit::ZERO) {
        let select = tree.select_of(design, value);
        let term = design.gate(Gate::Mux, &[select, value, Bit::ZERO], owner);
        sum = design.gate(Gate::Or, &[sum, term], owner);
        selects.push(select);
    }
    (sum, selects)
}

/// What comes in several times gets one multiplexer behind the rest. A constant goes last, as a synchronous reset.
fn nested(design: &mut Dataflow, tree: &Tree, own: Bit, owner: usize) -> Input {
    let (constants, variables): (Vec<(&Bit, &usize)>, Vec<_>) =
        tree.values.iter().partition(|(value, _)| value.as_constant().is_some());
    let mut taken: Vec<Bit> = variables.into_iter().filter(|(_, count)| **count > 1).map(|(value, _)| *value).collect();
    taken.sort_by_key(|&value| {
        design.plain(value) == own || matches!(*design.node(value), Node::Voted(bit, _) if bit == own)
    });
    taken.extend(constants.into_iter().max_by_key(|(_, count)| **count).map(|(value, _)| *value));
    let (mut input, mut selects) =
        (tree.rebuilt(design, &|value| (!taken.contains(&value)).then_some(value)), Vec::new());
    for (place, &value) in taken.iter().enumerate() {
        let Some(otherwise) = input.replace(value) else { continue };
        // Where a later multiplexer overrules this one, its select may be anything.
        let is_chosen = |other: Bit| (!taken[place + 1..].contains(&other)).then_some(Bit::constant(other == value));
        let select = tree.rebuilt(design, &is_chosen).unwrap_or(Bit::ZERO);
        input = Some(design.gate(Gate::Mux, &[select, value, otherwise], owner));
        selects.push(select);
    }
    (input.unwrap_or(Bit::ZERO), selects)
}
