//! Binary decision diagrams of a graph's nodes, up to a fixed number of diagram nodes.

use std::time::{Duration, Instant};

use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::OptBool;
use oxidd::{BooleanFunction, Manager, ManagerRef};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use crate::gates::{Aig, Lit, Node};
use crate::prove::engine::{Engine, Evidence};
use crate::prove::machine::Pair;

/// Operations recurse once for each variable.
const MOST_VARIABLES: usize = 100_000;

/// Generous for one question, so that the limit on nodes is normally met first.
const TIME_A_NODE: Duration = Duration::from_micros(4);

pub struct Diagrams {
    /// The nodes that are variables, from the top down.
    order: Vec<usize>,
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
        Self { is_full: order.len() > MOST_VARIABLES, capacity: capacity + order.len(), order, store: None }
    }

    pub fn decide(&mut self, aig: &Aig, pair: Pair, engine: &Engine) -> Finding {
        let Some(difference) = (!self.is_full).then(|| self.difference(aig, pair, engine)).flatten() else {
            self.is_full = true;
            return Finding::Unknown;
        };
        let Some(cube) = difference else { return Finding::Equal(Evidence::Bdd) };
        let mut assignment = vec![false; aig.inputs().len()];
        for (&node, value) in self.order.iter().zip(cube) {
            if let Node::Input(input) = aig.nodes()[node] {
                assignment[input as usize] = value == OptBool::True;
            }
        }
        Finding::Differ(assignment)
    }

    /// Values of the variables for which the pair differs, if there are any; None at a limit.
    ///
    /// One operation can run very long and cannot be interrupted, so they run on a thread that can be left behind.
    fn difference(&mut self, aig: &Aig, [a, b]: Pair, engine: &Engine) -> Option<Option<Vec<OptBool>>> {
        let mut store = self.store.take().or_else(|| Store::new(&self.order, self.capacity))?;
        let cone = aig.cone(&[a, b], |node| store.built.contains_key(&node));
        let gates: Vec<(usize, Node)> = cone
            .into_iter()
            .filter(|node| !store.built.contains_key(node))
            .map(|node| (node, aig.nodes()[node]))
            .collect();
        let (capacity, (sender, receiver)) = (self.capacity, std::sync::mpsc::channel());
        let deadline = engine.deadline().min(Instant::now() + Duration::from_secs(1) + TIME_A_NODE * capacity as u32);
        let job = move || {
            for (node, gate) in gates {
                let size = store.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes());
                let [x, y] = gate
                    .operands()
                    .filter(|_| size <= capacity && Instant::now() < deadline)?
                    .map(|lit| store.function(lit));
                store.built.insert(node, if matches!(gate, Node::And(..)) { x?.and(&y?) } else { x?.xor(&y?) }.ok()?);
            }
            let cube = store.function(a)?.xor(&store.function(b)?).ok()?.pick_cube(|_, _, _| false);
            sender.send((store, cube)).ok()
        };
        std::thread::Builder::new().stack_size(256 << 20).spawn(job).ok()?;
        let (store, cube) = receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()?;
        self.store = Some(store);
        Some(cube)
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
