//! Goes through every state of a small design, which settles what induction cannot.

use std::collections::VecDeque;
use std::time::Instant;

use indexmap::IndexSet;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::longest::{Journeys, longest_paths};
use super::memories::{Errors, Memories};
use super::outcome::{Inputs, LONG_STAY, Lead, Site};
use super::subject::Subject;
use crate::gates::{Lanes, Lit, lanes};
use crate::prove::counting;
use crate::prove::system::{Read, Source};

const MOST_INPUTS: usize = 12;
const MOST_MOVES: usize = 1 << 21;
const MOST_PAIR_MOVES: usize = 1 << 22;
const MOST_GATE_EVALUATIONS: usize = 1 << 28;

type Set<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Copy)]
struct Move {
    next: u32,
    outputs: u32,
    ends_round: bool,
}

pub struct States<'a> {
    subject: &'a Subject,
    /// The system's inputs that anything depends on. A choice of inputs is a number with a bit for each.
    inputs: Vec<usize>,
    /// The system's bits, and above them its memories. Those of the fault-free design come first.
    states: Set<u128>,
    /// For each of those, the state and the choice that first led to it.
    parents: Vec<(usize, usize)>,
    outputs: Set<Vec<bool>>,
    moves: FxHashMap<usize, Vec<Move>>,
    deadline: Instant,
}

pub enum Fate {
    Escapes(Lead),
    Stays(Lead),
    Heals(usize),
}

impl<'a> States<'a> {
    /// None if the design is too large.
    pub fn new(subject: &'a Subject, deadline: Instant) -> Option<Self> {
        let system = &subject.system;
        let words = system.memories.iter().flat_map(|memory| memory.initial.iter().copied());
        let initial: Vec<bool> = system.bits.iter().map(|bit| bit.initial).chain(words).take(129).collect();
        if initial.len() > 128 {
            return None;
        }
        let outputs = subject.outputs.iter().flatten().flat_map(|output| output.bits.iter().copied());
        let mut roots: Vec<_> =
            system.bits.iter().map(|bit| bit.next).chain(outputs).chain([system.round_ends]).collect();
        for memory in &system.memories {
            roots.extend(memory.reads.iter().flat_map(|read| &read.address));
            roots.extend(memory.writes.iter().flat_map(|write| write.pins()));
        }
        let input = |source: usize| {
            if let Source::Input(input) = system.sources[source] { Some(input) } else { None }
        };
        let inputs: Vec<usize> = system.aig.support(&roots, usize::MAX)?.into_iter().filter_map(input).collect();
        let (states, outputs, moves) = Default::default();
        let mut all = (inputs.len() <= MOST_INPUTS).then_some(Self {
            subject,
            inputs,
            states,
            parents: vec![(0, 0)],
            outputs,
            moves,
            deadline,
        })?;
        all.states.insert(initial.into_iter().rev().fold(0, |high, bit| high << 1 | u128::from(bit)));
        for state in 0.. {
            if state == all.parents.len() {
                break;
            }
            all.explore(state)?;
            for (choice, step) in all.moves[&state].iter().enumerate() {
                all.parents.extend((step.next as usize == all.parents.len()).then_some((state, choice)));
            }
        }
        Some(all)
    }

    fn explore(&mut self, state: usize) -> Option<()> {
        let (system, choices, mut values) = (&self.subject.system, 1usize << self.inputs.len(), Vec::new());
        if self.moves.contains_key(&state) {
            return Some(());
        }
        let work = self.moves.len() * choices.div_ceil(64) * system.aig.nodes().len();
        if self.moves.len() * choices.max(8) > MOST_MOVES
            || work > MOST_GATE_EVALUATIONS
            || Instant::now() >= self.deadline
        {
            return None;
        }
        let stored: Vec<u64> = (0..128).map(|bit| lanes(self.states[state] >> bit & 1 == 1)).collect();
        let ((bits, words), mut memories) = (stored.split_at(system.bits.len()), Memories::new(system));
        let (mut moves, mut levels) = (Vec::with_capacity(choices), vec![0; system.drives.len()]);
        for choice in 0..choices {
            if choice % 64 == 0 {
                self.inputs
                    .iter()
                    .enumerate()
                    .for_each(|(place, &input)| levels[input] = counting(choice as u64 / 64, place));
                memories.bits_mut().zip(words).for_each(|(bit, &word)| *bit = word);
                let read = |memory, port: &Read, values: &[u64]| {
                    memories.read((memory, &port.address), !0, &Errors::default(), |lit| lit.lanes(values))
                };
                system.simulate((&levels, bits), read, &mut values);
                memories.write(|lit| lit.lanes(&values));
            }
            let value = |lit: Lit| lit.lanes(&values) >> (choice % 64) & 1 == 1;
            let written =
                memories.bits_mut().rev().fold(0, |high, bit| high << 1 | u128::from(*bit >> (choice % 64) & 1));
            let next = system.bits.iter().rev().fold(written, |high, bit| high << 1 | u128::from(value(bit.next)));
            let outputs = self.subject.outputs.iter().flatten().flat_map(|output| &output.bits).map(|&lit| value(lit));
            let (next, outputs) =
                (self.states.insert_full(next).0 as u32, self.outputs.insert_full(outputs.collect()).0 as u32);
            moves.push(Move { next, outputs, ends_round: value(system.round_ends) });
        }
        self.moves.insert(state, moves);
        Some(())
    }

