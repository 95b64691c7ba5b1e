//! One page for a reviewer, with no script and nothing to fetch. The template escapes all text.

mod diagram;
mod waveform;

use serde_json::{Value, json};

use super::curves::Curves;
use super::reliability::Question;
use super::{Page, merged, row};
use crate::check::Verdict;
use crate::emit::{Template, render};
use crate::error::Result;
use crate::harden::Hardened;
use crate::jobs::proofs::verdict_after_synthesis;
use crate::jobs::review::Review;
use crate::numbers::{counted, grouped};
use crate::plan::Described;
use crate::spec::{Protect, Role};
use crate::voter_circuit::summary;

const MOST_TABLE_BITS: usize = 5;

/// All that is known about one voter.
pub struct Chapter {
    /// What the command prints.
    pub outline: Page,
    values: Value,
}

/// `upsets` is of a design of the user's.
pub fn document(title: &str, chapters: &[Chapter], hardened: &[Hardened], upsets: Option<&Page>) -> Result<String> {
    let voters: Vec<&Value> = chapters.iter().map(|chapter| &chapter.values).collect();
    let hardened: Vec<Value> = hardened.iter().map(hardened_values).collect();
    let upsets = upsets.map(|page| json!({"name": page.json["name"], "verdict": page.json["verdict"], "title": page.title(), "section": section(page)}));
    render(
        Template::REPORT,
        &json!({"title": title, "version": env!("CARGO_PKG_VERSION"), "voters": voters, "hardened": hardened, "upsets": upsets}),
    )
}

/// A page as the template takes it: each table has whole rows, and each cell knows whether it is a number.
fn section(page: &Page) -> Value {
    let block = |block: &super::Block| match block {
        super::Block::Table { head, rows, align, .. } => {
            let cells = |row: &Vec<String>| -> Vec<Value> {
                let cell = |column: usize| json!({"text": row.get(column).map_or("", |text| text.trim_end_matches(':')), "is_number": align.as_bytes().get(column) == Some(&b'>')});
                (0..head.len()).map(cell).collect()
            };
            json!({"kind": "table", "head": cells(head), "rows": rows.iter().map(cells).collect::<Vec<_>>()})
        }
        other => json!(other),
    };
    json!(page.blocks.iter().map(block).collect::<Vec<Value>>())
}

fn hardened_values(hardened: &Hardened) -> Value {
    let rows = super::harden::rows(hardened).into_iter().map(|(label, lines)| json!({"label": label, "lines": lines}));
    json!({
        "name": hardened.facts.name, "original": hardened.facts.original, "verdict": hardened.verdict(),
        "equivalent": hardened.equivalent(), "single_points": hardened.facts.single_points.len(), "latent": hardened.given_up.len(),
        "rows": rows.collect::<Vec<Value>>(),
        "objections": hardened.objections.0.iter().map(|objection| &objection.1).collect::<Vec<_>>(),
    })
}

impl Chapter {
    /// Without a `question` no failure rate was given, and time is counted in a module's mean lives.
    pub fn new(review: &Review, described: &Described, question: Option<Question>) -> Result<Self> {
        let (circuit, spec, cost) = (review.circuit, &review.circuit.spec, review.circuit.cost());
        let check = super::check::page(&review.proof, &circuit.netlist);
        let synthesis = review.synthesis.as_ref().map(|(target, made)| {
            super::synth::page(*target, &made.mapped, (&made.proof, &made.mapped.imported.netlist), None)
        });
        let faults =
            review.faults.as_ref().map(|(campaign, summary)| super::faults::page(&spec.name, campaign, summary, false));
        let reliability =
            question.map(|question| super::reliability::page(&spec.name, described, question)).transpose()?;
        let curves = Curves::new(
            &[(spec.name.clone(), described.model)],
            described.model.rate,
            question.and_then(|question| question.time),
        )?;
        let is_small = spec.driven_ports().iter().map(|port| port.width).sum::<usize>() <= MOST_TABLE_BITS;
        let table = is_small.then(|| circuit.truth_table()).transpose()?.map(|table| super::table::page(spec, &table));
        let titled = |page: &Page| json!({"title": sentence_after_name(page), "blocks": section(page)});
        let sections = json!({
            "ports": section(&ports(review)), "table": table.as_ref().map(section), "check": titled(&check),
            "cost": section(&super::cost::page(&spec.name, &cost, None)), "synthesis": synthesis.as_ref().map(titled),
            "faults": faults.as_ref().map(titled), "reliability": reliability.as_ref().map(titled),
        });
        let synthesised = review.synthesis.as_ref().map(|(_, made)| verdict_after_synthesis(&made.mapped, &made.proof));
        let unreliability = reliability.as_ref().and_then(|page| page.json["unreliability"].as_f64());
        let values = json!({
            "name": spec.name, "summary": summary(spec), "command": format!("votersmith build {}", spec.to_flags()),
            "verdict": review.proof.verdict, "gates": grouped(cost.gates), "flip_flops": grouped(cost.flip_flops),
            "single_points": single_points(spec.protect, faults.as_ref()), "synthesised": synthesised,
            "unreliability": unreliability.map(super::sheet::probability), "diagram": diagram::values(spec),
            "waveform": waveform::values(circuit)?, "assumptions": described.assumptions,
            "plot": curves.svg(if question.is_some() { "hours" } else { "mean lives of one module" })?,
        });
        let object = |page: Option<Page>| page.map(|page| page.json);
        let json = json!({
            "name": spec.name, "verdict": review.proof.verdict, "check": check.json, "cost": cost,
            "synth": object(synthesis), "faults": object(faults), "reliability": object(reliability),
        });
        let points = values["single_points"]["text"].as_str().unwrap_or_default();
        Ok(Self {
            outline: Page::new(format!("{}; {points}\n", check.title()), json),
            values: merged(values, sections),
        })
    }
}

fn sentence_after_name(page: &Page) -> &str {
    page.title().split_once(": ").map_or(page.title(), |(_, rest)| rest)
}

/// What stands beside the verdict, so that a right circuit is not taken for one that survives its own faults.
fn single_points(protect: Protect, faults: Option<&Page>) -> Value {
    let count = |key: &str| faults.map(|page| page.json[key].as_array().map_or(0, Vec::len) as u64);
    let (verdict, text) = match count("single_points").zip(count("unsettled_points")) {
        Some((0, 0)) => (Verdict::Pass, "no single point of failure inside the voter".into()),
        Some((0, open)) => (Verdict::Inconclusive, format!("{} of failure", counted(open, "possible single point"))),
        Some((found, _)) => (Verdict::Fail, format!("{} of failure", counted(found, "single point"))),
        None if protect == Protect::None => {
            (Verdict::Inconclusive, "the voter is itself a single point of failure".into())
        }
        None => (Verdict::Inconclusive, "faults in the voter were not examined".into()),
    };
    json!({"verdict": verdict, "text": text})
}

fn ports(review: &Review) -> Page {
    let (spec, inputs) = (&review.circuit.spec, review.circuit.spec.input_ports().len());
    let is_listed = |role| !matches!(role, Role::Channel(channel) if !super::is_listed(channel, spec.channels()));
    let ports = spec.ports().into_iter().enumerate().filter(|(_, port)| is_listed(port.role));
    let rows = ports.map(|(index, port)| {
        row![port.name, if index < inputs { "in" } else { "out" }, port.width, spec.purpose(port.role)]
    });
    Page::of(
        "",
        vec![super::Block::table(row!["Port", "Direction", "Bits", "Meaning"], rows.collect(), "<<>")],
        json!({}),
    )
}
