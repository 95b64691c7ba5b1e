//! Puts one question to the engines, within a pass's budget. SAT runs on one core, and the others in turn on a second.

use rustc_hash::FxHashMap;

use super::finding::Finding;
use super::question::{Question, Tools, conflicts};
use super::sat::Sat;
use crate::gates::{Aig, Hint, Lit, Node};
use crate::prove::engine::{Engine, Evidence};
use crate::prove::machine::Pair;

/// For a question that is not worth much.
const FEW_CONFLICTS: i32 = 100;
const EASY_CONFLICTS: i32 = 400;
const MOST_SHAPES: usize = 64;

/// What to spend on a question.
#[derive(Clone, Copy, PartialEq)]
pub enum Worth {
    Little,
    /// Little, unless it is about a counter. Other engines, and merges inside it, would only be in the way then.
    Counting,
    /// Much if the facts are enough. Otherwise only a difference is looked for.
    WhatFactsGive,
    Much,
}

pub struct Portfolio<'a> {
    /// The graph that the pass is building.
    aig: Aig,
    waypoints: FxHashMap<usize, Lit>,
    level: u32,
    engine: &'a Engine<'a>,
    sat: Sat,
    others: Tools,
    /// The shapes of questions that were answered with "equal". The bits of a word often share one.
    proved_shapes: FxHashMap<Vec<u32>, Evidence>,
    lost: Vec<Pair>,
}

impl<'a> Portfolio<'a> {
    pub fn new(source: &Aig, goals: &[Pair], level: u32, engine: &'a Engine) -> Self {
        let mut aig = Aig::default();
        aig.input_word(source.inputs().len());
        let (sat, others) = (Sat::new(engine.deadline.clone()), Tools::new(source, goals, level, engine));
        Self {
            aig,
            waypoints: FxHashMap::default(),
            level,
            engine,
            sat,
            others,
            proved_shapes: FxHashMap::default(),
            lost: Vec::new(),
        }
    }

    /// The node's place here, and whether that is a new one.
    pub fn copy(&mut self, node: Node, moved: &[Lit]) -> (Lit, bool) {
        let count = self.aig.nodes().len();
        let copy = if let Node::Input(input) = node {
            self.aig.inputs()[input as usize]
        } else {
            self.aig.copy_gate(node, moved)
        };
        (copy, copy.node() >= count)
    }

    pub fn hint(&mut self, hint: Hint, lit: Lit) {
        self.aig.hint(hint, lit);
        if hint == Hint::Waypoint {
            self.waypoints.entry(lit.node()).or_insert(lit);
        }
    }

    pub fn into_graph(self) -> Aig {
        self.aig
    }

    pub fn decide(&mut self, pair: Pair, worth: Worth) -> Finding {
        if pair[0] == pair[1] {
            return Finding::Equal(Evidence::SameGates);
        }
        if self.engine.is_out_of_time() || self.lost.contains(&pair) {
            return Finding::Unknown;
        }
        if worth == Worth::WhatFactsGive
            && self.others.follows_from_facts(&self.aig, pair, 8 * conflicts(self.level), self.engine)
        {
            return Finding::Equal(Evidence::Sat);
        }
        if worth != Worth::Much {
            match self.sat.decide(&self.aig, pair, FEW_CONFLICTS << self.level.min(4)) {
                Finding::Unknown if worth == Worth::Counting => {}
                Finding::Equal(_) if worth == Worth::WhatFactsGive => return Finding::Unknown,
                finding => return finding,
            }
        }
        let shape = shape(&self.aig, pair);
        if let Some(&evidence) = self.proved_shapes.get(&shape) {
            return Finding::Equal(evidence);
        }
        let finding = match worth {
            Worth::Counting => {
                Question { aig: &self.aig, waypoints: &self.waypoints, level: 1, pair, engine: self.engine }
                    .by_counting()
            }
            // An easy question gets the same answer, by the same engine, on every run.
            _ if self.others.follows_from_facts(&self.aig, pair, 4 * EASY_CONFLICTS, self.engine) => {
                Finding::Equal(Evidence::Sat)
            }
            _ => match self.sat.decide(&self.aig, pair, EASY_CONFLICTS) {
                Finding::Unknown => self.race(pair),
                finding => finding,
            },
        };
        match finding {
            Finding::Equal(evidence) => {
                if self.proved_shapes.len() == MOST_SHAPES {
                    self.proved_shapes.clear();
                }
                self.proved_shapes.insert(shape, evidence);
            }
            Finding::Unknown => self.lost.push(pair),
            Finding::Differ(_) => {}
        }
        finding
    }

    /// The first answer stops the other core.
    fn race(&mut self, pair: Pair) -> Finding {
        let engine = &self.engine.part();
        let question = Question { aig: &self.aig, waypoints: &self.waypoints, level: self.level, pair, engine };
        let announced = |finding: Finding| {
            if !matches!(finding, Finding::Unknown) {
                engine.deadline.cancel();
            }
            finding
        };
        self.sat.stop_at(engine.deadline.clone());
        let ((Finding::Unknown, finding) | (finding, _)) = rayon::join(
            || announced(self.others.ask(&question)),
            || announced(self.sat.decide(&self.aig, pair, conflicts(self.level))),
        );
        self.sat.stop_at(self.engine.deadline.clone());
        finding
    }
}

/// A pair's gates in full, without the identity of their inputs. Pairs of one shape are equal or not together.
fn shape(aig: &Aig, pair: Pair) -> Vec<u32> {
    let cone = aig.cone(&pair, |_| false);
    let numbers: FxHashMap<usize, u32> = cone.iter().copied().zip(0..).collect();
    let code = |lit: Lit| 2 * numbers[&lit.node()] + u32::from(lit.is_inverted());
    let gates = cone.iter().flat_map(|&node| match aig.nodes()[node] {
        Node::False => [0, 0, 0],
        Node::Input(_) => [1, 0, 0],
        Node::And(a, b) => [2, code(a), code(b)],
        Node::Xor(a, b) => [3, code(a), code(b)],
    });
    gates.chain(pair.map(code)).collect()
}
