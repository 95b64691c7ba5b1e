//! Enumeration: each pair is evaluated for every combination of the inputs that it depends on.
//!
//! No symmetry is assumed and no result is remembered. The two sides share no node, so each is
//! really computed even where they are built alike.

mod fuse;
mod kernel;
mod miter;
mod program;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use self::miter::Miter;
pub use self::miter::counting;
use self::program::Program;
use super::Shard;
use super::engine::{Answer, Engine, Evidence};
use super::machine::Pair;
use crate::gates::Aig;

/// Below this many inputs, planning a fast program takes longer than plain evaluation.
const FEWEST_PLANNED_BITS: usize = 19;

/// Why an enumeration ended early.
enum Stop {
    /// At this vector; input k is its bit k.
    Differs(u64),
    OutOfTime,
}

/// Pairs that depend on more than `most_bits` inputs are left open.
pub fn compare(aig: &Aig, pairs: &[Pair], most_bits: usize, engine: &Engine) -> Answer {
    let mut evidence = vec![None; pairs.len()];
    for (support, members) in groups(aig, pairs, most_bits) {
        let chosen: Vec<Pair> = members.iter().map(|&member| pairs[member]).collect();
        let (order, stop) = match support.len() < FEWEST_PLANNED_BITS {
            true => (support.clone(), enumerate_plainly(&Miter::new(aig, &chosen, &support), engine)),
            false => {
                let (order, program) = Program::fastest(aig, &chosen, &support);
                (order, enumerate_fused(&program, engine))
            }
        };
        match stop {
            None => members.iter().for_each(|&member| evidence[member] = Some(Evidence::Enumerated(support.len()))),
            Some(Stop::OutOfTime) => break,
            Some(Stop::Differs(vector)) => {
                let mut assignment = vec![false; aig.inputs().len()];
                order.iter().enumerate().for_each(|(place, &input)| assignment[input] = vector >> place & 1 == 1);
                return Answer::Differ(assignment);
            }
        }
    }
    Answer::Equal(evidence)
}

/// Sets of inputs, smallest first, each with the pairs that it covers.
fn groups(aig: &Aig, pairs: &[Pair], most_bits: usize) -> Vec<(Vec<usize>, Vec<usize>)> {
    let sorted = |mut inputs: Vec<usize>| {
        inputs.sort_unstable();
        inputs
    };
    if let Some(all) = aig.support(pairs.as_flattened(), most_bits.min(FEWEST_PLANNED_BITS - 1)) {
        return vec![(sorted(all), (0..pairs.len()).collect())];
    }
    let mut groups: BTreeMap<(usize, Vec<usize>), Vec<usize>> = BTreeMap::new();
    for (index, pair) in pairs.iter().enumerate() {
        if let Some(support) = aig.support(pair, most_bits) {
            groups.entry((support.len(), sorted(support))).or_default().push(index);
        }
    }
    groups.into_iter().map(|((_, support), members)| (support, members)).collect()
}

/// So small that every shard does all of it.
fn enumerate_plainly(miter: &Miter, engine: &Engine) -> Option<Stop> {
    let bits = miter.aig.inputs().len();
    let words = 1u64 << bits.saturating_sub(6);
    let stop = (0..words).find_map(|word| {
        if word % 64 == 63 && engine.is_out_of_time() {
            return Some(Stop::OutOfTime);
        }
        let inputs: Vec<u64> = (0..bits).map(|place| counting(word, place)).collect();
        let differs = miter.differs.lanes(&miter.aig.simulate(&inputs));
        (differs != 0).then(|| Stop::Differs(64 * word + u64::from(differs.trailing_zeros())))
    });
    engine.add_enumerated(if stop.is_none() { 1 << bits } else { 0 });
    stop
}

fn enumerate_fused(program: &Program, engine: &Engine) -> Option<Stop> {
    let batches = engine.settings.shard.unwrap_or(Shard::WHOLE).part_of(program.batches());
    let (done, total) = (AtomicU64::new(0), batches.end - batches.start);
    batches
        .into_par_iter()
        .map_init(
            || program.workspace(),
            |workspace, batch| {
                if engine.is_out_of_time() {
                    return Some(Stop::OutOfTime);
                }
                let differs = program.run(batch, workspace);
                engine.add_enumerated(program.vectors_a_batch());
                (engine.settings.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, total);
                differs.map(Stop::Differs)
            },
        )
        .find_map_first(|stop| stop)
}
