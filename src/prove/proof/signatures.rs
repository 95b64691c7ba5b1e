//! Guesses which nodes are equal, from their values on many inputs.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::gates::{Aig, Lit};
use crate::prove::engine::Engine;
use crate::prove::machine::Pair;
use crate::sim::{lanes, one_in};

/// In nodes evaluated: about a hundredth of a second.
const RUNS_WORK: usize = 2_000_000;
const MOST_TWINS: usize = 7;

/// Not a `Vec`: the map is built anew after each lesson.
#[derive(Default, Clone, Copy)]
struct Twins {
    nodes: [u32; MOST_TWINS],
    count: u32,
}

pub struct Signatures<'a> {
    aig: &'a Aig,
    goals: &'a [Pair],
    /// Inputs that told two nodes apart, kept for later passes.
    patterns: &'a mut Vec<Vec<bool>>,
    /// Each node's value on the first input; a node and its inverse hash alike.
    phases: Vec<bool>,
    hashes: Vec<u64>,
    with_hash: FxHashMap<u64, Twins>,
    /// The nodes below this are in the map.
    indexed: usize,
    rng: Rng,
}

impl<'a> Signatures<'a> {
    /// Like [`Signatures::learn`], fails with inputs for which a goal differs.
    pub fn new(
        aig: &'a Aig,
        goals: &'a [Pair],
        patterns: &'a mut Vec<Vec<bool>>,
        engine: &Engine,
    ) -> Result<Self, Vec<bool>> {
        let phases = aig.simulate(&vec![0; aig.inputs().len()]).into_iter().map(|value| value != 0).collect();
        let (hashes, with_hash) = (vec![0; aig.nodes().len()], FxHashMap::default());
        let mut signatures =
            Self { aig, goals, patterns, phases, hashes, with_hash, indexed: 0, rng: Rng::with_seed(1) };
        // Nearly all zeros or all ones makes wide words equal, which uniform bits never do.
        let rarities = [0; 8].into_iter().chain(0..=aig.inputs().len().max(1).ilog2());
        for (rarity, level) in
            rarities.flat_map(|rarity| [(rarity, false), (rarity, true)]).take_while(|_| !engine.is_out_of_time())
        {
            let rng = &mut signatures.rng;
            let inputs: Vec<u64> = aig
                .inputs()
                .iter()
                .map(|_| (0..=rarity).fold(!0, |rare, _| rare & rng.u64(..)) ^ lanes(level))
                .collect();
            signatures.absorb(&inputs)?;
        }
        // Inputs that belong together stand together, and some signals only move when one such run is high and another low.
        for round in (0..(RUNS_WORK / aig.nodes().len()).clamp(4, 256) as u32).take_while(|_| !engine.is_out_of_time())
        {
            let rng = &mut signatures.rng;
            let (mut level, run) = (rng.u64(..), aig.inputs().len().max(8).ilog2() - 1 - round % 3);
            let mut next = || {
                level ^= one_in(rng, run);
                level ^ one_in(rng, 2 + round / 3 % 4)
            };
            let inputs: Vec<u64> = aig.inputs().iter().map(|_| next()).collect();
            signatures.absorb(&inputs)?;
        }
        for chunk in signatures.patterns.clone().chunks(64).take_while(|_| !engine.is_out_of_time()) {
            let word = |input: usize| chunk.iter().fold(0, |word, pattern| word << 1 | u64::from(pattern[input]));
            signatures.absorb(&(0..aig.inputs().len()).map(word).collect::<Vec<u64>>())?;
        }
        Ok(signatures)
    }

    /// The first few nodes that have always had this one's value. Nodes are asked about in order.
    pub fn earlier_twins(&mut self, node: usize) -> Vec<Lit> {
        for earlier in self.indexed..node {
            let twins = self.with_hash.entry(self.hashes[earlier]).or_default();
            if let Some(free) = twins.nodes.get_mut(twins.count as usize) {
                (*free, twins.count) = (earlier as u32, twins.count + 1);
            }
        }
        self.indexed = node;
        let twins =
            self.with_hash.get(&self.hashes[node]).map_or(&[][..], |twins| &twins.nodes[..twins.count as usize]);
        twins
            .iter()
            .map(|&twin| twin as usize)
            .map(|twin| Lit::of_node(twin) ^ (self.phases[twin] != self.phases[node]))
            .collect()
    }

    /// For each node, whether it is one of two or more that look like one of these, and not like a constant.
    pub fn twinned(&self, nodes: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut counts: FxHashMap<u64, usize> = nodes.map(|node| (self.hashes[node], 0)).collect();
        counts.remove(&self.hashes[0]);
        self.hashes.iter().for_each(|hash| counts.get_mut(hash).into_iter().for_each(|count| *count += 1));
        self.hashes.iter().map(|hash| counts.get(hash).is_some_and(|&count| count > 1)).collect()
    }

    /// Takes in an assignment and 63 of its neighbours.
    pub fn learn(&mut self, assignment: Vec<bool>) -> Result<(), Vec<bool>> {
        let mut inputs: Vec<u64> = assignment.iter().map(|&bit| lanes(bit)).collect();
        for lane in (1..64).chain(32..64).filter(|_| !assignment.is_empty()) {
            inputs[self.rng.usize(..assignment.len())] ^= 1 << lane;
        }
        self.patterns.push(assignment);
        self.absorb(&inputs)
    }

    fn absorb(&mut self, inputs: &[u64]) -> Result<(), Vec<bool>> {
        let values = self.aig.simulate(inputs);
        if let Some(differs) =
            self.goals.iter().map(|[a, b]| a.lanes(&values) ^ b.lanes(&values)).find(|&differs| differs != 0)
        {
            return Err(inputs.iter().map(|word| word >> differs.trailing_zeros() & 1 == 1).collect());
        }
        for ((hash, value), &phase) in self.hashes.iter_mut().zip(values).zip(&self.phases) {
            *hash = (*hash ^ value ^ lanes(phase)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        }
        self.with_hash.clear();
        self.indexed = 0;
        Ok(())
    }
}
