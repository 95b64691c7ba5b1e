//! Channels that come as several ports each, such as `data_a` with `tag_a`.
//!
//! A field goes with the output of its name. Failing that, it goes with the one that is wired to it.
//! Whether that output is right plays no part, so a field that is not voted cannot hide.

use rustc_hash::FxHashSet;

use super::cone::Cone;
use super::draft::Draft;
use super::families::{Family, families, triples};
use super::names;
use super::parts::Part;
use super::reading::{Reading, vote_names};
use super::selection::{PortBit, Selection};
use crate::gates::Netlist;

/// Words that tell a voted field from the field itself.
const VOTED: [&str; 8] = ["vote", "voted", "voter", "maj", "majority", "result", "tmr", "q"];

/// The reading with two or more fields that explains the most inputs.
pub fn reading(draft: &Draft) -> Option<Reading> {
    let unused = draft.unused_parts(true);
    let mut outputs = if vote_names(&draft.options).len() == 3 { triples(&unused) } else { Vec::new() };
    if outputs.is_empty() {
        outputs = unused.iter().map(|part| Family::numbered(part.name(), vec![part.whole.clone()])).collect();
    }
    let inputs = draft.unused(false);
    let mut all = families(&inputs);
    let of_records: Vec<&Part> =
        draft.unused_parts(false).into_iter().filter(|part| part.name().contains('.')).collect();
    all.extend(families(&of_records));
    all.extend(inputs.iter().filter_map(|port| in_one_port(port, &outputs)));
    all.sort_by_key(|family| !family.is_counted());

    let mut best: Option<Reading> = None;
    let mut seen = FxHashSet::default();
    for first in &all {
        if !seen.insert(sorted(&first.labels)) {
            continue;
        }
        let fields: Vec<&Family> = all.iter().filter(|other| sorted(&other.labels) == sorted(&first.labels)).collect();
        let found =
            joined(&paired(&draft.circuit.netlist, &fields, &outputs)).filter(|found| found.fits(&draft.options));
        if found.as_ref().map(Reading::input_bits) > best.as_ref().map(Reading::input_bits) {
            best = found;
        }
    }
    best
}

fn sorted(labels: &[String]) -> Vec<&String> {
    let mut labels: Vec<&String> = labels.iter().collect();
    labels.sort();
    labels
}

/// An array with an element for each channel, or a bus that is some times as wide as the output of its name.
fn in_one_port(port: &Part, outputs: &[Family]) -> Option<Family> {
    if port.is_composite() && port.elements.len() > 1 {
        return Some(Family::numbered(port.name(), port.in_order()));
    }
    let stem = names::meaning(port.name());
    let width = outputs.iter().find(|output| is_named_alike(&stem, &output.stem))?.width();
    let bits = port.whole.width();
    let words = (0..bits).step_by(width).map(|start| port.slice(start..start + width));
    (bits > width && bits.is_multiple_of(width)).then(|| Family::numbered(port.name(), words.collect()))
}

fn is_named_alike(field: &[String], output: &[String]) -> bool {
    let bare = |words: &[String]| -> String {
        words.iter().map(String::as_str).filter(|word| !VOTED.contains(word)).collect()
    };
    bare(field) == bare(output) && !bare(field).is_empty()
}

/// Each field that has an output, with that output.
fn paired<'a>(netlist: &Netlist, fields: &[&'a Family], outputs: &'a [Family]) -> Vec<(&'a Family, &'a Family)> {
    if fields.len() < 2 {
        return Vec::new();
    }
    let bits = |family: &Family| family.members.iter().flat_map(Selection::port_bits).collect::<Vec<PortBit>>();
    let mut taken: FxHashSet<PortBit> = FxHashSet::default();
    let mut pairs = Vec::new();
    for is_by_name in [true, false] {
        for &field in fields {
            let is_free = |family: &Family| bits(family).iter().all(|bit| !taken.contains(bit));
            if !is_free(field) {
                continue;
            }
            let is_wired = |output: &Family| {
                let cone = Cone::of(netlist, &bits(output));
                let reads = |field: &Family| bits(field).into_iter().any(|bit| cone.reads(bit));
                // A single bit that reads several fields is more likely a flag.
                reads(field) && (field.width() > 1 || fields.iter().filter(|other| reads(other)).count() == 1)
            };
            let goes_with = |output: &&Family| match is_by_name {
                true => is_named_alike(&field.stem, &output.stem),
                false => !names::is_flag(&output.members[0].text) && is_wired(output),
            };
            let as_wide = outputs.iter().filter(|output| output.width() == field.width() && is_free(output));
            let mut found: Vec<&Family> = as_wide.filter(goes_with).collect();
            found.sort_by_key(|output| output.stem != field.stem);
            let are_one = found.len() == 1 || found.first().is_some_and(|output| output.stem == field.stem);
            if are_one {
                taken.extend(bits(field).into_iter().chain(bits(found[0])));
                pairs.push((field, found[0]));
            }
        }
    }
    pairs.sort_by_key(|pair| pair.0.members[0].bits[0].0.port);
    pairs
}

/// The field that is declared first is the most significant.
fn joined(pairs: &[(&Family, &Family)]) -> Option<Reading> {
    let [(first, output), _, ..] = pairs else { return None };
    let channel = |label: &String| {
        let fields = pairs.iter().rev().map(|pair| pair.0.member(label).cloned());
        Some(Selection::joined(&fields.collect::<Option<Vec<Selection>>>()?))
    };
    let vote = |copy: usize| {
        Selection::joined(&pairs.iter().rev().map(|pair| pair.1.members[copy].clone()).collect::<Vec<Selection>>())
    };
    Some(Reading {
        channels: first.labels.iter().map(channel).collect::<Option<_>>()?,
        votes: (0..output.members.len()).map(vote).collect(),
    })
}
