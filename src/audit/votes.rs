//! Votes that have no wire of their own, as in `a <= (a & b | b & c | a & c) + 1`.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Item, Part};
use crate::gates::{Kind, Net, Origin, Schematic};
use crate::prove::Copies;

const FEWEST_COPIES: usize = 3;
const MOST_COPIES: usize = 16;

/// The votes on each bit that has enough of them to be meant as copies. Each is named after what it feeds.
pub fn unnamed(schematic: &Schematic, copies: &Copies, named_gates: &[Item]) -> Vec<Vec<Item>> {
    let named: FxHashMap<Net, &Origin> = named_gates.iter().map(|item| (item.net(), &item.origin)).collect();
    let fed = fed_by_each_net(schematic, &named);
    let on_copies = last_gates(schematic, copies).into_iter().map(|(net, leader)| {
        let register = &schematic.registers[leader];
        (net, vec![register.q], register.index)
    });
    let on_inputs = majorities_of_inputs(schematic).into_iter().map(|(net, inputs)| (net, inputs, None));
    let mut sets: IndexMap<Vec<Net>, Vec<Item>> = IndexMap::new();
    for (net, voted, index) in on_copies.chain(on_inputs).filter(|vote| !named.contains_key(&vote.0)) {
        let Some(Origin { name, source }) = fed.get(&net) else { continue };
        let origin = Origin { name: format!("{name}.(vote)"), source: source.clone() };
        sets.entry(voted).or_default().push(Item { part: Part::Logic(net), origin, index });
    }
    sets.into_values().filter(|votes| votes.len() >= FEWEST_COPIES).collect()
}

/// Each with its three inputs. Nothing says that inputs are copies, so only a plain majority counts.
fn majorities_of_inputs(schematic: &Schematic) -> Vec<(Net, Vec<Net>)> {
    const COLUMNS: [u64; 3] = [0xaa, 0xcc, 0xf0];
    const MAJORITY: u64 = 0xe8;
    // The inputs that a net reads, and its truth table over them.
    let mut tables: FxHashMap<Net, (Vec<Net>, u64)> =
        schematic.logic.input_nets().map(|net| (net, (vec![net], COLUMNS[0]))).collect();
    tables.extend([(Net::ZERO, (Vec::new(), 0)), (Net::ONE, (Vec::new(), 0xff))]);
    let mut found = Vec::new();
    for (net, kind, operands) in schematic.logic.gates() {
        let Some(read) = operands.iter().map(|operand| tables.get(operand)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let inputs = Vec::from_iter(BTreeSet::from_iter(read.iter().flat_map(|read| read.0.iter().copied())));
        if inputs.len() > COLUMNS.len() {
            continue;
        }
        let widened = |pin: usize| {
            let (own, table) = read[pin];
            let places: Vec<usize> = own.iter().map(|net| inputs.partition_point(|input| input < net)).collect();
            Kind::Lut(*table).evaluate(places.len(), |pin| COLUMNS[places[pin]])
        };
        let table = kind.evaluate(read.len(), widened) & 0xff;
        found.extend((table == MAJORITY).then(|| (net, inputs.clone())));
        tables.insert(net, (inputs, table));
    }
    found
}

/// The ends of the logic that reads the copies of one stored bit and nothing else, each with the leader of those copies.
fn last_gates(schematic: &Schematic, copies: &Copies) -> IndexMap<Net, usize> {
    let registers = schematic.registers.iter().enumerate();
    let mut reads: FxHashMap<Net, (usize, BTreeSet<usize>)> =
        registers.filter_map(|(bit, register)| Some((register.q, (copies.bits.leader(bit)?, [bit].into())))).collect();
    let (mut gates, mut inner) = (IndexMap::new(), FxHashSet::<Net>::default());
    for (net, _, operands) in schematic.logic.gates() {
        let varying = operands.iter().filter(|operand| ![Net::ZERO, Net::ONE].contains(operand));
        let Some(read) = varying.map(|operand| reads.get(operand)).collect::<Option<Vec<_>>>() else { continue };
        let Some(&&(leader, _)) = read.first() else { continue };
        let bits: BTreeSet<usize> = read.iter().flat_map(|read| read.1.iter().copied()).collect();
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
