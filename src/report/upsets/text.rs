//! The result of `upsets` for people.

use super::causes::{explanation, in_general, key, mend, word};
use crate::design::import::{PortMarks, UNKNOWNS};
use crate::numbers::{counted, grouped};
use crate::prove::Verdict;
use crate::report::{Block, Page, row};
use crate::upsets::analysis::{Class, Ports, Site};
use crate::upsets::{Cause, Finding, Upsets};

const MOST_NAMED: usize = 3;

pub fn page(upsets: &Upsets, json: serde_json::Value) -> Page {
    let (memories, registers): (Vec<&Finding>, Vec<&Finding>) =
        upsets.findings.iter().partition(|finding| finding.is_memory());
    let family = upsets.family.as_ref().map_or(String::new(), |family| format!(" on {family}"));
    let title = format!("{}{family}: {}; {}", upsets.name(), upsets.verdict(), summary(upsets));
    let mut blocks = vec![counts(upsets)];
    for findings in [registers, memories] {
        let is_alike = |a: &&Finding, b: &&Finding| (a.is_allowed, key(&a.cause)) == (b.is_allowed, key(&b.cause));
        blocks.extend(findings.chunk_by(is_alike).flat_map(|alike| group(upsets, alike)));
    }
    blocks.extend(advice(upsets).into_iter().chain(assumptions(upsets)).map(Block::sentence));
    Page::of(&title, blocks, json)
}

fn summary(upsets: &Upsets) -> String {
    let all = upsets.analysis.registers.len();
    let worst = upsets.findings.iter().map(Finding::weight).min().unwrap_or(Class::Heals);
    let amount = |is_meant: &dyn Fn(&Finding) -> bool| {
        let meant = || upsets.findings.iter().filter(|finding| is_meant(finding));
        let bits: usize = meant().filter(|finding| !finding.is_memory()).map(|finding| finding.sites.len()).sum();
        let bits = (bits > 0).then(|| format!("{} of {}", grouped(bits as u64), counted(all as u64, "flip-flop")));
        let memories = match meant().filter(|finding| finding.is_memory()).count() {
            0 => None,
            1 => Some("1 memory".into()),
            count => Some(format!("{count} memories")),
        };
        bits.into_iter().chain(memories).collect::<Vec<String>>().join(" and ")
    };
    let failing = amount(&|finding| finding.weight() == worst);
    let allowed = amount(&|finding| finding.is_allowed && finding.class != Class::Heals);
    match worst {
        Class::Escapes => format!("an upset in {failing} can make an output wrong"),
        Class::Stays => format!("an upset in {failing} is masked, but can stay latent"),
        _ if upsets.comparison.difference().is_some() => "the gates that were read differ from the source".into(),
        _ if upsets.changed_output.is_some() => "the netlist differs from the source".into(),
        Class::Unsettled => format!("an upset in {failing} is unsettled"),
        Class::Heals if !allowed.is_empty() => format!("the only findings are those that --allow accepts: {allowed}"),
        Class::Heals if all == 0 && upsets.findings.is_empty() => {
            "no output depends on a flip-flop or a memory, so there is nothing to upset".into()
        }
        Class::Heals if all == 0 => "no upset of a memory makes an output wrong".into(),
        Class::Heals => "every single upset of a flip-flop is masked and corrected".into(),
    }
}

/// Like `3 edges`.
pub fn duration(upsets: &Upsets, edges: usize) -> String {
    counted(edges as u64, if upsets.analysis.subject.system.has_several_edges { "round" } else { "clock edge" })
}

fn counts(upsets: &Upsets) -> Block {
    let healing = format!(
        "no output is wrong, and the upset is corrected within {}",
        duration(upsets, upsets.recovery().unwrap_or_default())
    );
    let meanings = [
        (Class::Escapes, "an output can be wrong"),
        (Class::Stays, "no output is wrong, but the upset can stay latent until a second one joins it"),
        (Class::Unsettled, "no run showed harm, but no proof ruled it out in the time allowed"),
        (Class::Heals, &healing),
    ];
    let found = meanings.into_iter().filter(|&(class, _)| upsets.count(class) > 0);
    let rows = found.map(|(class, meaning)| row![word(class), grouped(upsets.count(class) as u64), meaning]);
    Block::table(row!["Class", "Flip-flops", "What an upset does"], rows.collect(), "<>")
}

/// Findings with one kind of cause.
pub fn group(upsets: &Upsets, findings: &[&Finding]) -> Vec<Block> {
    let first = findings[0];
    if first.cause == Cause::Misread {
        return Vec::new();
    }
    let (allowed, memory) =
        (if first.is_allowed { "allowed, " } else { "" }, if first.is_memory() { "memory " } else { "" });
    let harmless = if !first.is_allowed && first.weight() != first.class { ", which does not fail" } else { "" };
    let is_mixed = findings.iter().any(|finding| finding.cause != first.cause);
    let general = |finding: &Finding| in_general(&finding.cause).filter(|_| is_mixed);
    let rows: Vec<Vec<String>> =
        findings.iter().map(|finding| line(upsets, finding, general(finding).map(|words| words.1))).collect();
    let mend = mend(first).filter(|_| !first.is_allowed).map(|mend| Block::sentence(format!("  To fix this, {mend}.")));
    let (class, why) =
        (word(first.class), general(first).map_or_else(|| explanation(&first.cause), |words| words.0.into()));
    let table = Block::details(row!["Name", "Size", "Source", "Remark"], rows, "<>");
    [Block::sentence(format!("{allowed}{memory}{class}{harmless}: {why}")), table].into_iter().chain(mend).collect()
}