    fn fails(&self, right: u32, upset: u32) -> bool {
        right != upset && {
            let ports = self.subject.outputs.iter().enumerate().flat_map(|(set, ports)| {
                ports.iter().enumerate().flat_map(move |(port, output)| output.bits.iter().map(move |_| (set, port)))
            });
            let bits = self.outputs[right as usize].iter().zip(&self.outputs[upset as usize]);
            let wrong = ports.zip(bits).map(|((set, port), (a, b))| (set, port, lanes(a != b)));
            self.subject.failures(&mut Lanes, wrong.collect()).iter().any(|failure| failure.1 != 0)
        }
    }

    /// Follows the upset from every state that the design can reach. None if that leads too far.
    pub fn fate(&mut self, site: Site) -> Option<Fate> {
        let system = &self.subject.system;
        let size =
            |memories: usize| system.memories[..memories].iter().map(|memory| memory.initial.len()).sum::<usize>();
        let bits = match site {
            Site::Register(bit) => bit..bit + 1,
            Site::Memory(memory) => system.bits.len() + size(memory)..system.bits.len() + size(memory + 1),
        };
        let starts =
            Some(self.parents.len() * bits.len()).filter(|starts| starts << self.inputs.len() < MOST_PAIR_MOVES)?;
        let upsets = bits.flat_map(|bit| (0..self.parents.len()).map(move |state| (state, bit)));
        let mut pairs: Set<[usize; 2]> =
            upsets.map(|(state, bit)| [state, self.states.insert_full(self.states[state] ^ 1 << bit).0]).collect();
        let (mut parents, mut graph, mut choices) = (vec![(0, 0); starts], Journeys::default(), Vec::new());
        let mut edges = Vec::new();
        for pair in 0.. {
            let Some(&[right, upset]) = pairs.get_index(pair) else { break };
            self.explore(upset)
                .filter(|()| pair << self.inputs.len() < MOST_PAIR_MOVES && Instant::now() < self.deadline)?;
            let mut targets = Set::default();
            for (choice, (plain, wrong)) in self.moves[&right].iter().zip(&self.moves[&upset]).enumerate() {
                if self.fails(plain.outputs, wrong.outputs) {
                    let (start, mut path) = traced(&parents, pair, starts);
                    path.push(choice);
                    return Some(Fate::Escapes(self.lead(start, &path)));
                }
                if plain.next != wrong.next {
                    let (target, is_new) = pairs.insert_full([plain.next as usize, wrong.next as usize]);
                    parents.extend(is_new.then_some((pair, choice)));
                    if targets.insert((target, plain.ends_round)) {
                        edges.push((pair as u32, target as u32, usize::from(plain.ends_round)));
                        choices.push(choice);
                    }
                }
            }
            graph.add_node(());
        }
        graph.extend_with_edges(edges);
        let longest = longest_paths(&graph);
        Some(match longest[..starts].iter().position(Option::is_none) {
            Some(start) => Fate::Stays(self.lead(
                start,
                &endless(&graph, &longest, start).into_iter().map(|edge| choices[edge]).collect::<Vec<_>>(),
            )),
            None => Fate::Heals(longest[..starts].iter().flatten().max()? + 1),
        })
    }

    fn lead(&self, start: usize, after: &[usize]) -> Lead {
        let (place, before) = (start / self.parents.len(), traced(&self.parents, start % self.parents.len(), 1).1);
        let levels = |choice: &usize| {
            let mut levels = vec![false; self.subject.system.drives.len()];
            self.inputs.iter().enumerate().for_each(|(place, &input)| levels[input] = choice >> place & 1 == 1);
            levels
        };
        Lead { inputs: Inputs::Listed(before.iter().chain(after).map(levels).collect()), strike: before.len(), place }
    }
}

/// The one of the first `roots` nodes that `node` was reached from, and the choices on the way.
fn traced(parents: &[(usize, usize)], mut node: usize, roots: usize) -> (usize, Vec<usize>) {
    let mut choices = Vec::new();
    while node >= roots {
        choices.push(parents[node].1);
        node = parents[node].0;
    }
    choices.reverse();
    (node, choices)
}

/// The edges of a path that takes longer than a long stay.
fn endless(graph: &Journeys, longest: &[Option<usize>], start: usize) -> Vec<usize> {
    let (mut path, mut here) = (Vec::new(), NodeIndex::new(start));
    for _ in 0..LONG_STAY + 20 {
        let (mut waiting, mut seen) = (VecDeque::from([(here, Vec::new())]), Set::from_iter([here]));
        while let Some((node, way)) = waiting.pop_front() {
            let onward = || graph.edges(node).filter(|edge| longest[edge.target().index()].is_none());
            if let Some(edge) = onward().find(|edge| *edge.weight() > 0) {
                path.extend(way.into_iter().chain([edge.id().index()]));
                here = edge.target();
                break;
            }
            let new = onward().filter(|edge| seen.insert(edge.target()));
            waiting.extend(new.map(|edge| (edge.target(), [&way[..], &[edge.id().index()]].concat())));
        }
    }
    path
}
