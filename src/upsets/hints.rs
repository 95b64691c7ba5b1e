//! Options that a user may have forgotten. They are suggested and never assumed, since either can hide an escape.

use indexmap::{IndexMap, IndexSet};

use super::analysis::{Analysis, Ending, Ports};
use crate::gates::{Bus, Lit};

/// Nothing unless an upset escapes.
pub fn likely_ports(analysis: &Analysis, declared: &Ports) -> Ports {
    let subject = &analysis.subject;
    let reached = subject.sites().filter_map(|site| match analysis.outcome(site).ending() {
        Some(&Ending::Output(set)) => Some(set),
        _ => None,
    });
    let reached: IndexSet<usize> = reached.collect();
    if reached.is_empty() {
        return Ports::default();
    }
    let frame = analysis.copies.frame(&subject.system);
    let outputs = || reached.iter().flat_map(|&set| &subject.outputs[set]);
    let is_constant = |bits: &[Lit]| bits.iter().all(|bit| bit.as_constant().is_some());
    let flags = subject.outputs.iter().flatten();
    let flags =
        flags.filter(|output| !is_constant(&output.bits) && is_constant(&Lit::all_moved(&output.bits, &frame.nodes)));
    let logic = &subject.schematic.logic;
    let mut copies = named_alike(&logic.outputs);
    copies.retain(|set| outputs().any(|output| set.contains(&output.name)));
    copies.splice(..0, named_alike(&logic.inputs));
    copies.retain(|set| {
        !declared.copies.iter().flatten().any(|name| set.iter().any(|own| own.eq_ignore_ascii_case(name)))
    });
    Ports { copies, ignored: flags.map(|output| output.name.clone()).collect() }
}

/// Sets of three ports of one width whose names differ only in ending with a, b and c, or with three numbers in a row.
fn named_alike(ports: &[Bus]) -> Vec<Vec<String>> {
    let mut families = IndexMap::<_, Vec<&str>>::new();
    for port in ports {
        let stem = port.name.char_indices().next_back().map_or("", |(last, _)| &port.name[..last]);
        families.entry((stem, port.bits.len())).or_default().push(&port.name);
    }
    let is_triple = |((stem, _), names): &((&str, usize), Vec<&str>)| {
        let endings: String = names.iter().map(|name| name[stem.len()..].to_lowercase()).collect();
        ["abc", "012", "123"].contains(&endings.as_str())
    };
    families.into_iter().filter(is_triple).map(|(_, names)| names.into_iter().map(String::from).collect()).collect()
}