fn line(upsets: &Upsets, finding: &Finding, detail: Option<String>) -> Vec<String> {
    let size = match finding.sites[0] {
        Site::Register(_) => counted(finding.sites.len() as u64, "bit"),
        Site::Memory(index) => {
            let memory = &upsets.analysis.subject.schematic.memories[index];
            format!("{} of {}", counted(memory.words as u64, "word"), counted(memory.width as u64, "bit"))
        }
    };
    let remark = match upsets.analysis.outcome(finding.sites[0]).recovery {
        _ if !finding.outputs.is_empty() => format!("reaches {}", some_of(&finding.outputs)),
        Some(edges) if finding.class == Class::Heals => format!("within {}", duration(upsets, edges)),
        _ => detail.unwrap_or_default(),
    };
    row![finding.label(), size, finding.origin.source, remark]
}

pub fn some_of(names: &[String]) -> String {
    match names.split_at(names.len().min(MOST_NAMED)) {
        (all, []) => all.join(", "),
        (first, rest) => format!("{} and {} more", first.join(", "), rest.len()),
    }
}

fn advice(upsets: &Upsets) -> Vec<String> {
    let mut lines = Vec::new();
    if upsets.verdict() == Verdict::Fail {
        let Ports { copies, ignored } = &upsets.likely;
        let options = |option: &str, values: Vec<String>| {
            values.iter().map(|value| format!(" {option} {value}")).collect::<String>()
        };
        if !copies.is_empty() {
            let sets = options("--copies", copies.iter().map(|set| set.join(",")).collect());
            lines.push(format!("some ports are named like copies; if that is what they are, add{sets}"));
        }
        if !ignored.is_empty() {
            let flags = options("--ignore", ignored.clone());
            lines.push(format!("some outputs change only after an upset; if they are error flags, add{flags}"));
        }
    }
    if let Some(output) = &upsets.changed_output {
        lines.push(format!(
            "with no upset, {output} differs between the netlist and the source, so no proof counts; \
             look for full_case, parallel_case or no_rw_check, or try another Yosys"
        ));
    }
    if upsets.analysis.is_out_of_time {
        lines.push("time ran out; a longer --timeout may settle more".into());
    }
    lines
}

/// All that the verdict rests on, beside the design itself.
fn assumptions(upsets: &Upsets) -> Vec<String> {
    let (mut lines, subject) = (Vec::new(), &upsets.analysis.subject);
    let by = |attribute: &str| format!(", by the attribute {attribute}");
    for (ports, [copies, flags]) in
        [(&upsets.given, Default::default()), (&upsets.marked, [PortMarks::COPY_OF, PortMarks::FLAG].map(by))]
    {
        if !ports.copies.is_empty() {
            let sets: Vec<String> = ports.copies.iter().map(|set| set.join("/")).collect();
            lines.push(format!("these ports are taken to be copies{copies}: {}", sets.join(", ")));
        }
        if !ports.ignored.is_empty() {
            lines.push(format!(
                "these outputs are taken to be error flags, and may change{flags}: {}",
                ports.ignored.join(", ")
            ));
        }
    }
    for black_box in &upsets.black_boxes {
        lines.push(format!(
            "{} is a black box of the module {}, so upsets inside it are not covered; its inputs must stay right, and its outputs may be anything",
            black_box.origin, black_box.module
        ));
    }
    if subject.system.has_several_edges {
        lines.push(
            "the clocks tick independently, so time is counted in rounds; a round ends when every clock has had each edge that the design uses".into(),
        );
    }
    let lacks_copies = upsets.findings.iter().any(|finding| matches!(finding.cause, Cause::NoCopies | Cause::OneCopy));
    if lacks_copies && subject.schematic.logic.port(UNKNOWNS).is_some() {
        lines.push(
            "an `x`, or a read outside a memory, may be anything, so registers that can store one are no copies".into(),
        );
    }
    let has_blank_memory = subject.schematic.memories.iter().any(|memory| memory.initial.contains(&None));
    match (upsets.started_at_zero(), has_blank_memory) {
        (0, false) => {}
        (0, true) => lines.push("memory words with no initial value start at 0, as in an FPGA".into()),
        (count, has_blank_memory) => lines.push(format!(
            "flip-flops with no initial value ({} here) start at 0, as in an FPGA{}",
            grouped(count as u64),
            if has_blank_memory { "; so do memory words" } else { "" }
        )),
    }
    lines
}
