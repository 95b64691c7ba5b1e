//! The pairs that are still open, in a graph that holds nothing else.

use rustc_hash::FxHashSet;

use crate::gates::{Aig, Hint, Lit, Node};
use crate::prove::engine::Evidence;
use crate::prove::machine::Pair;

#[derive(Clone)]
pub struct Problem {
    pub aig: Aig,
    pub pairs: Vec<Pair>,
    pub evidence: Vec<Option<Evidence>>,
    /// Inputs that told two nodes apart, kept for later passes.
    pub patterns: Vec<Vec<bool>>,
}

impl Problem {
    pub fn new(aig: &Aig, pairs: &[Pair]) -> Self {
        let evidence = vec![None; pairs.len()];
        let mut problem = Self { aig: Aig::default(), pairs: pairs.to_vec(), evidence, patterns: Vec::new() };
        problem.take_needed(aig, &FxHashSet::default());
        problem
    }

    pub fn open(&self) -> impl Iterator<Item = (usize, Pair)> {
        self.pairs.iter().copied().enumerate().filter(|(index, _)| self.evidence[*index].is_none())
    }

    pub fn is_closed(&self) -> bool {
        !self.evidence.contains(&None)
    }

    /// For each node, whether one side of the open pairs reads it.
    pub fn read_by_side(&self, side: usize) -> Vec<bool> {
        self.aig.reached_from(self.open().map(|(_, pair)| pair[side]))
    }

    pub fn take_evidence(&mut self, other: &Self) {
        self.evidence.iter_mut().zip(&other.evidence).for_each(|(own, other)| *own = own.or(*other));
    }

    /// With a new input in place of each waypoint that both sides read. None if there is no such waypoint.
    pub fn with_cut_points_freed(&self) -> Option<Self> {
        let sides = [0, 1].map(|side| self.read_by_side(side));
        let waypoints = self.aig.hinted(Hint::Waypoint).map(Lit::node);
        let cut: FxHashSet<usize> = waypoints.filter(|&node| sides[0][node] && sides[1][node]).collect();
        let mut freed = (!cut.is_empty()).then(|| Self { patterns: Vec::new(), ..self.clone() })?;
        freed.take_needed(&self.aig, &cut);
        Some(freed)
    }

    /// Goes on in a copy of what the open pairs read in `source`, and closes those whose sides are one node.
    pub fn take_needed(&mut self, source: &Aig, freed: &FxHashSet<usize>) {
        for (pair, evidence) in self.pairs.iter().zip(&mut self.evidence) {
            *evidence = evidence.or((pair[0] == pair[1]).then_some(Evidence::SameGates));
        }
        let mut aig = Aig::default();
        let inputs = aig.input_word(source.inputs().len());
        let (mut moved, mut is_kept) = (vec![Lit::FALSE; source.nodes().len()], vec![false; source.nodes().len()]);
        let goals: Vec<Lit> = self.open().flat_map(|(_, pair)| pair).collect();
        let (is_read, has_facts) =
            (source.reached_from(goals.iter().copied()), source.reached_from(source.hinted(Hint::Fact)));
        let facts_matter = source.hinted(Hint::Opaque).any(|lit| is_read[lit.node()] && has_facts[lit.node()]);
        let hinted = |hint: Hint| source.hinted(hint).filter(|_| facts_matter).collect::<Vec<Lit>>();
        // Facts and steps go first, so that they are there for every question.
        for roots in [hinted(Hint::Fact), hinted(Hint::Step), goals] {
            for (node, is_needed) in source.reached_from(roots).into_iter().enumerate() {
                moved[node] = match source.nodes()[node] {
                    Node::Input(input) => inputs[input as usize],
                    _ if !is_needed || is_kept[node] => moved[node],
                    _ if freed.contains(&node) => aig.input(),
                    gate => aig.copy_gate(gate, &moved),
                };
                is_kept[node] |= is_needed;
            }
        }
        source
            .hints()
            .iter()
            .filter(|hint| is_kept[hint.1.node()])
            .for_each(|&(hint, lit)| aig.hint(hint, lit.lookup(&moved)));
        self.pairs.iter_mut().for_each(|pair| *pair = pair.map(|lit| lit.lookup(&moved)));
        self.aig = aig;
    }
}
