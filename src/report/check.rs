//! The `check` report.

use serde_json::{Map, Value, json};

use super::{Block, Page, row};
use crate::check::{Counterexample, Coverage, Report, Verdict, Widths};
use crate::gates::Netlist;
use crate::numbers::counted;
use crate::sim::value::hex;

/// A longer counterexample shows only its end as text.
const MOST_CYCLES_SHOWN: usize = 20;

pub fn page(report: &Report, netlist: &Netlist) -> Page {
    let shard = report.shard.as_ref().map_or(String::new(), |shard| format!(" in shard {shard}; all shards must pass"));
    let always = if report.is_clocked && report.verdict == Verdict::Pass { ", in every cycle from reset" } else { "" };
    let widths = match report.widths.filter(|_| report.verdict == Verdict::Pass) {
        None => String::new(),
        Some(Widths::From(1)) => ", for every WIDTH".into(),
        Some(Widths::From(least)) => format!(", for every WIDTH from {least}"),
        Some(Widths::Fixed(width)) => format!(", for every WIDTH that the file accepts, which is only {width}"),
        Some(Widths::Only(width)) => format!(", for WIDTH = {width} only"),
    };
    let title = format!("{}: {} ({}{widths}{always}){shard}", report.name, report.verdict, report.method);
    let (promises, ports): (Vec<&Coverage>, Vec<&Coverage>) =
        report.coverage.iter().partition(|claim| claim.is_promise);
    let mut blocks = vec![Block::table(row!["Output", "Result"], ports.into_iter().map(coverage_row).collect(), "")];
    let promise = |Coverage { claim, bits, bits_proved, .. }: &Coverage| {
        row![if bits == bits_proved { "proved:" } else { "not proved:" }, claim]
    };
    blocks.push(Block::table(row!["Result", "Property"], promises.into_iter().map(promise).collect(), ""));
    if report.vectors_enumerated > 0 && report.verdict != Verdict::Fail {
        blocks.push(Block::sentence(format!(
            "In all, {} were enumerated.",
            counted(report.vectors_enumerated, "input vector")
        )));
    }
    if let Some(limit) = &report.limit {
        let vectors = counted(report.vectors_sampled, "random input vector");
        blocks.push(Block::sentence(format!("{vectors} showed no fault, but that is no proof.")));
        blocks.push(Block::sentence(format!("The proof did not finish, because {limit}.")));
    }
    let example = report.counterexample.as_ref().map(|example| counterexample(example, netlist));
    blocks.extend(example.iter().flat_map(|example| example.blocks.clone()));
    let json = json!({
        "name": report.name,
        "verdict": report.verdict,
        "method": report.method,
        "every_width": report.is_for_every_width(),
        "counterexample": example.map(|example| example.json),
        "shard": report.shard,
        "vectors_enumerated": report.vectors_enumerated,
        "vectors_sampled": report.vectors_sampled,
        "coverage": report.coverage,
        "limit": report.limit,
    });
    Page::of(&title, blocks, json)
}

fn coverage_row(Coverage { claim, bits, bits_proved, how, .. }: &Coverage) -> Vec<String> {
    match *bits_proved {
        0 => row![claim, format!("not proved; tested with {how}")],
        proved if proved == *bits => row![claim, format!("proved by {how}")],
        proved => row![claim, format!("only {proved} of its {bits} bits are proved, by {how}")],
    }
}

fn counterexample(example: &Counterexample, netlist: &Netlist) -> Page {
    let ports: Vec<_> = netlist.inputs.iter().filter(|bus| !netlist.is_clock(bus)).collect();
    let mut cycles: Vec<Vec<(String, String)>> = Vec::new();
    example.visit(netlist, |simulator| {
        cycles.push(
            ports.iter().map(|bus| (bus.name.clone(), hex(&simulator.read(bus).collect::<Vec<bool>>()))).collect(),
        );
    });
    let outputs = |value: fn(&crate::check::Output) -> &[bool]| -> Vec<(String, String)> {
        example.outputs.iter().map(|output| (output.port.clone(), hex(value(output)))).collect()
    };
    let (expected, actual) = (outputs(|output| &output.expected), outputs(|output| &output.actual));

    let listed = |values: &[(String, String)]| {
        values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
    };
    let label = |cycle: usize| if cycles.len() == 1 { "inputs".into() } else { format!("cycle {cycle}") };
    let shown = cycles.iter().enumerate().skip(cycles.len().saturating_sub(MOST_CYCLES_SHOWN));
    let mut rows: Vec<Vec<String>> = shown.map(|(cycle, values)| row![label(cycle), listed(values)]).collect();
    if !expected.is_empty() {
        rows.extend([row!["expected", listed(&expected)], row!["actual", listed(&actual)]]);
    }
    rows.push(row!["wrong", example.broken.join(", ")]);

    let object = |values: &Vec<(String, String)>| {
        values.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<String, Value>>()
    };
    let json = json!({
        "inputs": cycles.last().map(object),
        "expected": object(&expected),
        "actual": object(&actual),
        "wrong": example.broken,
        "cycles": cycles.iter().map(object).collect::<Vec<_>>(),
    });
    Page::of(
        "",
        vec![Block::sentence("This counterexample shows the fault:"), Block::details(row!["", "Values"], rows, "")],
        json,
    )
}
