//! The multiplexers before one flip-flop that nothing else reads, and the values that they choose from.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dataflow::{Bit, Dataflow, Gate, Node, Operator};

pub struct Tree {
    root: Bit,
    /// Each with whether at most one of its selects is ever high.
    choices: FxHashMap<Bit, bool>,
    /// Each with how often it comes in.
    pub values: IndexMap<Bit, usize>,
}

impl Tree {
    /// `readers` says for each bit how many pins read it, and is 0 for one that must stay as it is.
    /// Multiplexers that can select several arms at once are values, unless `takes_all`.
    pub fn before(design: &Dataflow, root: Bit, readers: &[usize], takes_all: bool) -> Self {
        let (mut tree, mut pending) =
            (Self { root, choices: FxHashMap::default(), values: IndexMap::new() }, vec![root]);
        while let Some(bit) = pending.pop() {
            let count = tree.values.entry(bit).or_default();
            *count += 1;
            let Node::Gate(gate @ (Gate::Mux | Gate::OneOf), pins, _) = design.node(bit) else { continue };
            let (selects, values) = pins.split_at(gate.selects(pins.len()));
            if readers.get(bit.index()) != Some(count) {
                continue;
            }
            let is_exclusive = selects.len() == 1 || compare_with_different_numbers(design, selects);
            if is_exclusive || takes_all {
                tree.values.shift_remove(&bit);
                tree.choices.insert(bit, is_exclusive);
                pending.extend(values);
            }
        }
        tree
    }

    /// With each value put through `new`. Where that gives None the result may be anything, which needs exclusive selects.
    pub fn rebuilt(&self, design: &mut Dataflow, new: &dyn Fn(Bit) -> Option<Bit>) -> Option<Bit> {
        self.rebuilt_from(design, self.root, new, &mut FxHashMap::default())
    }

    /// High when the value is taken.
    pub fn select_of(&self, design: &mut Dataflow, value: Bit) -> Bit {
        self.rebuilt(design, &|other| Some(Bit::constant(other == value))).unwrap_or(Bit::ZERO)
    }

    fn rebuilt_from(
        &self,
        design: &mut Dataflow,
        bit: Bit,
        new: &dyn Fn(Bit) -> Option<Bit>,
        done: &mut FxHashMap<Bit, Option<Bit>>,
    ) -> Option<Bit> {
        let (Some(&is_exclusive), Node::Gate(gate, old, owner)) = (self.choices.get(&bit), design.node(bit).clone())
        else {
            return new(bit);
        };
        if let Some(&known) = done.get(&bit) {
            return known;
        }
        let (selects, values) = old.split_at(gate.selects(old.len()));
        let values: Vec<Option<Bit>> =
            values.iter().map(|&value| self.rebuilt_from(design, value, new, done)).collect();
        let result = values.iter().rev().flatten().next().map(|&default| {
            let is_needed = |&(_, value): &(Bit, Bit)| value != default || !(is_exclusive || default == Bit::ZERO);
            let arms = selects.iter().zip(&values).filter_map(|(&select, &value)| Some((select, value?)));
            let (selects, arms): (Vec<Bit>, Vec<Bit>) = arms.filter(is_needed).unzip();
            let pins = [&selects[..], &arms, &[default]].concat();
            match selects.len() {
                _ if pins == old => bit,
                0 => default,
                1 => design.gate(Gate::Mux, &pins, owner),
                _ => design.gate(Gate::OneOf, &pins, owner),
            }
        });
        *done.entry(bit).or_insert(result)
    }
}

/// As the selects of an ordinary `case` do.
fn compare_with_different_numbers(design: &Dataflow, selects: &[Bit]) -> bool {
    let (mut subjects, mut numbers, mut pending) = (FxHashSet::default(), FxHashSet::default(), selects.to_vec());
    while let Some(bit) = pending.pop() {
        let Node::Result(operation, _) = *design.node(bit) else { return false };
        match (design.operations[operation].operator, &design.operations[operation].operands[..]) {
            (Operator::Any, [tests]) => pending.extend(tests),
            (Operator::Equal, [subject, number]) if number.iter().all(|bit| bit.as_constant().is_some()) => {
                subjects.insert(subject);
                if subjects.len() > 1 || !numbers.insert(number) {
                    return false;
                }
            }
            _ => return false,
        }
    }
    true
}
