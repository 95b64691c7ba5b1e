//! Covers the nodes that must be evaluated for every vector with operations of three operands.
//!
//! Nodes that are fixed within a block cost nothing: they only choose the operation's table.

use crate::gates::{Aig, Node};

const CUTS_KEPT: usize = 8;

/// Which inputs a node depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Only those that vary inside a block: it is the same in every block.
    Inner,
    /// Only those that are fixed for a block.
    Outer,
    Both,
}

/// One operation: a node as a function of up to three others.
pub struct Fused {
    pub node: usize,
    pub operands: Vec<usize>,
}

/// The first `inner_bits` inputs vary inside a block.
pub fn reaches(aig: &Aig, inner_bits: usize) -> Vec<Reach> {
    let mut reaches: Vec<Reach> = Vec::with_capacity(aig.nodes().len());
    for node in aig.nodes() {
        reaches.push(match (node, node.operands().map(|pair| pair.map(|lit| reaches[lit.node()]))) {
            (Node::Input(input), _) if (*input as usize) < inner_bits => Reach::Inner,
            (_, None) => Reach::Outer,
            (_, Some([a, b])) if a == b => a,
            _ => Reach::Both,
        });
    }
    reaches
}

/// The operations that yield `root`, in order. The choice is by area flow, as in LUT mapping.
pub fn cover(aig: &Aig, reaches: &[Reach], root: usize) -> Vec<Fused> {
    let mut readers = vec![0f32; reaches.len()];
    aig.nodes().iter().filter_map(|node| node.operands()).flatten().for_each(|lit| readers[lit.node()] += 1.0);
    let mut best: Option<Vec<Fused>> = None;
    for _ in 0..3 {
        let cuts = best_cuts(aig, reaches, &readers);
        let mut needed = vec![0f32; reaches.len()];
        needed[root] = 1.0;
        let mut fused = Vec::new();
        for node in (0..=root).rev().filter(|&node| reaches[node] == Reach::Both || node == root) {
            if needed[node] > 0.0 {
                cuts[node].iter().for_each(|&operand| needed[operand] += 1.0);
                fused.push(Fused { node, operands: cuts[node].clone() });
            }
        }
        fused.reverse();
        // The next round knows which nodes are really shared.
        readers.iter_mut().zip(needed).for_each(|(guess, real)| *guess = (*guess + 2.0 * real) / 3.0);
        best = best.filter(|best| best.len() <= fused.len()).or(Some(fused));
    }
    best.unwrap_or_default()
}

fn best_cuts(aig: &Aig, reaches: &[Reach], readers: &[f32]) -> Vec<Vec<usize>> {
    // A node's cuts, cheapest first; the last is the node itself.
    let mut cuts: Vec<Vec<Vec<usize>>> = Vec::with_capacity(reaches.len());
    let mut flow = vec![0f32; reaches.len()];
    for (node, &reach) in reaches.iter().enumerate() {
        let mut found: Vec<(f32, Vec<usize>)> = Vec::new();
        if let Some([a, b]) = aig.nodes()[node].operands().filter(|_| reach == Reach::Both) {
            for (left, right) in
                cuts[a.node()].iter().flat_map(|left| cuts[b.node()].iter().map(move |right| (left, right)))
            {
                let mut cut = [left.as_slice(), right].concat();
                cut.sort_unstable();
                cut.dedup();
                if cut.len() <= 3 && found.iter().all(|known| known.1 != cut) {
                    found.push((cut.iter().map(|&operand| flow[operand] + 0.001).sum(), cut));
                }
            }
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            flow[node] = (1.0 + found[0].0) / readers[node].max(1.0);
        }
        let itself = if reach == Reach::Outer { Vec::new() } else { vec![node] };
        cuts.push(found.into_iter().take(CUTS_KEPT).map(|(_, cut)| cut).chain([itself]).collect());
    }
    cuts.into_iter().map(|mut all| all.swap_remove(0)).collect()
}
