//! One pass over a problem, from the inputs up, that merges the nodes that it proves equal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::portfolio::{Portfolio, Worth};
use super::problem::Problem;
use super::signatures::Signatures;
use crate::gates::{Aig, Hint, Lit};
use crate::prove::engine::Engine;
use crate::prove::machine::Pair;

/// After this many questions of a kind have defeated a pass, it stops spending on those that follow them.
const PATIENCE: usize = 2;
const MOST_GUESSES_LOST: usize = 90;

/// Which nodes a pass tries to merge. Each level spends about eight times as much as the one before.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effort {
    /// Waypoints, if that is easy.
    Glance,
    Waypoints(u32),
    /// Also any other node, if that is easy.
    AllNodes(u32),
    /// With a real effort too for those that join the two sides.
    Thorough(u32),
    /// Only those that join the two sides, and none behind a likely cut point. Other merges could rest on what a cut is to forget.
    NextStage(u32),
}

struct Pass<'a> {
    effort: Effort,
    portfolio: Portfolio<'a>,
    signatures: Signatures<'a>,
    /// Where each node so far is in the portfolio's graph.
    moved: Vec<Lit>,
    /// For each side and node, whether that side reads it. The facts belong to the second side.
    sides: [Vec<bool>; 2],
    /// The nodes up to here are only there for facts and steps.
    last_hinted: usize,
    opaque: FxHashSet<usize>,
    /// The opaque nodes, as they are in the portfolio's graph.
    moved_opaque: FxHashSet<usize>,
    reads_opaque: Vec<bool>,
    /// Some fact is about the stage at hand.
    uses_facts: bool,
    lost: usize,
    guesses_lost: usize,
}

impl Problem {
    /// Fails with inputs for which an open pair differs.
    pub fn pass(&mut self, effort: Effort, engine: &Engine) -> Result<(), Vec<bool>> {
        if self.is_closed() || engine.is_out_of_time() {
            return Ok(());
        }
        let (aig, open): (_, Vec<Pair>) = (&self.aig, self.open().map(|(_, pair)| pair).collect());
        let mut goals: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        self.open().for_each(|(index, [a, b])| goals.entry(a.node().max(b.node())).or_default().push(index));
        let mut hints: FxHashMap<usize, Vec<(Hint, Lit)>> = FxHashMap::default();
        aig.hints().iter().for_each(|&hint| hints.entry(hint.1.node()).or_default().push(hint));
        let stated = || aig.hinted(Hint::Fact).chain(aig.hinted(Hint::Step));
        let level = match effort {
            Effort::Glance => 0,
            Effort::Waypoints(level) | Effort::AllNodes(level) | Effort::Thorough(level) | Effort::NextStage(level) => {
                level
            }
        };
        let mut pass = Pass {
            effort,
            sides: [self.read_by_side(0), aig.reached_from(open.iter().map(|pair| pair[1]).chain(stated()))],
            last_hinted: stated().map(Lit::node).max().unwrap_or(0),
            signatures: Signatures::new(aig, &open, &mut self.patterns, engine)?,
            portfolio: Portfolio::new(aig, &open, level, engine),
            moved: Vec::new(),
            opaque: aig.hinted(Hint::Opaque).map(Lit::node).collect(),
            moved_opaque: FxHashSet::default(),
            reads_opaque: Vec::new(),
            uses_facts: false,
            lost: 0,
            guesses_lost: 0,
        };
        let is_deferred = pass.behind_cut_points(aig);
        pass.uses_facts = aig.hinted(Hint::Fact).any(|fact| !is_deferred[fact.node()]);
        for (node, &gate) in aig.nodes().iter().enumerate() {
            if node % 64 == 0 && engine.is_out_of_time() {
                return Ok(());
            }
            let (copy, is_new) = pass.portfolio.copy(gate, &pass.moved);
            let is_opaque =
                |lit: Lit| pass.reads_opaque[lit.node()] || pass.moved_opaque.contains(&lit.lookup(&pass.moved).node());
            pass.reads_opaque.push(gate.operands().into_iter().flatten().any(is_opaque));
            pass.moved.push(copy);
            let (goals, hints) =
                (goals.get(&node).map_or(&[][..], Vec::as_slice), hints.get(&node).map_or(&[][..], Vec::as_slice));
            for &index in goals.iter().filter(|_| !is_deferred[node]) {
                let [a, b] = self.pairs[index];
                let [earlier, later] = [a.min(b), a.max(b)];
                match pass.decide([earlier, later], Worth::Much) {
                    Finding::Differ(assignment) => return Err(assignment),
                    Finding::Unknown => {}
                    Finding::Equal(evidence) => {
                        self.evidence[index] = Some(evidence);
                        pass.moved[node] = earlier.lookup(&pass.moved) ^ later.is_inverted();
                    }
                }
            }
            let is_stated = hints.iter().any(|hint| matches!(hint.0, Hint::Fact | Hint::Step));
            // A node that fell together with an earlier one has had its turn.
            let has_turn = is_new || !hints.is_empty() || !matches!(effort, Effort::NextStage(_));
            if goals.is_empty() && has_turn && !is_deferred[node] && !is_stated {
                pass.merge(node, hints)?;
            }
            hints.iter().for_each(|&(hint, lit)| pass.take_hint(hint, lit, is_deferred[node]));
        }
        let Pass { portfolio, moved, signatures, .. } = pass;
        drop(signatures);
        self.pairs.iter_mut().for_each(|pair| *pair = pair.map(|lit| lit.lookup(&moved)));
        let merged = portfolio.into_graph();
        self.take_needed(&merged, &FxHashSet::default());
        Ok(())
    }
}

