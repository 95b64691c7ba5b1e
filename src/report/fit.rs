//! What the `check` report adds for a user's files.

use serde_json::{Map, Value, json};

use super::{Page, check, columns, merged, row};
use crate::check::Verdict;
use crate::check::fit::{Binding, Flaw, Judged, Judgement, Link};
use crate::design::import::UNKNOWNS;
use crate::numbers::counted;
use crate::spec::{Options, Spec};

pub fn flaws(options: &Options, module: &str, flaws: &[Flaw]) -> Page {
    let name = options.name.as_deref().unwrap_or(module);
    let lines: String = flaws.iter().map(|flaw| format!("  {}\n", flaw.sentence)).collect();
    let signals: Vec<&String> = flaws.iter().map(|flaw| &flaw.signal).collect();
    let findings: Vec<&Value> = flaws.iter().map(|flaw| &flaw.json).collect();
    let json = json!({"name": name, "verdict": Verdict::Fail, "method": "structure", "every_width": false, "counterexample": {"wrong": signals}, "findings": findings});
    Page::new(format!("{name}: fail (structure)\n{lines}"), json)
}

pub fn page(judged: &Judged) -> Page {
    let (report, netlist, bound) = (&judged.judgement.report, &judged.circuit.netlist, &judged.fitted.binding);
    let Page { mut text, json, .. } = check::page(report, netlist).and(details(judged));
    if report.verdict == Verdict::Pass && !bound.unchecked_outputs.is_empty() {
        let unchecked = counted(bound.unchecked_outputs.len() as u64, "output");
        text = text.replacen('\n', &format!(", {unchecked} not checked\n"), 1);
    }
    let is_explained = report.method == "simulation" || judged.judgement.json.contains_key("passes_with");
    if report.verdict == Verdict::Fail && !is_explained {
        let hints = [
            (!bound.free_inputs.is_empty(), "if a free input should be held at one value, give --tie PORT=VALUE"),
            (
                !netlist.flops.is_empty() && !bound.spec.has_state() && bound.terms.longest_latency() == 0,
                "the design has flip-flops; --latency L says how many cycles its outputs take",
            ),
            (
                netlist.port(UNKNOWNS).is_some(),
                "(x) stands for the x values in the design, which synthesis may make 0 or 1",
            ),
        ];
        text.extend(hints.iter().filter(|hint| hint.0).map(|hint| format!("  note: {}\n", hint.1)));
    }
    let findings = json.get("findings").cloned().unwrap_or(json!([]));
    Page::new(text, merged(json, json!({"findings": findings})))
}

/// What the judgement adds to the verdict: how the ports were read, and its notes.
pub fn details(judged: &Judged) -> Page {
    let Judgement { text, json, .. } = &judged.judgement;
    binding(&judged.fitted.binding).and(Page::new(text.clone(), Value::Object(json.clone())))
}

fn binding(bound: &Binding) -> Page {
    let Binding { spec, terms, links, repeats, ties, free_inputs, unchecked_outputs, remarks, .. } = bound;
    let flags = Spec {
        name: String::new(),
        flags: Spec::USUAL_FLAGS.into(),
        reset: if spec.has_state() { spec.reset } else { Default::default() },
        ..spec.clone()
    }
    .to_flags();
    let mut flags = flags.trim_start_matches("--name").trim().to_owned();
    flags.extend(terms.majority_only.then_some(" --majority-only"));
    flags.extend(terms.port_latencies.iter().map(|(port, latency)| format!(" --latency {port}={latency}")));
    let is_shown = |link: &&Link| {
        let channel = link.ours.strip_prefix("in").and_then(|rest| rest.strip_suffix("_i")?.parse::<usize>().ok());
        channel.is_none_or(|channel| super::is_listed(channel, spec.channels()))
    };
    let note = |link: &Link| match (link.is_inferred, link.ours.starts_with("rst") && !spec.has_state()) {
        (true, true) => "inferred; asserted for the first clock edge only",
        (false, true) => "asserted for the first clock edge only",
        (true, false) => "inferred",
        (false, false) => "",
    };
    let mut rows: Vec<Vec<String>> = links
        .iter()
        .chain(repeats)
        .filter(is_shown)
        .map(|link| row![link.ours, link.theirs.text, note(link)])
        .collect();
    rows.extend(ties.iter().map(|(port, value)| row!["tied", port.text, crate::sim::value::hex(value)]));
    rows.extend(free_inputs.iter().map(|port| row!["free", port, "may take any value"]));
    rows.extend(unchecked_outputs.iter().map(|port| row!["not checked", port]));
    let json = json!({
            "checked_as": flags,
            "ports": links.iter().map(|link| (link.ours.clone(), json!(link.theirs.text))).collect::<Map<String, Value>>(),
            "inferred": links.iter().filter(|link| link.is_inferred).map(|link| &link.ours).collect::<Vec<_>>(),
            "free_inputs": free_inputs,
            "unchecked_outputs": unchecked_outputs,
    "repeated_outputs": repeats.iter().map(|link| (link.theirs.text.clone(), json!(link.ours))).collect::<Map<String, Value>>(),
    "remarks": remarks,
    });
    let remarks: String = remarks.iter().map(|remark| format!("  note: {remark}\n")).collect();
    Page::new(
        format!(
            "  It was checked as `{flags}`, with our ports matched to yours like this:\n{}{remarks}",
            columns(&rows, "    ", "")
        ),
        json,
    )
}
