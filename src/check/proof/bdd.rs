//! Binary decision diagrams of a graph's nodes, up to a fixed number of diagram nodes.

use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::OptBool;
use oxidd::{BooleanFunction, Manager, ManagerRef};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use crate::check::engine::{Engine, Evidence};
use crate::check::machine::Pair;
use crate::gates::{Aig, Lit, Node};

/// Operations recurse once for each variable.
const MOST_VARIABLES: usize = 100_000;

pub struct Diagrams {
    /// The nodes that are variables, from the top down.
    order: Vec<usize>,
    capacity: usize,
    /// Made on first use.
    manager: Option<BCDDManagerRef>,
    built: FxHashMap<usize, BCDDFunction>,
    is_full: bool,
}

impl Diagrams {
    pub fn new(order: Vec<usize>, capacity: usize) -> Self {
        Self { is_full: order.len() > MOST_VARIABLES, order, capacity, manager: None, built: FxHashMap::default() }
    }

    pub fn decide(&mut self, aig: &Aig, pair: Pair, engine: &Engine) -> Finding {
        if self.is_full {
            return Finding::Unknown;
        }
        let Some(difference) = self.difference(aig, pair, engine) else {
            (self.is_full, self.built, self.manager) = (true, FxHashMap::default(), None);
            return Finding::Unknown;
        };
        let Some(cube) = difference.pick_cube(|_, _, _| false) else { return Finding::Equal(Evidence::Bdd) };
        let mut assignment = vec![false; aig.inputs().len()];
        for (&node, value) in self.order.iter().zip(cube) {
            if let Node::Input(input) = aig.nodes()[node] {
                assignment[input as usize] = value == OptBool::True;
            }
        }
        Finding::Differ(assignment)
    }

    fn difference(&mut self, aig: &Aig, [a, b]: Pair, engine: &Engine) -> Option<BCDDFunction> {
        if self.manager.is_none() {
            // An operation cannot be interrupted, and runs without its cache while the manager collects
            // garbage. So the manager gets room to spare, and we stop well before it would.
            let capacity = (4 * (self.capacity + self.order.len())).max(1 << 20);
            self.manager
                .insert(oxidd::bcdd::new_manager(capacity, self.capacity.clamp(1 << 17, 1 << 21), 1))
                .with_manager_exclusive(|manager| {
                    self.built.insert(0, BCDDFunction::f(manager));
                    for (variable, &node) in manager.add_vars(self.order.len() as u32).zip(&self.order) {
                        self.built.insert(node, BCDDFunction::var(manager, variable).ok()?);
                    }
                    Some(())
                })?;
        }
        for node in aig.cone(&[a, b], |node| self.built.contains_key(&node)) {
            let function = match aig.nodes()[node] {
                _ if self.built.contains_key(&node) => continue,
                _ if engine.is_out_of_time() || self.node_count() > self.capacity + self.order.len() => return None,
                Node::And(a, b) => self.function(a)?.and(&self.function(b)?).ok()?,
                Node::Xor(a, b) => self.function(a)?.xor(&self.function(b)?).ok()?,
                Node::False | Node::Input(_) => return None,
            };
            self.built.insert(node, function);
        }
        self.function(a)?.xor(&self.function(b)?).ok()
    }

    fn node_count(&self) -> usize {
        self.manager
            .as_ref()
            .map_or(0, |manager| manager.with_manager_shared(|manager| manager.approx_num_inner_nodes()))
    }

    fn function(&self, lit: Lit) -> Option<BCDDFunction> {
        let plain = self.built.get(&lit.node())?;
        if lit.is_inverted() { plain.not().ok() } else { Some(plain.clone()) }
    }
}

/// Orders for the inputs, and the nodes where `stop` holds, that `roots` depend on.
///
/// Depth-first order suits counters. For words, each new variable goes in right after the one met
/// last (Fujii, Ootomo and Hori), which interleaves the bits that are compared; which end should be
/// on top depends on the circuit.
pub fn orders(aig: &Aig, roots: &[Lit], stop: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let mut depth_first = Vec::new();
    // A linked list that starts at node 0.
    let mut after: FxHashMap<usize, usize> = FxHashMap::from_iter([(0, 0)]);
    let mut last_below: FxHashMap<usize, usize> = FxHashMap::default();
    let (mut last, mut seen) = (0, FxHashSet::default());
    let mut pending: Vec<(usize, bool)> = roots.iter().rev().map(|root| (root.node(), false)).collect();
    while let Some((node, operands_done)) = pending.pop() {
        match aig.nodes()[node].operands().filter(|_| !stop(node)) {
            _ if node == 0 => {}
            Some(_) if operands_done => _ = last_below.insert(node, last),
            Some([a, b]) if seen.insert(node) => pending.extend([(node, true), (b.node(), false), (a.node(), false)]),
            Some(_) => last = last_below.get(&node).copied().unwrap_or(last),
            None => {
                if seen.insert(node) {
                    depth_first.push(node);
                    let following = after.insert(last, node).unwrap_or(0);
                    after.insert(node, following);
                }
                last = node;
            }
        }
    }
    let interleaved: Vec<usize> =
        std::iter::successors(Some(after[&0]), |node| Some(after[node])).take(depth_first.len()).collect();
    let mut orders = vec![interleaved.iter().rev().copied().collect(), interleaved, depth_first];
    orders.dedup();
    orders
}
