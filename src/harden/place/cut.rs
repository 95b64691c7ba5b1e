//! The fewest nodes whose removal leaves a graph without a cycle.
//!
//! The reductions are those of Levy and Low (1988), and keep the optimum. What they leave is searched, greedy choice
//! first, for a fixed amount of work, so the result is the same on every machine.

use std::collections::{BTreeMap, BTreeSet};

/// Edges that the search may copy.
const WORK: usize = 2_000_000;

#[derive(Clone, Default)]
struct Graph {
    /// For each node that is left, those that it reads and those that read it.
    nodes: BTreeMap<usize, [BTreeSet<usize>; 2]>,
    cut: Vec<usize>,
}

/// `reads` lists, for each node, those that it depends on.
pub fn minimum_cut(reads: &[Vec<usize>]) -> Vec<usize> {
    let is_own_loop: Vec<bool> = reads.iter().enumerate().map(|(node, sources)| sources.contains(&node)).collect();
    let mut graph = Graph { cut: (0..reads.len()).filter(|&node| is_own_loop[node]).collect(), ..Graph::default() };
    for (node, sources) in reads.iter().enumerate().filter(|(node, _)| !is_own_loop[*node]) {
        sources.iter().filter(|&&source| !is_own_loop[source]).for_each(|&source| graph.connect(source, node));
    }
    let (mut best, mut work, mut pending) = (None::<Vec<usize>>, WORK, vec![graph]);
    while let Some(mut graph) = pending.pop() {
        while graph.reduce() && best.as_ref().is_none_or(|best| graph.cut.len() + 1 < best.len()) {
            let busiest = graph.nodes.iter().max_by_key(|(_, [before, after])| before.len() * after.len());
            let Some((&node, _)) = busiest else { break };
            work = work.saturating_sub(if work > 0 { graph.edge_count() } else { 0 });
            if work > 0 {
                let mut without = graph.clone();
                without.bypass(node);
                pending.push(without);
            }
            graph.take(node);
        }
        if graph.nodes.is_empty() && best.as_ref().is_none_or(|best| graph.cut.len() < best.len()) {
            best = Some(graph.cut);
        }
        if work == 0 {
            break;
        }
    }
    best.unwrap_or_default()
}

impl Graph {
    fn edge_count(&self) -> usize {
        self.nodes.values().map(|[before, _]| before.len()).sum()
    }

    fn connect(&mut self, from: usize, to: usize) {
        self.nodes.entry(to).or_default()[0].insert(from);
        self.nodes.entry(from).or_default()[1].insert(to);
    }

    fn remove(&mut self, node: usize) -> [BTreeSet<usize>; 2] {
        let neighbours = self.nodes.remove(&node).unwrap_or_default();
        for (side, others) in neighbours.iter().enumerate() {
            for other in others {
                self.nodes.entry(*other).and_modify(|sides| _ = sides[1 - side].remove(&node));
            }
        }
        neighbours
    }

    fn take(&mut self, node: usize) -> [BTreeSet<usize>; 2] {
        self.cut.push(node);
        self.remove(node)
    }

    /// Leaves the node out of the cut: every cycle through it must be cut elsewhere.
    fn bypass(&mut self, node: usize) -> [BTreeSet<usize>; 2] {
        let [before, after] = self.remove(node);
        before.iter().for_each(|&from| after.iter().for_each(|&to| self.connect(from, to)));
        [before, after]
    }

    /// False if no cycle is left.
    fn reduce(&mut self) -> bool {
        let mut pending: BTreeSet<usize> = self.nodes.keys().copied().collect();
        while let Some(node) = pending.pop_first() {
            let neighbours = match self.nodes.get(&node) {
                Some([before, _]) if before.contains(&node) => self.take(node),
                Some([before, after]) if before.len().min(after.len()) <= 1 => self.bypass(node),
                _ => continue,
            };
            pending.extend(neighbours.into_iter().flatten());
        }
        !self.nodes.is_empty()
    }
}

#[test]
fn the_cut_of_a_small_graph_is_a_least_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let (count, odds) = (rng.usize(1..11), rng.u8(2..6));
        let mut sources =
            |node| (0..count).filter(|&other| rng.u8(..odds) == 0 && (other != node || rng.bool())).collect();
        let reads: Vec<Vec<usize>> = (0..count).map(&mut sources).collect();
        let is_enough = |cut: u32| {
            let is_settled = |settled: u32, node: usize| reads[node].iter().all(|source| settled >> source & 1 == 1);
            let grow =
                |settled, _| (0..count).fold(settled, |more, node| more | u32::from(is_settled(more, node)) << node);
            (0..count).fold(cut, grow) == (1 << count) - 1
        };
        let cut = minimum_cut(&reads);
        assert!(is_enough(cut.iter().map(|node| 1 << node).sum()), "{reads:?}");
        let least = (0..1u32 << count).filter(|&cut| is_enough(cut)).map(u32::count_ones).min();
        assert_eq!(Some(cut.len() as u32), least, "{reads:?}");
    }
}
