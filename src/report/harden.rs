//! The `harden` report.

use serde_json::{Value, json};

use super::Page;
use crate::harden::{Cost, Hardened, Memories, PointKind, STEPS_COMPARED, Synthesised};
use crate::numbers::{counted, grouped};
use crate::prove::Verdict;
use crate::synth::DEVICE;
use crate::upsets::analysis::Class;

const MOST_OBJECTIONS_SHOWN: usize = 5;
const MOST_NAMES_SHOWN: usize = 6;
const LABEL_WIDTH: usize = 26;

/// `files` are those that were written, the Verilog first.
pub fn page(hardened: &Hardened, files: &[String]) -> Page {
    let Hardened { facts, proofs, .. } = hardened;
    let origin = |origin: &crate::gates::Origin| json!({"name": origin.name, "source": origin.source});
    let json = json!({
        "name": facts.name,
        "verdict": hardened.verdict(),
        "file": files.first(),
        "component_file": files.get(1),
        "flip_flops": facts.flip_flops,
        "voters": facts.voters,
        "equivalent": hardened.equivalent(),
        "faulty_copy": {"contained": proofs.contained.verdict, "recovery_cycles": proofs.stragglers.is_empty().then_some(proofs.rejoin_edges)},
        "upsets": super::upsets::page(&hardened.upsets).json,
        "stay_wrong": hardened.given_up.iter().map(origin).collect::<Vec<_>>(),
        "memories": facts.memories,
        "single_points": facts.single_points,
        "crossings": facts.crossings,
        "synthesis": hardened.synthesised.as_ref().map(synthesis_object),
        "objections": hardened.objections.0.iter().map(|objection| &objection.1).collect::<Vec<_>>(),
    });
    let mut text = format!("{}: {}. {}\n", facts.name, hardened.verdict(), opening(hardened, files));
    for (_, sentence) in hardened.objections.0.iter().take(MOST_OBJECTIONS_SHOWN) {
        text += &format!("  {sentence}\n");
    }
    for (label, lines) in rows(hardened) {
        for (place, line) in lines.iter().enumerate() {
            text += &format!("  {:LABEL_WIDTH$}{line}\n", if place == 0 { label } else { "" });
        }
    }
    Page::new(text, json).and(super::comparison::page(&hardened.comparison))
}

fn opening(hardened: &Hardened, files: &[String]) -> String {
    let written = if files.is_empty() { String::new() } else { format!(" Wrote {}.", files.join(" and ")) };
    match hardened.verdict() {
        Verdict::Pass => format!("It is proved equal to {}, cycle for cycle.{written}", hardened.facts.original),
        Verdict::Inconclusive => format!("A proof did not finish, so its first line says NOT PROVED.{written}"),
        Verdict::Fail => "It was not written.".into(),
    }
}

/// Labelled lines, of which the HTML report makes a table.
pub fn rows(hardened: &Hardened) -> Vec<(&'static str, Vec<String>)> {
    let facts = &hardened.facts;
    let crossings = facts.crossings.iter().map(|crossing| {
        format!("{} ({}) to {} ({})", crossing.from, crossing.from_clock, crossing.to, crossing.to_clock)
    });
    let mut rows = vec![
        ("Flip-flops", vec![format!("{} in each of three copies", grouped(facts.flip_flops as u64))]),
        ("Voters", vec![format!("{}, each for one bit", grouped(facts.voters as u64))]),
    ];
    if hardened.verdict() == Verdict::Pass {
        rows.extend([("Upsets", upsets(hardened)), ("A faulty copy", vec![faulty_copy(hardened)])]);
    }
    let or_none = |lines: Vec<String>| if lines.is_empty() { vec!["none".into()] } else { lines };
    rows.extend([
        ("Memories", or_none(memories(hardened))),
        ("Clock crossings", or_none(crossings.collect())),
        ("Single points of failure", or_none(single_points(hardened))),
    ]);
    rows.extend(
        hardened.synthesised.iter().map(|synthesised| ("Synthesis", synthesis(synthesised, hardened.verdict()))),
    );
    rows
}

fn synthesis_object(Synthesised { target, plain, hardened, upsets, .. }: &Synthesised) -> Value {
    let upsets = super::upsets::page(upsets).json;
    json!({"target": target.name(), "plain": plain, "hardened": hardened, "upsets": upsets})
}

