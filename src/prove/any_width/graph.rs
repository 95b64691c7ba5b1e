//! A graph in which some inputs are lanes of words, with random values that suggest which words are equal.

use std::hash::{BuildHasher, Hash};

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::gates::{Aig, Lit, Node, lanes};
use crate::prove::machine::Pair;

/// Rounds of 64 random cases.
const ROUNDS: usize = 24;

#[derive(Default)]
pub struct Graph {
    pub aig: Aig,
    /// What was taken to be equal, and has to be proved.
    pub lemmas: Vec<Pair>,
    lane_inputs: FxHashSet<usize>,
    /// For each node so far, whether it reads no lane.
    is_uniform: Vec<bool>,
    /// Cases that refuted the guesses of an earlier try.
    lessons: Vec<Vec<bool>>,
    /// The values of the inputs and of the nodes, in each round.
    rounds: Vec<(Vec<u64>, Vec<u64>)>,
    /// The words that questions were asked about, by their values.
    named: FxHashMap<u64, Lit>,
}

impl Graph {
    pub fn with_lessons(lessons: &[Vec<bool>]) -> Self {
        Self { lessons: lessons.to_vec(), ..Self::default() }
    }

    /// A word that may hold anything.
    pub fn free_word(&mut self) -> Lit {
        let lane = self.aig.input();
        self.lane_inputs.insert(lane.node());
        lane
    }

    /// Whether a literal has one value in all lanes, so that as a word it is all zeros or all ones.
    pub fn is_uniform(&mut self, lit: Lit) -> bool {
        for node in self.is_uniform.len()..=lit.node() {
            self.is_uniform.push(match self.aig.nodes()[node] {
                Node::And(a, b) | Node::Xor(a, b) => self.is_uniform[a.node()] && self.is_uniform[b.node()],
                _ => !self.lane_inputs.contains(&node),
            });
        }
        self.is_uniform[lit.node()]
    }

    /// Every node's values, for each round.
    pub fn samples(&mut self) -> impl Iterator<Item = &[u64]> {
        self.rounds.resize_with(ROUNDS + self.lessons.len().div_ceil(64), Default::default);
        for (round, (inputs, values)) in self.rounds.iter_mut().enumerate() {
            for input in inputs.len()..self.aig.inputs().len() {
                let mut rng = Rng::with_seed(FxBuildHasher.hash_one((round, input)));
                let lessons = round.checked_sub(ROUNDS).and_then(|chunk| self.lessons.chunks(64).nth(chunk));
                let taught = |word, lesson: &Vec<bool>| word << 1 | u64::from(lesson.get(input) == Some(&true));
                let random = (0..round / 2 % 4 * (round / 8 % 2)).fold(rng.u64(..), |rare, _| rare & rng.u64(..));
                inputs.push(lessons.unwrap_or_default().iter().fold(random ^ lanes(round % 2 == 1), taught));
            }
            self.aig.simulate_further(inputs, values);
        }
        self.rounds.iter().map(|round| round.1.as_slice())
    }

    /// Equal for literals that look equal.
    pub fn signature(&mut self, lit: Lit) -> u64 {
        let mut hasher = std::hash::DefaultHasher::new();
        self.samples().for_each(|values| lit.lanes(values).hash(&mut hasher));
        std::hash::Hasher::finish(&hasher)
    }

    /// Takes two literals to be equal, and returns the first.
    pub fn assume_equal(&mut self, known: Lit, new: Lit) -> Lit {
        self.lemmas.extend((known != new).then_some([known, new]));
        known
    }

    /// Takes a literal to be always true, if it looks so.
    pub fn assume_if_likely(&mut self, lit: Lit) -> bool {
        let is_likely = lit == Lit::TRUE || self.samples().all(|values| lit.lanes(values) == !0);
        is_likely && self.assume_equal(Lit::TRUE, lit) == Lit::TRUE
    }

    /// The word under which questions about this one are filed, if there were any.
    pub fn known_name(&mut self, word: Lit) -> Option<Lit> {
        let signature = self.signature(word);
        self.named.get(&signature).copied().map(|known| self.assume_equal(known, word))
    }

    pub fn name(&mut self, word: Lit) -> Lit {
        let signature = self.signature(word);
        let known = *self.named.entry(signature).or_insert(word);
        self.assume_equal(known, word)
    }
}
