//! The engines that take turns at a hard question, while plain SAT works on it too.

use rustc_hash::FxHashMap;

use super::bdd::{self, Diagrams};
use super::finding::Finding;
use super::sat::Sat;
use super::{counting, frontier};
use crate::gates::{Aig, Hint, Lit, Node};
use crate::prove::engine::{Answer, Engine, Evidence};
use crate::prove::machine::Pair;
use crate::prove::{Method, exhaustive};

/// For each of up to four sets of diagrams: about 1.5 GB in all.
const MOST_BDD_NODES: usize = 1 << 23;

pub struct Question<'a> {
    pub aig: &'a Aig,
    pub waypoints: &'a FxHashMap<usize, Lit>,
    pub level: u32,
    pub pair: Pair,
    pub engine: &'a Engine<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    /// SAT that knows of opaque nodes only what the facts say.
    Facts,
    Counting,
    /// Decision diagrams over the nodes that both sides share, split into cases.
    Frontier,
    /// Decision diagrams over waypoints, taken as free.
    LocalDiagrams,
    /// Decision diagrams over the inputs, in one of several orders.
    Diagrams(usize),
    Enumeration,
}

pub struct Tools {
    /// The last to succeed stands first: the next bit of a word is likely to need the same.
    order: Vec<Tool>,
    diagrams: Vec<Diagrams>,
    by_facts: Option<Sat>,
    /// How many of the graph's hints that solver has.
    hints_taken: usize,
}

impl Tools {
    /// For a graph whose first nodes are the inputs of `source`.
    pub fn new(source: &Aig, goals: &[Pair], level: u32, engine: &Engine) -> Self {
        let capacity = 1usize << (16 + 2 * level).min(MOST_BDD_NODES.ilog2());
        let input = |node: usize| if let Node::Input(input) = source.nodes()[node] { 1 + input as usize } else { 0 };
        let orders = bdd::orders(source, goals.as_flattened(), |_| false).into_iter();
        let diagrams: Vec<_> =
            orders.map(|order| Diagrams::new(order.into_iter().map(input).collect(), capacity)).collect();
        let mut order = vec![Tool::Facts, Tool::Counting, Tool::Frontier, Tool::LocalDiagrams];
        order.extend((0..diagrams.len()).map(Tool::Diagrams));
        order.extend((engine.settings.method == Method::Auto).then_some(Tool::Enumeration));
        Self { order, diagrams, by_facts: None, hints_taken: 0 }
    }

    pub fn ask(&mut self, question: &Question) -> Finding {
        for place in (0..self.order.len()).take_while(|_| !question.engine.is_out_of_time()) {
            let finding = self.ask_one(self.order[place], question);
            if !matches!(finding, Finding::Unknown) {
                self.order[..=place].rotate_right(1);
                return finding;
            }
        }
        Finding::Unknown
    }

    pub fn follows_from_facts(&mut self, aig: &Aig, pair: Pair, most_conflicts: i32, engine: &Engine) -> bool {
        let new_hints = &aig.hints()[self.hints_taken..];
        if self.by_facts.is_none() && new_hints.iter().all(|hint| hint.0 != Hint::Fact) {
            return false;
        }
        let sat = self.by_facts.get_or_insert_with(|| Sat::new(engine.deadline.clone()));
        for &(hint, lit) in new_hints {
            match hint {
                Hint::Opaque => _ = sat.cut.insert(lit.node()),
                Hint::Fact => sat.assert(aig, lit),
                Hint::Waypoint | Hint::Step => {}
            }
        }
        self.hints_taken = aig.hints().len();
        sat.stop_at(engine.deadline.clone());
        matches!(sat.decide(aig, pair, most_conflicts), Finding::Equal(_))
    }

    /// A difference behind a cut may be one that the cut can never show, so there only equality counts.
    fn ask_one(&mut self, tool: Tool, question: &Question) -> Finding {
        let Question { aig, level, pair, engine, .. } = *question;
        let capacity = (growth(level) << 16).min(MOST_BDD_NODES);
        let proved = |holds: bool, evidence| if holds { Finding::Equal(evidence) } else { Finding::Unknown };
        match tool {
            Tool::Facts => proved(self.follows_from_facts(aig, pair, 3 * conflicts(level), engine), Evidence::Sat),
            Tool::Counting => question.by_counting(),
            Tool::Diagrams(order) => self.diagrams[order].decide(aig, pair, engine),
            Tool::Frontier => {
                let prove = |order| {
                    Diagrams::new(order, 4 * capacity.min(MOST_BDD_NODES / 4)).proves_by_cases(
                        aig,
                        pair,
                        frontier::CASES,
                        engine,
                    )
                };
                proved(frontier::order(aig, pair).and_then(prove).is_some(), Evidence::Bdd)
            }
            Tool::LocalDiagrams => {
                let cut = question.shared_waypoints();
                let order = bdd::orders(aig, &pair, |node| cut.contains_key(&node)).swap_remove(0);
                let is_local = order.iter().any(|&node| aig.nodes()[node].operands().is_some());
                let is_equal = || matches!(Diagrams::new(order, capacity).decide(aig, pair, engine), Finding::Equal(_));
                proved(is_local && is_equal(), Evidence::Bdd)
            }
            Tool::Enumeration => match exhaustive::compare(aig, &[pair], (26 + 3 * level as usize).min(40), engine) {
                Answer::Differ(assignment) => Finding::Differ(assignment),
                Answer::Equal(evidence) => evidence[0].map_or(Finding::Unknown, Finding::Equal),
            },
        }
    }
}

fn growth(level: u32) -> usize {
    1 << (3 * level).min(15)
}

/// What a solver may spend on one question.
pub fn conflicts(level: u32) -> i32 {
    2000 * growth(level) as i32
}

impl Question<'_> {
    pub fn by_counting(&self) -> Finding {
        match counting::proves(self.aig, self.pair, &self.shared_waypoints(), growth(self.level), self.engine) {
            true => Finding::Equal(Evidence::Counting),
            false => Finding::Unknown,
        }
    }

    /// The waypoints that both sides of the pair read.
    fn shared_waypoints(&self) -> FxHashMap<usize, Lit> {
        let read_by = |side: Lit| {
            let cone = self.aig.cone(&[side], |_| false).into_iter().filter(move |&node| node != side.node());
            cone.filter_map(|node| Some((node, *self.waypoints.get(&node)?))).collect::<FxHashMap<usize, Lit>>()
        };
        let [first, second] = self.pair.map(read_by);
        second
            .into_iter()
            .filter(|(node, _)| self.pair[0].as_constant().is_some() || first.contains_key(node))
            .collect()
    }
}
