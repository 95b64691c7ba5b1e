//! Proofs about counters, of any size and shape, found from the wiring alone.
//!
//! Call the weighted sum of the leaves S. This engine works out bounds on S for when a signal is 0
//! and for when it is 1. Two conditions whose bounds do not meet can never hold together; so two
//! signals are equal if neither can be 1 while the other is 0.

mod block;
mod bounds;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use self::block::{Range, Splitting};
use crate::gates::{Aig, Lit, Node};
use crate::prove::engine::Engine;
use crate::prove::machine::Pair;

/// Smaller counters are quick for the other engines.
const FEWEST_LEAVES: usize = 12;
/// Keeps a small function that only looks like a counter from taking the time that a large counter may.
const WORK_A_SQUARED_LEAF: usize = 100;
const SPLITTINGS: [Splitting; 4] =
    [Splitting::Unread { freedom: 75 }, Splitting::Parting, Splitting::Never, Splitting::Unread { freedom: 100 }];

/// The leaves are the nodes of `cut`, as they are marked, and the inputs in front of it. `growth` scales the budget.
pub fn proves(aig: &Aig, [a, b]: Pair, cut: &FxHashMap<usize, Lit>, growth: usize, engine: &Engine) -> bool {
    let impossible = match (a.as_constant(), aig.nodes()[b.node()]) {
        (Some(level), Node::And(p, q)) if level == b.is_inverted() => vec![[p, q]],
        (Some(_), _) => return false,
        (None, _) => vec![[a, !b], [!a, b]],
    };
    let roots = impossible[0];
    let is_leaf = |node: usize| {
        (cut.contains_key(&node) && !roots.map(Lit::node).contains(&node)) || aig.nodes()[node].operands().is_none()
    };
    let cone = aig.cone(&roots, is_leaf);
    let mut leaves: Vec<usize> = cone.iter().copied().filter(|&node| is_leaf(node)).collect();
    leaves.sort_unstable();
    if leaves.len() < FEWEST_LEAVES {
        return false;
    }
    let (own, roots) = extracted(aig, &cone, &leaves, cut, roots);
    let samples = samples(&own, roots);
    // A signal that never moved is no count, though its empty bounds would meet no others.
    if (0..2).any(|side| samples.iter().all(|sample| sample.roots[side] == samples[0].roots[side])) {
        return false;
    }
    let most_work = (WORK_A_SQUARED_LEAF * leaves.len().pow(2)).saturating_mul(growth);
    // Among an even number, the first channel breaks the tie, which is the same as counting it twice.
    [1, 2].into_iter().any(|first_weight| {
        let weights: Vec<i64> = (0..leaves.len()).map(|leaf| if leaf == 0 { first_weight } else { 1 }).collect();
        let are_apart =
            |[p, q]: [[Range; 2]; 2]| p[1].is_apart_from(q[1]) && (impossible.len() == 1 || p[0].is_apart_from(q[0]));
        let seen = [0, 1].map(|side| seen_bounds(&samples, side, first_weight));
        let proved = |side: usize| {
            let mut attempts = SPLITTINGS
                .iter()
                .filter_map(|&splitting| bounds::of(&own, roots[side], &weights, splitting, most_work, engine));
            attempts.find(|&found| are_apart(if side == 0 { [found, seen[1]] } else { [seen[0], found] }))
        };
        are_apart(seen) && proved(0).and_then(|first| Some([first, proved(1)?])).is_some_and(are_apart)
    })
}

/// The cone as a graph of its own, whose input k is 1 when leaf k counts.
fn extracted(aig: &Aig, cone: &[usize], leaves: &[usize], cut: &FxHashMap<usize, Lit>, roots: Pair) -> (Aig, Pair) {
    let mut own = Aig::default();
    let mut moved = vec![Lit::FALSE; roots[0].node().max(roots[1].node()) + 1];
    for &leaf in leaves {
        moved[leaf] = own.input() ^ cut.get(&leaf).is_some_and(|mark| mark.is_inverted());
    }
    for &node in cone.iter().filter(|node| leaves.binary_search(node).is_err()) {
        moved[node] = own.copy_gate(aig.nodes()[node], &moved);
    }
    (own, roots.map(|root| root.lookup(&moved)))
}

struct Sample {
    ones: i64,
    first_leaf: bool,
    roots: [bool; 2],
}

/// Walks from no ones to all ones, in random orders. Most functions are no counters, and show it here.
fn samples(aig: &Aig, roots: Pair) -> Vec<Sample> {
    let (count, mut rng) = (aig.inputs().len(), Rng::with_seed(1));
    let mut order: Vec<usize> = (0..count).collect();
    let mut samples = Vec::new();
    for walk in 0..4 {
        // The first leaf comes first in one walk and last in the next.
        order.sort_unstable();
        rng.shuffle(&mut order[1..]);
        order.rotate_left(walk % 2);
        for start in (0..=count).step_by(64) {
            let mut inputs = vec![0; count];
            for (rank, &leaf) in order.iter().enumerate() {
                inputs[leaf] = u64::MAX.checked_shl((rank + 1).saturating_sub(start) as u32).unwrap_or(0);
            }
            let values = aig.simulate(&inputs);
            samples.extend((0..64.min(count + 1 - start)).map(|lane| Sample {
                ones: (start + lane) as i64,
                first_leaf: inputs[0] >> lane & 1 == 1,
                roots: roots.map(|root| root.lanes(&values) >> lane & 1 == 1),
            }));
        }
    }
    samples
}

fn seen_bounds(samples: &[Sample], side: usize, first_weight: i64) -> [Range; 2] {
    let mut bounds = [Range::EMPTY; 2];
    for sample in samples {
        let bound = &mut bounds[usize::from(sample.roots[side])];
        *bound = bound.hull(Range::at(sample.ones + (first_weight - 1) * i64::from(sample.first_leaf)));
    }
    bounds
}
