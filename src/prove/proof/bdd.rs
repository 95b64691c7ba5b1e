//! Binary decision diagrams of a graph's nodes, up to a fixed number of diagram nodes.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::OptBool;
use oxidd::{BooleanFunction, Manager, ManagerRef};
use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::sat::Sat;
use crate::gates::{Aig, Lit, Node};
use crate::prove::deadline::Deadline;
use crate::prove::engine::{Engine, Evidence};
use crate::prove::machine::Pair;

/// Operations recurse once for each variable.
const MOST_VARIABLES: usize = 100_000;

/// Generous for one question, so that the limit on nodes is normally met first.
const TIME_A_NODE: Duration = Duration::from_micros(4);

const MOST_CONFLICTS_A_CASE: i32 = 20_000;

pub struct Diagrams {
    /// The nodes that are variables, from the top down.
    order: Vec<usize>,
    variables: FxHashSet<usize>,
    capacity: usize,
    /// Made on first use.
    store: Option<Store>,
    is_full: bool,
}

struct Store {
    manager: BCDDManagerRef,
    built: FxHashMap<usize, BCDDFunction>,
}

impl Diagrams {
    pub fn new(order: Vec<usize>, capacity: usize) -> Self {
        let variables = order.iter().copied().collect();
        Self { variables, is_full: order.len() > MOST_VARIABLES, capacity: capacity + order.len(), order, store: None }
    }

    pub fn decide(&mut self, aig: &Aig, pair: Pair, engine: &Engine) -> Finding {
        let Some(difference) = self.difference(aig, pair, engine) else { return Finding::Unknown };
        let Some(cube) = difference.pick_cube(|_, _, _| false) else { return Finding::Equal(Evidence::Bdd) };
        let mut assignment = vec![false; aig.inputs().len()];
        for (&node, value) in self.order.iter().zip(cube) {
            if let Node::Input(input) = aig.nodes()[node] {
                assignment[input as usize] = value == OptBool::True;
            }
        }
        Finding::Differ(assignment)
    }

    /// Whether a pair is equal in every case that can occur. Each set of values of the top `cases`
    /// variables under which it differs has to be ruled out by the gates in front of them.
    pub fn proves_by_cases(&mut self, aig: &Aig, pair: Pair, cases: usize, engine: &Engine) -> Option<()> {
        let (mut difference, mut sat) = (self.difference(aig, pair, engine)?, Sat::new(engine.deadline.clone()));
        while let Some(cube) = difference.pick_cube(|_, _, _| false) {
            let case = self.order.iter().zip(cube).take(cases).filter(|(_, value)| *value != OptBool::None);
            let case: Vec<Lit> = case.map(|(&node, value)| Lit::of_node(node) ^ (value == OptBool::False)).collect();
            if engine.is_out_of_time() || sat.is_possible(aig, &case, MOST_CONFLICTS_A_CASE)? {
                return None;
            }
            let store = self.store.as_ref()?;
            let mut needed = case.into_iter().filter(|&lit| sat.was_needed(lit));
            let others =
                needed.try_fold(store.function(Lit::FALSE)?, |others, lit| others.or(&store.function(!lit)?).ok())?;
            difference = difference.and(&others).ok()?;
        }
        Some(())
    }

    /// Where the pair differs; None at a limit.
    ///
    /// One operation can run very long and cannot be interrupted, so they run on a thread that can be left behind.
    fn difference(&mut self, aig: &Aig, [a, b]: Pair, engine: &Engine) -> Option<BCDDFunction> {
        if self.is_full {
            return None;
        }
        let store = self.store.take();
        let is_built = |node: usize| {
            store.as_ref().map_or(self.variables.contains(&node), |store| store.built.contains_key(&node))
        };
        let cone = aig.cone(&[a, b], is_built).into_iter().filter(|&node| node != 0 && !is_built(node));
        let gates: Vec<(usize, Node)> = cone.map(|node| (node, aig.nodes()[node])).collect();
        let (order, capacity, (sender, receiver)) = (self.order.clone(), self.capacity, channel());
        let deadline = engine.deadline.part(Instant::now() + Duration::from_secs(1) + TIME_A_NODE * capacity as u32);
        let own_deadline = deadline.clone();
        let job = move || {
            let mut store = store.or_else(|| Store::new(&order, capacity))?;
            store.build(gates, capacity, &own_deadline)?;
            let difference = store.function(a)?.xor(&store.function(b)?).ok()?;
            sender.send((store, difference)).ok()
        };
        std::thread::Builder::new().stack_size(256 << 20).spawn(job).ok()?;
        let mut answers = std::iter::repeat_with(|| receiver.recv_timeout(Duration::from_millis(2)));
        let answer = answers.find(|answer| !matches!(answer, Err(RecvTimeoutError::Timeout)) || deadline.has_passed());
        let Some(Ok((store, difference))) = answer else {
            // A question that was withdrawn says nothing about the next.
            self.is_full = !engine.is_out_of_time();
            return None;
        };
        self.store = Some(store);
        Some(difference)
    }
}

impl Store {
    /// With room to spare, since operations lose their cache while a nearly full manager collects garbage.
    fn new(order: &[usize], capacity: usize) -> Option<Self> {
        let manager = oxidd::bcdd::new_manager(4 * capacity, capacity.clamp(1 << 17, 1 << 21), 1);
        let built = manager.with_manager_exclusive(|manager| {
            let variables = manager.add_vars(order.len() as u32).zip(order);
            let variables = variables.map(|(variable, &node)| Some((node, BCDDFunction::var(manager, variable).ok()?)));
            variables.chain([Some((0, BCDDFunction::f(manager)))]).collect::<Option<_>>()
        })?;
        Some(Self { manager, built })
    }

    fn build(&mut self, gates: Vec<(usize, Node)>, capacity: usize, deadline: &Deadline) -> Option<()> {
        for (node, gate) in gates {
            let size = self.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes());
            let [x, y] =
                gate.operands().filter(|_| size <= capacity && !deadline.has_passed())?.map(|lit| self.function(lit));
            self.built.insert(node, if matches!(gate, Node::And(..)) { x?.and(&y?) } else { x?.xor(&y?) }.ok()?);
        }
        Some(())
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
