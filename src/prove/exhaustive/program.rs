//! A miter compiled for enumeration.
//!
//! The low inputs vary inside a block and the rest are fixed for it. What depends only on the low
//! ones is computed once. What depends only on the rest is computed once for a batch of 64 blocks,
//! one a bit, and picks each operation's table. Only the fused operations run for every vector.

use pulp::Arch;
use rustc_hash::FxHashMap;

use super::fuse::{self, Fused, Reach};
use super::kernel::{STRIP_BITS, Strip, kernel};
use super::miter::{Miter, counting};
use crate::gates::{Aig, Lit, Node};
use crate::prove::machine::Pair;
use crate::sim::lanes;

const MOST_INNER_BITS: usize = 16;
/// A batch has 2^6 blocks.
const BATCH_BITS: usize = 6;

pub struct Program {
    miter: Miter,
    inner_bits: usize,
    operations: Vec<Operation>,
    /// For each strip of a block, the values of the inner nodes that operations read.
    inner_values: Vec<Vec<[u64; Strip::WORDS]>>,
    scratch_strips: usize,
    arch: Arch,
}

struct Operation {
    fused: Fused,
    /// The nodes between the operands and the result, in order.
    cone: Vec<usize>,
    operands: [Place; 3],
    result: usize,
}

#[derive(Clone, Copy)]
enum Place {
    Inner(usize),
    Scratch(usize),
}

/// One thread's strips.
pub struct Workspace {
    inner: Vec<Vec<Strip>>,
    scratch: Vec<Strip>,
}

impl Program {
    /// Tries some orders of the inputs and some block sizes. Returns the order that it chose.
    pub fn fastest(aig: &Aig, pairs: &[Pair], support: &[usize]) -> (Vec<usize>, Self) {
        let as_met = aig.support(pairs.as_flattened(), usize::MAX).unwrap_or_default();
        let backwards = |order: &[usize]| order.iter().rev().copied().collect::<Vec<usize>>();
        let mut orders = vec![support.to_vec(), backwards(support), backwards(&as_met), as_met];
        orders.sort();
        orders.dedup();
        let sizes = STRIP_BITS..=MOST_INNER_BITS.min(support.len() - BATCH_BITS);
        let plans = orders.iter().flat_map(|order| {
            let miter = Miter::new(aig, pairs, order);
            sizes.clone().map(move |inner_bits| {
                let operations =
                    fuse::cover(&miter.aig, &fuse::reaches(&miter.aig, inner_bits), miter.differs.node()).len();
                // Finding an operation's tables costs about half as much as one strip.
                (operations * (16 + (8 >> (inner_bits - STRIP_BITS))), inner_bits, order)
            })
        });
        let (_, inner_bits, order) = plans.min().expect("there is an order and a size");
        (order.clone(), Self::new(Miter::new(aig, pairs, order), inner_bits))
    }

    fn new(miter: Miter, inner_bits: usize) -> Self {
        let reaches = fuse::reaches(&miter.aig, inner_bits);
        let all = fuse::cover(&miter.aig, &reaches, miter.differs.node());
        let last_use: FxHashMap<usize, usize> = all
            .iter()
            .enumerate()
            .flat_map(|(step, fused)| fused.operands.iter().map(move |&node| (node, step)))
            .collect();
        let (mut places, mut inner_nodes) = (FxHashMap::<usize, Place>::default(), Vec::new());
        let (mut free, mut scratch_strips) = (Vec::new(), 0);
        let mut operations = Vec::new();
        for (step, fused) in all.into_iter().enumerate() {
            let mut operands = [Place::Scratch(0); 3];
            for (operand, &node) in operands.iter_mut().zip(&fused.operands) {
                *operand = *places.entry(node).or_insert_with(|| {
                    inner_nodes.push(node);
                    Place::Inner(inner_nodes.len() - 1)
                });
                // Reusing strips keeps them all in the first-level cache.
                if let (Place::Scratch(strip), true) = (*operand, last_use[&node] == step) {
                    free.push(strip);
                }
            }
            let result = free.pop().unwrap_or(scratch_strips);
            scratch_strips = scratch_strips.max(result + 1);
            places.insert(fused.node, Place::Scratch(result));
            let is_leaf = |node: usize| reaches[node] == Reach::Outer || fused.operands.contains(&node);
            let cone = miter
                .aig
                .cone(&[Lit::of_node(fused.node)], is_leaf)
                .into_iter()
                .filter(|&node| !is_leaf(node))
                .collect();
            operations.push(Operation { fused, cone, operands, result });
        }
        let inner_values =
            (0..1 << (inner_bits - STRIP_BITS)).map(|strip| values_in_strip(&miter.aig, &inner_nodes, strip)).collect();
        Self { miter, inner_bits, operations, inner_values, scratch_strips, arch: Arch::new() }
    }

