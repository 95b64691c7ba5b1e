//! Proofs that pairs of literals are equal, without enumeration.
//!
//! Each pass rebuilds the graph from the inputs up and merges the nodes that it proves equal, so
//! that what lies behind them becomes easy or simply the same gates. Passes repeat with more effort.
//! Marks and simulation only choose what to try; every merge rests on a proof by one of three
//! engines: SAT, decision diagrams, or counter blocks.

mod bdd;
mod counting;
mod portfolio;
mod sat;
mod signatures;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

pub use self::sat::Sat;

use self::portfolio::{Effort, Portfolio};
use self::signatures::Signatures;
use super::engine::{Answer, Engine, Evidence};
use super::machine::Pair;
use crate::gates::{Aig, Lit, Node};

/// After this many questions have defeated a pass, it stops spending on those that follow them.
const PATIENCE: usize = 3;

/// What an engine found out about one pair.
enum Finding {
    Equal(Evidence),
    /// For these values of the graph's inputs.
    Differ(Vec<bool>),
    Unknown,
}

struct Problem {
    aig: Aig,
    pairs: Vec<Pair>,
    evidence: Vec<Option<Evidence>>,
}

pub fn compare(aig: &Aig, pairs: &[Pair], engine: &Engine) -> Answer {
    let mut problem = Problem { aig: aig.clone(), pairs: pairs.to_vec(), evidence: vec![None; pairs.len()] };
    let mut patterns = Vec::new();
    for level in 0.. {
        problem.trim();
        if problem.open().next().is_none() || engine.is_out_of_time() {
            break;
        }
        // Marks name the few nodes worth merging. Without them, or if they were not enough, try all.
        let effort = Effort { level, tries_all_nodes: level > 1 || problem.aig.marks().is_empty() };
        if let Err(assignment) = problem.pass(effort, &mut patterns, engine) {
            return Answer::Differ(assignment);
        }
    }
    Answer::Equal(problem.evidence)
}

/// The value of each literal that is easily shown to have only one. Synthesis can hide that.
pub fn constants(aig: &Aig, lits: &[Lit]) -> Vec<Option<bool>> {
    let mut sat = Sat::new(Instant::now() + Duration::from_secs(10));
    let mut value =
        |lit: Lit| [false, true].into_iter().find(|&level| sat.is_possible(aig, &[lit ^ level], 1000) == Some(false));
    lits.iter().map(|&lit| lit.as_constant().or_else(|| value(lit))).collect()
}

impl Problem {
    fn open(&self) -> impl Iterator<Item = (usize, Pair)> {
        self.pairs.iter().copied().enumerate().filter(|(index, _)| self.evidence[*index].is_none())
    }

    /// Closes the pairs whose sides are one node, and drops all that the others do not depend on.
    fn trim(&mut self) {
        for (pair, evidence) in self.pairs.iter().zip(&mut self.evidence) {
            *evidence = evidence.or((pair[0] == pair[1]).then_some(Evidence::SameGates));
        }
        let mut needed = vec![false; self.aig.nodes().len()];
        self.open().flat_map(|(_, pair)| pair).for_each(|lit| needed[lit.node()] = true);
        for node in (0..needed.len()).rev() {
            if let Some(operands) = self.aig.nodes()[node].operands().filter(|_| needed[node]) {
                operands.iter().for_each(|operand| needed[operand.node()] = true);
            }
        }
        let mut trimmed = Aig::default();
        let inputs = trimmed.input_word(self.aig.inputs().len());
        let mut moved = Vec::new();
        for (&node, &is_needed) in self.aig.nodes().iter().zip(&needed) {
            moved.push(match node {
                Node::Input(input) => inputs[input as usize],
                _ if is_needed => trimmed.copy_gate(node, &moved),
                _ => Lit::FALSE,
            });
        }
        self.aig.marks().iter().filter(|mark| needed[mark.node()]).for_each(|mark| trimmed.mark(mark.lookup(&moved)));
        self.move_to(trimmed, &moved);
    }

    fn move_to(&mut self, aig: Aig, moved: &[Lit]) {
        self.pairs.iter_mut().for_each(|pair| *pair = pair.map(|lit| lit.lookup(moved)));
        self.aig = aig;
    }

    /// Fails with inputs for which an open pair differs.
    fn pass(&mut self, effort: Effort, patterns: &mut Vec<Vec<bool>>, engine: &Engine) -> Result<(), Vec<bool>> {
        let open: Vec<Pair> = self.open().map(|(_, pair)| pair).collect();
        let mut goals: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        self.open().for_each(|(index, [a, b])| goals.entry(a.node().max(b.node())).or_default().push(index));
        let marks: FxHashMap<usize, Lit> = self.aig.marks().iter().map(|&mark| (mark.node(), mark)).collect();
        let mut signatures = Signatures::new(&self.aig, &open, patterns)?;
        let mut portfolio = Portfolio::new(&self.aig, &open, effort, engine);
        let mut moved: Vec<Lit> = Vec::new();
        let (mut goals_lost, mut guesses_lost) = (0, 0);
        for (node, &gate) in self.aig.nodes().iter().enumerate() {
            moved.push(portfolio.copy(gate, &moved));
            for &index in goals.get(&node).into_iter().flatten() {
                let [earlier, later] = ordered(self.pairs[index]);
                match portfolio.decide([earlier, later].map(|lit| lit.lookup(&moved)), goals_lost < PATIENCE) {
                    Finding::Differ(assignment) => return Err(assignment),
                    Finding::Unknown => goals_lost += 1,
                    Finding::Equal(evidence) => {
                        self.evidence[index] = Some(evidence);
                        moved[node] = earlier.lookup(&moved) ^ later.is_inverted();
                    }
                }
            }
            let is_marked = marks.contains_key(&node);
            let is_worth_trying = is_marked || (effort.tries_all_nodes && guesses_lost < 30 * PATIENCE);
            while let Some(twin) =
                signatures.earlier_twin(node).filter(|_| is_worth_trying && !goals.contains_key(&node))
            {
                match portfolio.decide([twin.lookup(&moved), moved[node]], is_marked && guesses_lost < PATIENCE) {
                    Finding::Differ(assignment) => {
                        signatures.learn(assignment)?;
                        continue;
                    }
                    Finding::Unknown => guesses_lost += 1,
                    Finding::Equal(_) => moved[node] = twin.lookup(&moved),
                }
                break;
            }
            if let Some(mark) = marks.get(&node) {
                portfolio.mark(mark.lookup(&moved));
            }
        }
        let rebuilt = portfolio.into_graph();
        self.move_to(rebuilt, &moved);
        Ok(())
    }
}

fn ordered([a, b]: Pair) -> Pair {
    [a.min(b), a.max(b)]
}
