//! Thresholds in the fewest look-up tables.
//!
//! The terms form a heap of bits with weights that are powers of two. [`search`] finds a way to
//! compress the heap; with four-input tables, [`chains`] first takes its long low columns.

mod chains;
mod search;
mod step;

use self::step::Heap;
use super::{Names, Term, columns};
use crate::rtl::Expr;

const MOST_SEARCHED_BITS: usize = 70;

/// A signal or its inverse. A table absorbs an inverter for nothing.
#[derive(Clone, Copy, PartialEq)]
enum Signal {
    Constant(bool),
    Node(usize, bool),
}

/// The first nodes are the terms, and each table adds one.
#[derive(Clone)]
struct Network {
    terms: usize,
    tables: Vec<Table>,
}

#[derive(Clone)]
struct Table {
    stem: &'static str,
    inputs: Vec<usize>,
    entries: Vec<bool>,
}

pub fn threshold(names: &mut Names, terms: &[Term], need: u64, pins: usize) -> Expr {
    let numbered: Vec<(Signal, u64)> = terms
        .iter()
        .enumerate()
        .map(|(node, term)| (term.0.as_fill().map_or(Signal::Node(node, false), Signal::Constant), term.1))
        .collect();
    let (heap, empty) =
        (Heap { columns: columns(&numbered), need }, Network { terms: terms.len(), tables: Vec::new() });
    let most_chained = if pins == 4 { heap.columns.len() + terms.len().ilog2() as usize } else { 0 };
    // With many bits left, the search is slow and does not win.
    let is_small = |rest: &Heap| pins > 4 || rest.columns.iter().map(Vec::len).sum::<usize>() <= MOST_SEARCHED_BITS;
    let attempts = (0..=most_chained).filter_map(|chained| {
        let mut network = empty.clone();
        let rest = chains::reduce(&mut network, heap.clone(), chained).filter(|rest| chained == 0 || is_small(rest))?;
        let result = search::finish(&mut network, rest, pins);
        Some((network.live(result).iter().filter(|&&is_live| is_live).count(), network, result))
    });
    let (_, network, result) = attempts.min_by_key(|attempt| attempt.0).expect("the heap can always be searched whole");

    let mut nodes: Vec<Expr> = terms.iter().map(|term| term.0.clone()).collect();
    for Table { stem, inputs, entries } in &network.tables {
        let inputs: Vec<Expr> = inputs.iter().map(|&input| nodes[input].clone()).collect();
        nodes.push(names.table(stem, &inputs, |entry| entries[entry]));
    }
    match result {
        Signal::Constant(value) => Expr::fill(value, terms[0].0.shape()),
        Signal::Node(node, inverted) => {
            if inverted {
                !&nodes[node]
            } else {
                nodes[node].clone()
            }
        }
    }
}

impl Network {
    /// Adds a table for a function of some signals, leaving out those that it does not depend on.
    fn table(&mut self, stem: &'static str, signals: &[Signal], function: impl Fn(&[bool]) -> bool) -> Signal {
        let mut inputs: Vec<usize> = signals
            .iter()
            .filter_map(|signal| if let Signal::Node(node, _) = signal { Some(*node) } else { None })
            .collect();
        inputs.sort_unstable();
        inputs.dedup();
        let entries = |inputs: &[usize]| {
            let value = |entry: usize, signal: &Signal| match *signal {
                Signal::Constant(value) => value,
                Signal::Node(node, inverted) => {
                    inverted ^ inputs.iter().position(|&input| input == node).is_some_and(|pin| entry >> pin & 1 == 1)
                }
            };
            (0..1 << inputs.len())
                .map(|entry| function(&signals.iter().map(|signal| value(entry, signal)).collect::<Vec<bool>>()))
                .collect::<Vec<bool>>()
        };
        let all = entries(&inputs);
        let inputs: Vec<usize> = (0..inputs.len())
            .filter(|pin| (0..all.len()).any(|entry| all[entry] != all[entry ^ 1 << pin]))
            .map(|pin| inputs[pin])
            .collect();
        match *entries(&inputs) {
            [value] => Signal::Constant(value),
            [inverted, _] => Signal::Node(inputs[0], inverted),
            ref entries => {
                self.tables.push(Table { stem, inputs, entries: entries.into() });
                Signal::Node(self.terms + self.tables.len() - 1, false)
            }
        }
    }

    /// The tables that `result` depends on.
    fn live(&self, result: Signal) -> Vec<bool> {
        let mut live: Vec<bool> = (0..self.terms + self.tables.len())
            .map(|node| matches!(result, Signal::Node(own, _) if own == node))
            .collect();
        for (index, table) in self.tables.iter().enumerate().rev() {
            if live[self.terms + index] {
                table.inputs.iter().for_each(|&input| live[input] = true);
            }
        }
        live.split_off(self.terms)
    }
}

/// Whether two words differ, in a tree of tables: first over a few bits of each, then ORs.
pub fn differs(names: &mut Names, words: [&Expr; 2], width: usize, pins: usize) -> Expr {
    let mut parts = Vec::new();
    let (mut low, per_table) = (0, pins / 2);
    for (count, length) in [(per_table, width / per_table), (width % per_table, 1)]
        .into_iter()
        .filter(|(count, length)| count * length > 0)
    {
        let inputs: Vec<Expr> =
            (0..count).flat_map(|part| words.map(|word| word.slice(low + part * length, length))).collect();
        parts.push(names.table("differs", &inputs, |entry| (entry ^ entry >> 1) & 0b01_0101 != 0));
        low += count * length;
    }
    any(names, parts, pins)
}

/// The OR of all bits of some signals.
pub fn any(names: &mut Names, mut parts: Vec<Expr>, pins: usize) -> Expr {
    loop {
        let bits = names.wire("any_of", Expr::concat(parts));
        let count = bits.size().at(0);
        if count <= pins {
            return if count == 1 { bits.bit(0) } else { names.table("any", &bits.bits(), |entry| entry != 0) };
        }
        let length = count / pins;
        let inputs: Vec<Expr> = (0..pins).map(|part| bits.slice(part * length, length)).collect();
        parts = vec![names.table("any", &inputs, |entry| entry != 0), bits.slice(pins * length, count % pins)];
    }
}
