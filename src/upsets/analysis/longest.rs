//! How long an error can travel in a graph whose edges take time.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::visit::EdgeRef;

pub type Journeys = DiGraph<(), usize>;

/// For each node, the weight of the heaviest path from it; None if it reaches a cycle that takes time.
pub fn longest_paths(graph: &Journeys) -> Vec<Option<usize>> {
    let (mut longest, mut component) = (vec![None; graph.node_count()], vec![usize::MAX; graph.node_count()]);
    // Each component comes after all that it reaches.
    for (index, nodes) in kosaraju_scc(graph).into_iter().enumerate() {
        nodes.iter().for_each(|node| component[node.index()] = index);
        let length = nodes.iter().flat_map(|&node| graph.edges(node)).try_fold(0, |most: usize, edge| {
            match edge.target().index() {
                target if component[target] == index => (*edge.weight() == 0).then_some(most),
                target => longest[target].map(|rest: usize| most.max(rest + edge.weight())),
            }
        });
        nodes.iter().for_each(|node| longest[node.index()] = length);
    }
    longest
}
