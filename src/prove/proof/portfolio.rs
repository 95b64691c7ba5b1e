//! Puts one question to each engine in turn, within a pass's budget.

use rustc_hash::FxHashMap;

use super::bdd::{self, Diagrams};
use super::sat::Sat;
use super::{Finding, counting};
use crate::gates::{Aig, Lit, Node};
use crate::prove::engine::{Answer, Engine, Evidence};
use crate::prove::machine::Pair;
use crate::prove::{Method, exhaustive};

/// For each of up to four sets of diagrams: about 1.5 GB in all.
const MOST_BDD_NODES: usize = 1 << 23;
/// For a question that is not worth much.
const FEW_CONFLICTS: i32 = 100;
const MOST_SHAPES: usize = 64;

#[derive(Clone, Copy)]
pub struct Effort {
    /// Each level spends about eight times as much as the one before.
    pub level: u32,
    pub tries_all_nodes: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Counting,
    Sat,
    /// Decision diagrams over marked nodes, taken as free.
    LocalDiagrams,
    /// Decision diagrams over the inputs, in one of several orders.
    Diagrams(usize),
    Enumeration,
}

pub struct Portfolio<'a> {
    /// The graph that the pass is building.
    aig: Aig,
    marks: FxHashMap<usize, Lit>,
    level: u32,
    engine: &'a Engine<'a>,
    sat: Sat,
    diagrams: Vec<Diagrams>,
    /// The last to succeed stands first: the next bit of a word is likely to need the same.
    tools: Vec<Tool>,
    /// The shapes of questions that were answered with "equal". The bits of a word often share one.
    proved_shapes: FxHashMap<Vec<u32>, Evidence>,
}

impl<'a> Portfolio<'a> {
    pub fn new(source: &Aig, goals: &[Pair], Effort { level, .. }: Effort, engine: &'a Engine) -> Self {
        let mut aig = Aig::default();
        aig.input_word(source.inputs().len());
        let capacity = 1usize << (16 + 2 * level).min(MOST_BDD_NODES.ilog2());
        let as_inputs = |order: Vec<usize>| {
            let input = |node: usize| {
                if let Node::Input(input) = source.nodes()[node] { aig.inputs()[input as usize].node() } else { 0 }
            };
            Diagrams::new(order.into_iter().map(input).collect(), capacity)
        };
        let diagrams: Vec<Diagrams> =
            bdd::orders(source, goals.as_flattened(), |_| false).into_iter().map(as_inputs).collect();
        let tools =
            [Tool::Counting, Tool::Sat, Tool::LocalDiagrams].into_iter().chain((0..diagrams.len()).map(Tool::Diagrams));
        let tools = tools.chain((engine.settings.method == Method::Auto).then_some(Tool::Enumeration)).collect();
        Self {
            aig,
            marks: FxHashMap::default(),
            level,
            engine,
            sat: Sat::new(engine.deadline()),
            diagrams,
            tools,
            proved_shapes: FxHashMap::default(),
        }
    }

    pub fn copy(&mut self, node: Node, moved: &[Lit]) -> Lit {
        if let Node::Input(input) = node { self.aig.inputs()[input as usize] } else { self.aig.copy_gate(node, moved) }
    }

    pub fn mark(&mut self, lit: Lit) {
        self.marks.entry(lit.node()).or_insert(lit);
        self.aig.mark(lit);
    }

    pub fn into_graph(self) -> Aig {
        self.aig
    }

    pub fn decide(&mut self, pair: Pair, is_worth_much: bool) -> Finding {
        if pair[0] == pair[1] {
            return Finding::Equal(Evidence::SameGates);
        }
        if !is_worth_much && !self.engine.is_out_of_time() {
            return self.sat.decide(&self.aig, pair, FEW_CONFLICTS << self.level.min(4));
        }
        let shape = shape(&self.aig, pair);

        if let Some(&evidence) = self.proved_shapes.get(&shape) {
            return Finding::Equal(evidence);
        }
        for place in 0..self.tools.len() {
            if self.engine.is_out_of_time() {
                break;
            }
            match self.ask(self.tools[place], pair) {
                Finding::Unknown => {}
                finding => {
                    self.tools[..=place].rotate_right(1);
                    if self.proved_shapes.len() == MOST_SHAPES {
                        self.proved_shapes.clear();
                    }
                    if let Finding::Equal(evidence) = finding {
                        self.proved_shapes.insert(shape, evidence);
                    }
                    return finding;
                }
            }
        }
        Finding::Unknown
    }

    fn ask(&mut self, tool: Tool, pair: Pair) -> Finding {
        let growth = 1usize << (3 * self.level).min(18);
        let proved = |holds: bool, evidence| if holds { Finding::Equal(evidence) } else { Finding::Unknown };
        match tool {
            Tool::Sat => self.sat.decide(&self.aig, pair, 1000 * growth as i32),
            Tool::Counting => proved(
                counting::proves(&self.aig, pair, &self.shared_marks(pair), growth, self.engine),
                Evidence::Counting,
            ),
            Tool::Diagrams(order) => self.diagrams[order].decide(&self.aig, pair, self.engine),
            // A difference here may be one that the marked nodes can never show, so only equality counts.
            Tool::LocalDiagrams => {
                let cut = self.shared_marks(pair);
                let order = bdd::orders(&self.aig, &pair, |node| cut.contains_key(&node)).swap_remove(0);
                let is_local = order.iter().any(|&node| self.aig.nodes()[node].operands().is_some());
                let mut diagrams = Diagrams::new(order, (growth << 16).min(MOST_BDD_NODES));
                proved(
                    is_local && matches!(diagrams.decide(&self.aig, pair, self.engine), Finding::Equal(_)),
                    Evidence::Bdd,
                )
            }
            Tool::Enumeration => {
                match exhaustive::compare(&self.aig, &[pair], (26 + 3 * self.level as usize).min(40), self.engine) {
                    Answer::Differ(assignment) => Finding::Differ(assignment),
                    Answer::Equal(evidence) => evidence[0].map_or(Finding::Unknown, Finding::Equal),
                }
            }
        }
    }

    /// The marked nodes nearest to a pair that both of its sides read.
    fn shared_marks(&self, pair: Pair) -> FxHashMap<usize, Lit> {
        let read_by = |side: Lit| {
            self.aig.cone(&[side], |_| false).into_iter().filter_map(|node| Some((node, *self.marks.get(&node)?)))
        };
        let [first, second] =
            pair.map(|side| read_by(side).filter(|mark| mark.0 != side.node()).collect::<FxHashMap<usize, Lit>>());
        second.into_iter().filter(|(node, _)| pair[0].as_constant().is_some() || first.contains_key(node)).collect()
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
