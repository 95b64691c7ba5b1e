//! Carries the sum through a circuit, block by block.
//!
//! Each leaf starts as a block. A gate that reads two blocks joins them, smallest first; signals
//! that nothing more reads are dropped, and finished digits are split off again. A full adder thus
//! leaves two one-signal blocks, and a sorting network one block with a row for each count.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::block::{Block, Range, Splitting};
use crate::gates::{Aig, Lit};
use crate::prove::engine::Engine;

/// Rows over all joins. Splitting is only worth it if it is quick; the exact way may take a few seconds.
const MOST_WORK: usize = 4_000_000;
const MOST_EXACT_WORK: usize = 400_000_000;

/// A larger block has no digits left to find, and looking for them takes long.
const MOST_SPLIT_ROWS: usize = 1 << 17;

struct Frontier<'a> {
    aig: &'a Aig,
    readers: Vec<Vec<usize>>,
    /// Readers that have not been evaluated.
    waiting: Vec<usize>,
    /// None until a node is evaluated.
    block_of: Vec<Option<usize>>,
    blocks: Vec<Block>,
    /// Gates whose operands are evaluated, by the rows that joining them takes.
    ready: BinaryHeap<Reverse<(usize, usize)>>,
}

/// The range of the sum when `root` is 0, and when it is 1; None if a block grows too large.
pub fn of(
    aig: &Aig,
    root: Lit,
    weights: &[i64],
    splitting: Splitting,
    most_work: usize,
    engine: &Engine,
) -> Option<[Range; 2]> {
    let mut frontier = Frontier::new(aig, root, weights);
    let mut work = 0;
    while let Some(Reverse((expected, gate))) = frontier.ready.pop() {
        let Some(rows) = frontier.rows_to_join(gate) else { continue };
        if rows > expected {
            frontier.ready.push(Reverse((rows, gate)));
            continue;
        }
        work += rows;
        if work > most_work.min(if splitting == Splitting::Never { MOST_EXACT_WORK } else { MOST_WORK })
            || engine.is_out_of_time()
        {
            return None;
        }
        frontier.join_at(gate, splitting, engine)?;
    }
    let home = frontier.block_of[root.node()]?;
    let others = frontier.blocks.iter().enumerate().filter(|(index, block)| *index != home && !block.rows.is_empty());
    let rest = others.fold(Range::at(0), |rest, (_, block)| {
        rest.plus(block.rows.iter().fold(Range::EMPTY, |all, row| all.hull(row.1)))
    });
    let mut bounds = [Range::EMPTY; 2];
    assert_eq!(frontier.blocks[home].signals, [root.node()]);
    for (bits, range) in &frontier.blocks[home].rows {
        bounds[usize::from((bits[0] == 1) != root.is_inverted())] = range.plus(rest);
    }
    Some(bounds)
}

impl<'a> Frontier<'a> {
    fn new(aig: &'a Aig, root: Lit, weights: &[i64]) -> Self {
        let mut readers = vec![Vec::new(); aig.nodes().len()];
        for node in aig.cone(&[root], |_| false) {
            aig.nodes()[node].operands().into_iter().flatten().for_each(|operand| readers[operand.node()].push(node));
        }
        let mut waiting: Vec<usize> = readers.iter().map(Vec::len).collect();
        waiting[root.node()] += 1;
        let block_of = vec![None; readers.len()];
        let mut frontier = Self { aig, readers, waiting, block_of, blocks: Vec::new(), ready: BinaryHeap::new() };
        aig.inputs().iter().zip(weights).for_each(|(leaf, &weight)| frontier.add(Block::single(leaf.node(), weight)));
        frontier
    }

    fn add(&mut self, block: Block) {
        let signals = block.signals.clone();
        signals.iter().for_each(|&signal| self.block_of[signal] = Some(self.blocks.len()));
        self.blocks.push(block);
        for &gate in signals.iter().flat_map(|&signal| &self.readers[signal]) {
            if let Some(rows) = self.rows_to_join(gate) {
                self.ready.push(Reverse((rows, gate)));
            }
        }
    }

    /// The blocks that a gate reads, if it is ready and has not been evaluated.
    fn read_by(&self, gate: usize) -> Option<[usize; 2]> {
        let [a, b] = self.aig.nodes()[gate].operands().filter(|_| self.block_of[gate].is_none())?;
        Some([self.block_of[a.node()]?, self.block_of[b.node()]?])
    }

    fn rows_to_join(&self, gate: usize) -> Option<usize> {
        self.read_by(gate).map(|[a, b]| self.blocks[a].rows.len() * self.blocks[b].rows.len())
    }

    /// Whether a signal next meets other signals than the rest of its block does, as the digits of a counter do.
    fn goes_its_own_way(&self, signal: usize, block: &[usize]) -> bool {
        let partners = |signal: usize| {
            let unevaluated = self.readers[signal].iter().filter(|&&reader| self.block_of[reader].is_none());
            unevaluated
                .flat_map(|&reader| self.aig.nodes()[reader].operands())
                .flatten()
                .map(Lit::node)
                .filter(move |&node| node != signal)
        };
        let own: Vec<usize> = partners(signal).collect();
        block.len() <= 64
            && block
                .iter()
                .filter(|&&other| other != signal)
                .all(|&other| partners(other).all(|node| !own.contains(&node)))
    }

    /// Joins a gate's two blocks, and evaluates every gate that then lies within one.
    fn join_at(&mut self, gate: usize, splitting: Splitting, engine: &Engine) -> Option<()> {
        let [home, other] = self.read_by(gate).expect("the gate is ready");
        let mut pair = [home, other].map(|block| std::mem::take(&mut self.blocks[block]));
        pair.sort_by_key(|block| block.rows.len());
        let mut signals = [pair[0].signals.as_slice(), &pair[1].signals].concat();
        signals.iter().for_each(|&signal| self.block_of[signal] = Some(home));
        let (first_gate, mut next) = (signals.len(), 0);
        while let Some(&signal) = signals.get(next) {
            next += 1;
            for &reader in &self.readers[signal] {
                if self.read_by(reader) == Some([home; 2]) {
                    self.block_of[reader] = Some(home);
                    self.aig.nodes()[reader]
                        .operands()
                        .into_iter()
                        .flatten()
                        .for_each(|operand| self.waiting[operand.node()] -= 1);
                    signals.push(reader);
                }
            }
        }
        let live = signals.iter().copied().filter(|&signal| self.waiting[signal] > 0).collect();
        let mut block = Block::join(self.aig, [&pair[0], &pair[1]], &signals[first_gate..], live, engine)?;
        for place in (0..block.signals.len()).rev() {
            let signal = block.signals[place];
            let is_finished = match splitting {
                _ if block.rows.len() > MOST_SPLIT_ROWS => false,
                Splitting::Never => false,
                // A signal that a gate has already read is in the middle of a cell.
                Splitting::Unread { .. } => self.waiting[signal] == self.readers[signal].len(),
                Splitting::Parting => self.goes_its_own_way(signal, &block.signals),
            };
            if let Some(weight) = is_finished.then(|| block.split_off(place, splitting)).flatten() {
                self.add(Block::single(signal, weight));
            }
        }
        self.add(block);
        Some(())
    }
}
