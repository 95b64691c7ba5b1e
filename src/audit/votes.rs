//! Votes that have no wire of their own, as in `a <= (a & b | b & c | a & c) + 1`.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::{Item, Part};
use crate::gates::{Net, Origin, Schematic};
use crate::prove::Copies;

const FEWEST_COPIES: usize = 3;
const MOST_COPIES: usize = 16;

/// The votes on each stored bit that has enough of them to be meant as copies. Each is named after what it feeds.
pub fn unnamed(schematic: &Schematic, copies: &Copies, named_gates: &[Item]) -> Vec<Vec<Item>> {
    let named: FxHashMap<Net, &Origin> = named_gates.iter().map(|item| (item.net(), &item.origin)).collect();
    let fed = fed_by_each_net(schematic, &named);
    let mut sets: IndexMap<usize, Vec<Item>> = IndexMap::new();
    for (net, leader) in last_gates(schematic, copies).into_iter().filter(|(net, _)| !named.contains_key(net)) {
        let Some(Origin { name, source }) = fed.get(&net) else { continue };
        let origin = Origin { name: format!("{name}.(vote)"), source: source.clone() };
        let index = schematic.registers[leader].index;
        sets.entry(leader).or_default().push(Item { part: Part::Logic(net), origin, index });
    }
    sets.into_values().filter(|votes| votes.len() >= FEWEST_COPIES).collect()
}

/// The ends of the logic that reads the copies of one stored bit and nothing else, each with the leader of those copies.
fn last_gates(schematic: &Schematic, copies: &Copies) -> IndexMap<Net, usize> {
    let registers = schematic.registers.iter().enumerate();
    let mut reads: FxHashMap<Net, (usize, Vec<usize>)> =
        registers.filter_map(|(bit, register)| Some((register.q, (copies.bits.leader(bit)?, vec![bit])))).collect();
    let (mut gates, mut inner) = (IndexMap::new(), FxHashSet::<Net>::default());
    for (net, _, operands) in schematic.logic.gates() {
        let varying = operands.iter().filter(|operand| ![Net::ZERO, Net::ONE].contains(operand));
        let Some(read) = varying.map(|operand| reads.get(operand)).collect::<Option<Vec<_>>>() else { continue };
        let Some(&&(leader, _)) = read.first() else { continue };
        let mut bits: Vec<usize> = read.iter().flat_map(|read| read.1.iter().copied()).collect();
        bits.sort_unstable();
        bits.dedup();
        if bits.len() > MOST_COPIES || read.iter().any(|read| read.0 != leader) {
            continue;
        }
        if bits.len() >= FEWEST_COPIES {
            gates.insert(net, leader);
            inner.extend(operands.iter());
        }
        reads.insert(net, (leader, bits));
    }
    gates.retain(|net, _| !inner.contains(net));
    gates
}

/// The nearest signal or register behind each net. Ports are signals, so it lies in the same instance.
fn fed_by_each_net<'a>(schematic: &'a Schematic, named: &FxHashMap<Net, &'a Origin>) -> FxHashMap<Net, &'a Origin> {
    let stored = schematic.registers.iter().filter_map(|register| Some((register.clocked?.1, &register.origin)));
    let mut fed: FxHashMap<Net, &Origin> = stored.collect();
    fed.extend(named);
    for (net, _, operands) in schematic.logic.gates().collect::<Vec<_>>().into_iter().rev() {
        let Some(&origin) = fed.get(&net) else { continue };
        operands.iter().for_each(|&operand| _ = fed.entry(operand).or_insert(origin));
    }
    fed
}
