//! Proofs for all time about whole groups of bits.
//!
//! Let the group hold anything, and add every bit and memory that one step can then make wrong,
//! until none is added. A gate that is still right is right whichever of them are wrong. So the
//! gates that are not form a graph of all the ways an error can take: one that reaches no output is
//! masked, and one that reaches no loop is gone at the end of its longest path.

use std::time::Instant;

use petgraph::graph::NodeIndex;
use petgraph::visit::{Dfs, Reversed, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::longest::{Journeys, longest_paths};
use super::outcome::Site;
use super::paths::{End, Paths};
use super::spread::{Care, Difference, Spread};
use super::subject::Subject;
use crate::gates::{Aig, Lit};
use crate::prove::Frame;

pub struct Closure<'a> {
    spread: Spread<'a>,
    base: Aig,
    right: Vec<Lit>,
    /// Free values for each bit, and for each read port of each memory.
    any_bits: Vec<Lit>,
    any_words: Vec<Vec<Vec<Lit>>>,
    /// For each memory, within how many edges all of it is written again, if that is certain.
    periods: &'a [Option<usize>],
    deadline: Instant,
}

/// An upset here never reaches an output.
pub struct Masked {
    pub site: Site,
    pub recovery: Option<usize>,
}

impl<'a> Closure<'a> {
    pub fn new(
        subject: &'a Subject,
        paths: &'a Paths,
        frame: Frame,
        periods: &'a [Option<usize>],
        deadline: Instant,
    ) -> Self {
        let (system, mut base) = (&subject.system, frame.aig);
        let any_bits = base.input_word(system.bits.len());
        let any_words = system.memories.iter();
        let any_words =
            any_words.map(|memory| memory.reads.iter().map(|_| base.input_word(memory.width)).collect()).collect();
        let spread = Spread::new(subject, paths, &base, deadline);
        Self { spread, base, right: frame.nodes, any_bits, any_words, periods, deadline }
    }

    /// What is proved of the group, and of all that it can make wrong.
    pub fn judge(&mut self, group: &[Site], care: Care) -> Vec<Masked> {
        self.spread.oracle.tidy(&self.base);
        let (mut wrong, mut known): (Vec<Site>, FxHashSet<Site>) = (group.to_vec(), group.iter().copied().collect());
        while Instant::now() < self.deadline {
            let mut differences = self.step(&wrong, care);
            let mut failures = self.spread.failures(&differences);
            if failures.iter().any(|failure| self.spread.oracle.lanes(failure.1) != 0) {
                break;
            }
            let is_open = |spread: &mut Spread, lit: Lit| match care {
                Care::Quick => lit != Lit::FALSE,
                Care::Exact => spread.oracle.is_possible(lit) != Some(false),
            };
            differences.retain(|difference| {
                stored_in(difference.end).is_none() || is_open(&mut self.spread, difference.differs)
            });
            let count = wrong.len();
            wrong.extend(
                differences
                    .iter()
                    .filter_map(|difference| stored_in(difference.end))
                    .filter(|&site| known.insert(site)),
            );
            if wrong.len() == count {
                failures.retain(|failure| is_open(&mut self.spread, failure.1));
                return self.follow(&wrong, &differences, &failures);
            }
        }
        Vec::new()
    }

    fn step(&mut self, wrong: &[Site], care: Care) -> Vec<Difference> {
        let (mut bits, mut memories) = (Vec::new(), Vec::new());
        for &site in wrong {
            match site {
                Site::Register(bit) => bits.push((bit, self.any_bits[bit])),
                Site::Memory(memory) => memories.push(memory),
            }
        }
        let read = |_: &mut Aig, memory: usize, port: usize, _: &[Lit]| self.any_words[memory][port].clone();
        let mut differences = self.spread.step((&self.right, care), (&bits, &memories), read);
        differences.retain(|difference| !matches!(difference.end, End::Next(_)));
        differences
    }

    fn follow(&self, wrong: &[Site], differences: &[Difference], failures: &[(usize, Lit)]) -> Vec<Masked> {
        let (Spread { subject, paths, wave, .. }, mut graph) = (&self.spread, Journeys::default());
        let outside = graph.add_node(());
        let sites: FxHashMap<Site, NodeIndex> = wrong.iter().map(|&site| (site, graph.add_node(()))).collect();
        let nodes: FxHashMap<usize, NodeIndex> = wave.changed().map(|(node, _)| (node, graph.add_node(()))).collect();
        for (&node, &from) in &nodes {
            paths
                .readers
                .of(node)
                .filter_map(|reader| nodes.get(&reader))
                .for_each(|&to| _ = graph.add_edge(from, to, 0));
        }
        for difference in differences {
            let to = match difference.end {
                End::Output { set, .. } => failures.iter().any(|failure| failure.0 == set).then_some(outside),
                end => stored_in(end).map(|site| sites[&site]),
            };
            to.into_iter().for_each(|to| _ = graph.add_edge(nodes[&difference.node], to, 0));
        }
        for (&site, &from) in &sites {
            // The error is there until the site is written with right values, and can move on all the while.
            let (period, shown): (Option<usize>, Vec<usize>) = match site {
                Site::Register(bit) => (Some(1), vec![subject.system.bits[bit].now.node()]),
                Site::Memory(memory) => (self.periods[memory], subject.read_nodes(memory).collect()),
            };
            let held = graph.add_node(());
            graph.add_edge(from, held, period.unwrap_or(1));
            period.is_none().then(|| graph.add_edge(held, from, 0));
            shown.iter().filter_map(|node| nodes.get(node)).for_each(|&to| _ = graph.add_edge(held, to, 0));
        }
        let visible: FxHashSet<NodeIndex> = Dfs::new(Reversed(&graph), outside).iter(Reversed(&graph)).collect();
        let longest = longest_paths(&graph);
        let masked = wrong.iter().filter(|site| !visible.contains(&sites[site]));
        masked.map(|&site| Masked { site, recovery: longest[sites[&site].index()] }).collect()
    }
}

fn stored_in(end: End) -> Option<Site> {
    match end {
        End::Pin(bit) => Some(Site::Register(bit)),
        End::Write(memory) => Some(Site::Memory(memory)),
        End::Output { .. } | End::Next(_) => None,
    }
}
