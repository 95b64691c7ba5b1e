//! Sorts operations into groups that tend to have work to do in the same cycles.
//!
//! Data changes in every cycle, but what is decided from it seldom does. So a group holds the
//! operations that hang on the same sources and comparisons. Any grouping gives the same values.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::graph::{Graph, Kind, Node, Slot, ZERO};

/// The groups are the bits of one word. Those after the logic's are the registers'.
pub const LOGIC_GROUPS: usize = 48;

#[derive(Clone, Copy)]
pub struct Instruction {
    pub kind: Kind,
    pub operands: [Slot; 3],
    pub result: Slot,
    /// The other groups that read the result.
    pub wakes: u64,
}

pub struct Schedule {
    /// In each, and from one of the logic's to the next, an instruction only reads earlier results.
    pub groups: Vec<Vec<Instruction>>,
    /// For each slot, the groups that read it.
    pub readers: Vec<u64>,
    /// For each slot, the group that sets it.
    pub group_of: Vec<Option<usize>>,
}

impl Schedule {
    /// Leaves out what neither `observed` nor the registers need.
    pub fn new(graph: &mut Graph, registers: &[[Slot; 2]], observed: impl Iterator<Item = Slot>) -> Self {
        // Registers change one after another, so none may read another directly.
        let mut own = |next: Slot| match graph.nodes[next as usize] {
            Node::Operation(..) => next,
            _ => graph.unshared(Node::Operation(Kind::Or, [next, ZERO, ZERO])),
        };
        let registers: Vec<[Slot; 2]> = registers.iter().map(|&[stored, next]| [stored, own(next)]).collect();
        let nodes = &graph.nodes;
        let mut is_needed = vec![false; nodes.len()];
        observed.chain(registers.iter().map(|register| register[1])).for_each(|slot| is_needed[slot as usize] = true);
        let mut operations = Vec::new();
        for (slot, node) in nodes.iter().enumerate().rev() {
            if let (&Node::Operation(kind, operands), true) = (node, is_needed[slot]) {
                operands.iter().for_each(|&operand| is_needed[operand as usize] = true);
                operations.push(Instruction { kind, operands, result: slot as Slot, wakes: 0 });
            }
        }
        let causes = causes(nodes);
        let key = |instruction: &Instruction| {
            let (depth, set) = causes[instruction.result as usize];
            (depth, set.count_ones(), set)
        };
        operations.sort_by_key(|instruction| (key(instruction), instruction.result));
        let runs: Vec<&[Instruction]> = operations.chunk_by(|a, b| key(a) == key(b)).collect();

        let (mut groups, mut group_of) = (vec![Vec::new(); 64], vec![None; nodes.len()]);
        for (place, run) in runs.iter().enumerate() {
            let group = place * LOGIC_GROUPS / runs.len().max(LOGIC_GROUPS);
            run.iter().for_each(|instruction| group_of[instruction.result as usize] = Some(group));
            groups[group].extend_from_slice(run);
        }
        for (place, &[stored, next]) in registers.iter().enumerate() {
            let group = LOGIC_GROUPS + place * (64 - LOGIC_GROUPS) / registers.len();
            groups[group].push(Instruction { kind: Kind::Or, operands: [next, ZERO, ZERO], result: stored, wakes: 0 });
            group_of[stored as usize] = Some(group);
        }
        let mut readers = vec![0; nodes.len()];
        for (group, instructions) in groups.iter().enumerate() {
            instructions.iter().flat_map(|own| own.operands).for_each(|slot| readers[slot as usize] |= 1 << group);
        }
        for (group, instructions) in groups.iter_mut().enumerate() {
            instructions.iter_mut().for_each(|own| own.wakes = readers[own.result as usize] & !(1 << group));
        }
        Self { groups, readers, group_of }
    }
}

/// For each node, how many comparisons lie before it, and the nearest sources and comparisons as a set of 64 kinds.
fn causes(nodes: &[Node]) -> Vec<(u32, u64)> {
    let mut causes: Vec<(u32, u64)> = Vec::with_capacity(nodes.len());
    let kind_of = |key: u64| 2 << (FxBuildHasher.hash_one(key) % 63);
    for node in nodes {
        let seen = |slot: Slot| match (nodes[slot as usize], causes[slot as usize]) {
            (Node::Operation(Kind::Differ | Kind::Below, _), (depth, set)) => (depth + 1, kind_of(set)),
            (_, cause) => cause,
        };
        causes.push(match *node {
            Node::Constant(_) => (0, 0),
            Node::Source(0) => (0, 1),
            Node::Source(family) => (0, kind_of(family as u64)),
            Node::Operation(_, operands) => {
                operands.map(seen).into_iter().fold((0, 0), |all, one| (all.0.max(one.0), all.1 | one.1))
            }
        });
    }
    causes
}
