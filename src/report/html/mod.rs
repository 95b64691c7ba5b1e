//! One page for a reviewer, with no script and nothing to fetch. The template escapes all text.

mod diagram;
mod waveform;

use serde_json::{Value, json};

use super::Page;
use crate::circuit::{Circuit, summary};
use crate::emit::{Template, render};
use crate::error::Result;
use crate::harden::Hardened;
use crate::spec::Role;
use crate::words::grouped;

const MOST_TABLE_BITS: usize = 5;

/// All that is known about one voter.
pub struct Chapter {
    pub circuit: Circuit,
    pub check: Page,
    pub synthesis: Option<Page>,
    pub faults: Option<Page>,
    pub reliability: Option<Page>,
    pub assumptions: Vec<String>,
    /// SVG.
    pub plot: String,
}

/// `upsets` is of a design of the user's.
pub fn document(title: &str, chapters: &[Chapter], hardened: &[Hardened], upsets: Option<&Page>) -> Result<String> {
    let voters = chapters.iter().map(values).collect::<Result<Vec<Value>>>()?;
    let hardened: Vec<Value> = hardened.iter().map(hardened_values).collect();
    let upsets =
        upsets.map(|page| json!({"name": page.json["name"], "verdict": page.json["verdict"], "text": page.text}));
    render(
        Template::REPORT,
        &json!({"title": title, "version": env!("CARGO_PKG_VERSION"), "voters": voters, "hardened": hardened, "upsets": upsets}),
    )
}

fn hardened_values(hardened: &Hardened) -> Value {
    let rows = super::harden::rows(hardened).into_iter().map(|(label, lines)| json!({"label": label, "lines": lines}));
    json!({
        "name": hardened.facts.name, "original": hardened.facts.original, "verdict": hardened.verdict(),
        "equivalent": hardened.equivalent(), "rows": rows.collect::<Vec<Value>>(),
        "objections": hardened.objections.0.iter().map(|objection| &objection.1).collect::<Vec<_>>(),
    })
}

fn values(Chapter { circuit, check, synthesis, faults, reliability, assumptions, plot }: &Chapter) -> Result<Value> {
    let (spec, cost, inputs) = (&circuit.spec, circuit.cost(), circuit.spec.input_ports().len());
    let is_listed = |role| !matches!(role, Role::Channel(channel) if !super::is_listed(channel, spec.channels()));
    let ports = spec.ports().into_iter().enumerate().filter(|(_, port)| is_listed(port.role));
    let ports = ports.map(|(index, port)| json!({"name": port.name, "direction": if index < inputs { "in" } else { "out" }, "width": port.width, "purpose": spec.purpose(port.role)}));
    let is_small = spec.driven_ports().iter().map(|port| port.width).sum::<usize>() <= MOST_TABLE_BITS;
    let table = is_small.then(|| circuit.truth_table()).transpose()?.map(|table| super::table::page(spec, &table).text);
    let text = |page: &Option<Page>| page.as_ref().map(|page| page.text.clone());
    Ok(json!({
        "name": spec.name, "summary": summary(spec), "command": format!("votersmith build {}", spec.to_flags()),
        "verdict": check.json["verdict"], "gates": grouped(cost.gates), "flip_flops": grouped(cost.flip_flops), "sqrt_g": format!("{:.2}", cost.sqrt_g),
        "diagram": diagram::values(spec), "ports": ports.collect::<Vec<Value>>(), "table": table, "check": check.text,
        "cost": super::cost::page(&spec.name, &cost, None).text, "synthesis": text(synthesis), "faults": text(faults),
        "waveform": waveform::values(circuit)?, "reliability": text(reliability), "assumptions": assumptions, "plot": plot,
    }))
}