    pub fn batches(&self) -> u64 {
        1 << (self.miter.aig.inputs().len() - self.inner_bits - BATCH_BITS)
    }

    pub fn vectors_a_batch(&self) -> u64 {
        1 << (self.inner_bits + BATCH_BITS)
    }

    pub fn workspace(&self) -> Workspace {
        let strips = |values: &Vec<[u64; Strip::WORDS]>| values.iter().map(|words| Strip::from_words(words)).collect();
        Workspace {
            inner: self.inner_values.iter().map(strips).collect(),
            scratch: vec![Strip::default(); self.scratch_strips],
        }
    }

    /// A vector of this batch on which the two sides differ, if there is one.
    pub fn run(&self, batch: u64, workspace: &Workspace) -> Option<u64> {
        let tables = self.tables(batch);
        let differs = &workspace.scratch[self.operations.last()?.result];
        for (strip, inner) in workspace.inner.iter().enumerate() {
            let at = |place: Place| match place {
                Place::Inner(index) => &inner[index],
                Place::Scratch(index) => &workspace.scratch[index],
            };
            let bound = |operation: &Operation| (operation.operands.map(at), &workspace.scratch[operation.result]);
            let steps: Vec<([&Strip; 3], &Strip)> = self.operations.iter().map(bound).collect();
            for block in 0..1 << BATCH_BITS {
                for (&([a, b, c], result), tables) in steps.iter().zip(&tables) {
                    kernel(tables[block])(self.arch, a, b, c, result);
                }
                if let Some(vector) = differs.first_one(self.arch) {
                    return Some(
                        (batch << BATCH_BITS | block as u64) << self.inner_bits | (strip as u64) << STRIP_BITS | vector,
                    );
                }
            }
        }
        None
    }

    /// Each operation's table in each block of a batch.
    fn tables(&self, batch: u64) -> Vec<[u8; 64]> {
        let aig = &self.miter.aig;
        let outer_input = |place: usize| place.checked_sub(self.inner_bits).map_or(0, |place| counting(batch, place));
        let outer = aig.simulate(&(0..aig.inputs().len()).map(outer_input).collect::<Vec<u64>>());
        // For each node, its value under each of the eight settings of the operands.
        let mut values: Vec<[u64; 8]> = outer.into_iter().map(|value| [value; 8]).collect();
        let mut tables = Vec::with_capacity(self.operations.len());
        for Operation { fused, cone, .. } in &self.operations {
            for (pin, &node) in fused.operands.iter().enumerate() {
                values[node] = std::array::from_fn(|entry| lanes(entry >> pin & 1 == 1));
            }
            for &node in cone {
                let read = |lit: Lit, entry: usize| values[lit.node()][entry] ^ lanes(lit.is_inverted());
                values[node] = match aig.nodes()[node] {
                    Node::And(a, b) => std::array::from_fn(|entry| read(a, entry) & read(b, entry)),
                    Node::Xor(a, b) => std::array::from_fn(|entry| read(a, entry) ^ read(b, entry)),
                    Node::False | Node::Input(_) => values[node],
                };
            }
            let inverted = lanes(self.miter.differs == !Lit::of_node(fused.node));
            tables.push(transposed(values[fused.node].map(|entry| entry ^ inverted)));
        }
        tables
    }
}

/// From one word an entry to one byte a block.
fn transposed(entries: [u64; 8]) -> [u8; 64] {
    let mut tables = [0; 64];
    for bit in 0..8 {
        let gathered =
            (0..8).fold(0u64, |bytes, entry| bytes | (entries[entry] >> bit & 0x0101_0101_0101_0101) << entry);
        gathered.to_le_bytes().into_iter().enumerate().for_each(|(byte, table)| tables[8 * byte + bit] = table);
    }
    tables
}

fn values_in_strip(aig: &Aig, nodes: &[usize], strip: usize) -> Vec<[u64; Strip::WORDS]> {
    let mut strips = vec![[0; Strip::WORDS]; nodes.len()];
    for word in 0..Strip::WORDS {
        let inputs: Vec<u64> =
            (0..aig.inputs().len()).map(|place| counting((strip * Strip::WORDS + word) as u64, place)).collect();
        let values = aig.simulate(&inputs);
        strips.iter_mut().zip(nodes).for_each(|(strip, &node)| strip[word] = values[node]);
    }
    strips
}