impl Pass<'_> {
    fn behind_cut_points(&self, aig: &Aig) -> Vec<bool> {
        let mut is_behind = vec![false; aig.nodes().len()];
        if matches!(self.effort, Effort::NextStage(_)) {
            let mut is_cut = self.signatures.twinned(aig.hinted(Hint::Waypoint).map(Lit::node));
            for (node, gate) in aig.nodes().iter().enumerate() {
                let reads = |nodes: &[bool]| gate.operands().into_iter().flatten().any(|operand| nodes[operand.node()]);
                // A twin may read its twin.
                is_behind[node] = reads(&is_behind) || (reads(&is_cut) && !is_cut[node]);
                is_cut[node] &= !is_behind[node];
            }
        }
        is_behind
    }

    fn decide(&mut self, pair: Pair, worth: Worth) -> Finding {
        let worth = match self.effort {
            _ if self.lost >= PATIENCE => Worth::Little,
            Effort::Glance => Worth::Counting,
            _ => worth,
        };
        let finding = self.portfolio.decide(pair.map(|lit| lit.lookup(&self.moved)), worth);
        let losses =
            if matches!(worth, Worth::Much | Worth::Counting) { &mut self.lost } else { &mut self.guesses_lost };
        *losses += usize::from(matches!(finding, Finding::Unknown) && worth != Worth::WhatFactsGive);
        finding
    }

    /// Merges a node into an earlier one that has always had its value.
    fn merge(&mut self, node: usize, hints: &[(Hint, Lit)]) -> Result<(), Vec<bool>> {
        while let Some((twin, worth)) = self.candidate(node, hints) {
            match self.decide([twin, Lit::of_node(node)], worth) {
                Finding::Differ(assignment) => self.signatures.learn(assignment)?,
                Finding::Unknown => break,
                Finding::Equal(_) => {
                    self.moved[node] = twin.lookup(&self.moved);
                    break;
                }
            }
        }
        Ok(())
    }

    /// A twin that is worth a try, and how much it is worth.
    fn candidate(&mut self, node: usize, hints: &[(Hint, Lit)]) -> Option<(Lit, Worth)> {
        let has = |wanted: Hint| hints.iter().any(|hint| hint.0 == wanted);
        let is_guided = matches!(self.effort, Effort::Glance | Effort::Waypoints(_));
        if !has(Hint::Waypoint) && (is_guided || self.guesses_lost >= MOST_GUESSES_LOST) {
            return None;
        }
        let twins = self.signatures.earlier_twins(node);
        let first = *twins.first()?;
        // Equal nodes within one side are mostly accidents, and no step towards a goal.
        let sides_of = |node: usize| self.sides.each_ref().map(|side| side[node]);
        let joins_sides = |twin: &Lit| sides_of(twin.node()) == sides_of(node).map(|is_read| !is_read);
        let across = twins
            .into_iter()
            .filter(joins_sides)
            .min_by_key(|twin| self.opaque.contains(&twin.node()) == self.reads_opaque[node]);
        let across = across.filter(|_| first.as_constant().is_none());
        let is_constant = first.as_constant().is_some();
        match (self.effort, across) {
            _ if has(Hint::Waypoint) => Some((across.unwrap_or(first), Worth::Much)),
            // No fact says that the top bits of a sum are always 0.
            _ if has(Hint::Opaque) && is_constant => Some((first, Worth::Much)),
            _ if node <= self.last_hinted => None,
            // A merge that the facts do not bear out would hide from them what a node stands for.
            (Effort::NextStage(_), _) if self.uses_facts && self.reads_opaque[node] => {
                Some((if is_constant { first } else { across? }, Worth::WhatFactsGive))
            }
            (Effort::NextStage(_), _) if self.uses_facts && is_constant => Some((first, Worth::Little)),
            (Effort::NextStage(_), Some(twin)) if self.uses_facts && !self.opaque.contains(&twin.node()) => {
                Some((twin, Worth::Little))
            }
            (Effort::NextStage(_) | Effort::Thorough(_), Some(twin)) => Some((twin, Worth::Much)),
            (Effort::NextStage(_), None) => None,
            _ => Some((first, Worth::Little)),
        }
    }

    /// A step that is proved becomes a fact, and one that is refuted is dropped.
    fn take_hint(&mut self, hint: Hint, lit: Lit, is_deferred: bool) {
        let moved = lit.lookup(&self.moved);
        self.moved_opaque.extend((hint == Hint::Opaque && moved.as_constant().is_none()).then_some(moved.node()));
        let is_tried = hint == Hint::Step && self.effort != Effort::Glance && !is_deferred;
        match if is_tried { self.decide([Lit::TRUE, lit], Worth::Much) } else { Finding::Unknown } {
            Finding::Equal(_) => self.portfolio.hint(Hint::Fact, moved),
            Finding::Unknown => self.portfolio.hint(hint, moved),
            Finding::Differ(_) => {}
        }
    }
}
