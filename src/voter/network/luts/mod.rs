//! Thresholds in the fewest look-up tables.
//!
//! The terms form a heap of bits with weights that are powers of two. [`search`] finds a way to
//! compress the heap; with four-input tables, [`chains`] first takes its long low columns.

mod chains;
mod search;
mod step;
mod tables;

use self::step::Heap;
use self::tables::{Network, Signal, Table};
use super::term::{Term, columns};
use crate::rtl::{Builder, Expr};

const MOST_SEARCHED_BITS: usize = 70;

pub fn threshold(rtl: &mut Builder, terms: &[Term], need: u64, pins: usize) -> Expr {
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
        nodes.push(table(rtl, stem, &inputs, |entry| entries[entry]));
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

/// Whether two words differ, in a tree of tables: first over a few bits of each, then ORs.
pub fn differs(rtl: &mut Builder, words: [&Expr; 2], width: usize, pins: usize) -> Expr {
    let mut parts = Vec::new();
    let (mut low, per_table) = (0, pins / 2);
    for (count, length) in [(per_table, width / per_table), (width % per_table, 1)]
        .into_iter()
        .filter(|(count, length)| count * length > 0)
    {
        let inputs: Vec<Expr> =
            (0..count).flat_map(|part| words.map(|word| word.slice(low + part * length, length))).collect();
        parts.push(table(rtl, "differs", &inputs, |entry| (entry ^ entry >> 1) & 0b01_0101 != 0));
        low += count * length;
    }
    any(rtl, parts, pins)
}

/// The OR of all bits of some signals.
pub fn any(rtl: &mut Builder, mut parts: Vec<Expr>, pins: usize) -> Expr {
    loop {
        let bits = rtl.step("any_of", Expr::concat(parts));
        let count = bits.size().at(0);
        if count <= pins {
            return if count == 1 { bits.bit(0) } else { table(rtl, "any", &bits.bits(), |entry| entry != 0) };
        }
        let length = count / pins;
        let inputs: Vec<Expr> = (0..pins).map(|part| bits.slice(part * length, length)).collect();
        parts = vec![table(rtl, "any", &inputs, |entry| entry != 0), bits.slice(pins * length, count % pins)];
    }
}

/// A look-up table a bit; bit k of an entry's number is the value of input k.
fn table(rtl: &mut Builder, kind: &str, inputs: &[Expr], entry: impl Fn(usize) -> bool) -> Expr {
    let pin = |input: &Expr| {
        input.signal().map(|_| input.clone()).unwrap_or_else(|| {
            let name = rtl.numbered("pin");
            rtl.alias(&name, input.clone())
        })
    };
    let (pins, entries) = (inputs.iter().map(pin).collect(), (0..1 << inputs.len()).rev());
    rtl.step(kind, Expr::table(entries.fold(0, |table, index| table << 1 | u64::from(entry(index))), pins))
}
