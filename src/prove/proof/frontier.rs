//! Finds cut points: the last nodes that both sides of a pair have in common.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::bdd;
use crate::gates::{Aig, Lit};
use crate::prove::machine::Pair;

/// Cut points are not free of each other. Those with the most logic behind them, such as the bits of a sum, have
/// values that never occur, and so many of them are split into cases.
pub const CASES: usize = 12;
/// Ranking more would take longer than it is likely to pay.
const MOST_CUT_POINTS: usize = 200;

/// The cut points in an order for decision diagrams, with those for the cases on top. None if they are just the inputs.
pub fn order(aig: &Aig, pair: Pair) -> Option<Vec<usize>> {
    let [first, second] = pair.map(|side| aig.cone(&[side], |_| false).into_iter().collect::<FxHashSet<usize>>());
    let is_shared = |node: usize| first.contains(&node) && second.contains(&node);
    let is_leaf = |node: usize| is_shared(node) || aig.nodes()[node].operands().is_none();
    let mut cut: BTreeSet<usize> = aig.cone(&pair, is_leaf).into_iter().filter(|&node| is_leaf(node)).collect();
    while cut.len() <= MOST_CUT_POINTS
        && let Some(node) = cut.iter().rev().copied().find(|&node| is_tied(aig, &cut, node))
    {
        cut.remove(&node);
        cut.extend(operands(aig, node).into_iter().flatten());
    }
    if cut.len() > MOST_CUT_POINTS || cut.iter().all(|&node| aig.nodes()[node].operands().is_none()) {
        return None;
    }
    let mut order = bdd::orders(aig, &pair, |node| cut.contains(&node)).pop()?;
    let mut deepest = order.clone();
    deepest.sort_by_cached_key(|&node| Reverse(aig.cone(&[Lit::of_node(node)], |_| false).len()));
    deepest.truncate(CASES);
    order.sort_by_key(|node| !deepest.contains(node));
    Some(order)
}

fn operands(aig: &Aig, node: usize) -> Option<[usize; 2]> {
    aig.nodes()[node].operands().map(|both| both.map(Lit::node))
}

/// Whether a cut point reads another, or the same nodes as another. The cut is then better made in front of it.
fn is_tied(aig: &Aig, cut: &BTreeSet<usize>, node: usize) -> bool {
    let Some(own) = operands(aig, node) else { return false };
    let follows_from_cut =
        |node: usize| operands(aig, node).is_some_and(|both| both.iter().all(|node| cut.contains(node)));
    own.iter().any(|&read| cut.contains(&read) || follows_from_cut(read))
        || cut.iter().any(|&other| other != node && operands(aig, other) == Some(own))
}