fn synthesis(Synthesised { target, plain, hardened, upsets, .. }: &Synthesised, verdict: Verdict) -> Vec<String> {
    let counts = |Cost { size, .. }: &Cost| [size.luts, size.flip_flops, size.block_rams, size.lut_rams, size.dsps];
    let kinds = ["LUT", "flip-flop", "block RAM", "LUT RAM", "DSP block"].into_iter().zip(counts(hardened));
    let line = |((kind, count), before): ((&str, u64), u64)| {
        let ratio = if before > 0 { format!(" ({:.1} times)", count as f64 / before as f64) } else { String::new() };
        (count + before > 0)
            .then(|| format!("{}, against {} in the original design{ratio}", counted(count, kind), grouped(before)))
    };
    let mut lines = vec![format!("for {}, with Yosys", target.family().name)];
    lines.extend(kinds.zip(counts(plain)).filter_map(line));
    let rates = hardened.mhz.zip(plain.mhz);
    lines.extend(rates.map(|(rate, before)| format!("{rate:.1} MHz on an {DEVICE}, against {before:.1} MHz")));
    if verdict == Verdict::Pass {
        let steps = grouped(STEPS_COMPARED as u64);
        lines.push(format!(
            "the netlist and the file gave the same outputs through {steps} random changes of the inputs"
        ));
        lines.push(format!(
            "the upset proof was repeated on the netlist: {} of {} are corrected",
            grouped(upsets.count(Class::Heals) as u64),
            counted(upsets.analysis.registers.len() as u64, "flip-flop")
        ));
        if upsets.count(Class::Heals) < upsets.analysis.registers.len() {
            lines.push(
                "the others are those that this summary lists, and those that Yosys adds to build a memory".into(),
            );
        }
    }
    lines
}

fn upsets(hardened: &Hardened) -> Vec<String> {
    let which = if hardened.options.single.is_empty() {
        "every single upset is"
    } else {
        "every single upset in the copies is"
    };
    let mut lines = vec![match (hardened.given_up.len(), hardened.upsets.recovery()) {
        (0, None) => "the copies have no flip-flops to upset".into(),
        (0, Some(edges)) => format!("{which} masked, and corrected within {}", counted(edges as u64, "clock edge")),
        (count, _) => format!(
            "{which} masked, but it stays latent in {}, where a second upset could make an output wrong:",
            counted(count as u64, "register")
        ),
    }];
    lines.extend(hardened.given_up.iter().map(|origin| format!("  {origin}")));
    lines
}

fn faulty_copy(hardened: &Hardened) -> String {
    let (proofs, apart) = (
        &hardened.proofs,
        if hardened.facts.memories.is_empty() { "" } else { ", except for the contents of its memories" },
    );
    let outputs =
        if hardened.options.ports == crate::harden::Ports::Triple { "the other copies' outputs" } else { "an output" };
    match proofs.stragglers.is_empty() {
        true => format!(
            "never affects {outputs}, and is back in step within {}{apart}",
            counted(proofs.rejoin_edges as u64, "clock edge")
        ),
        false => {
            format!("never affects {outputs}, but some of its registers are back in step only once they are loaded")
        }
    }
}

fn memories(hardened: &Hardened) -> Vec<String> {
    if hardened.options.memories == Memories::FlipFlops {
        return vec!["made of flip-flops".into()];
    }
    let line = |memory: &crate::harden::PlacedMemory| {
        let fate = match &memory.scrubbed_on {
            Some(clock) => format!(
                "each word is scrubbed once in {} cycles of {clock} without a write",
                grouped(memory.words as u64)
            ),
            None => "a wrong word stays until it is written".into(),
        };
        format!(
            "{} ({} of {}): reads are voted, and {fate}",
            memory.name,
            counted(memory.words as u64, "word"),
            counted(memory.width as u64, "bit")
        )
    };
    hardened.facts.memories.iter().map(line).collect()
}

fn single_points(hardened: &Hardened) -> Vec<String> {
    let line = |points: &[crate::harden::SinglePoint]| {
        let (label, most) = match points[0].kind {
            PointKind::Instance => ("instances that are not triplicated", usize::MAX),
            PointKind::Clock => ("clocks", usize::MAX),
            PointKind::Reset => ("asynchronous resets", usize::MAX),
            PointKind::Input => ("inputs", MOST_NAMES_SHOWN),
            PointKind::Output => ("outputs, with their last voters", MOST_NAMES_SHOWN),
            PointKind::Inout => ("inout ports, with their drivers", usize::MAX),
        };
        let names: Vec<&str> = points.iter().take(most).map(|point| point.name.as_str()).collect();
        let more = if points.len() > most { format!(" and {} more", points.len() - most) } else { String::new() };
        format!("{label}: {}{more}", names.join(", "))
    };
    hardened.facts.single_points.chunk_by(|a, b| a.kind == b.kind).map(line).collect()
}
