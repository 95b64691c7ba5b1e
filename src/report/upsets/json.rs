//! The result of `upsets` for programs.

use serde_json::{Value, json};

use super::causes::{explanation, key};
use crate::design::import::Instance;
use crate::report::merged;
use crate::upsets::analysis::{Class, Site};
use crate::upsets::{Finding, Upsets};

pub fn object(upsets: &Upsets) -> Value {
    let listed = |of_memories: bool| -> Vec<Value> {
        let findings = upsets.findings.iter().filter(|finding| finding.is_memory() == of_memories);
        findings.map(|finding| entry(upsets, finding)).collect()
    };
    let black_box =
        |found: &Instance| json!({"name": found.origin.name, "module": found.module, "source": found.origin.source});
    let registers = &upsets.analysis.subject.schematic.registers;
    json!({
        "name": upsets.name(),
        "verdict": upsets.verdict(),
        "target": upsets.family,
        "flip_flops": registers.len(),
        "heals": upsets.count(Class::Heals),
        "stays": upsets.count(Class::Stays),
        "escapes": upsets.count(Class::Escapes),
        "unsettled": upsets.count(Class::Unsettled),
        "recovery_cycles": upsets.recovery(),
        "findings": listed(false),
        "memories": listed(true),
        "started_at_zero": upsets.started_at_zero(),
        "copies": upsets.given.copies,
        "ignored": upsets.given.ignored,
        "attributes": {"copies": upsets.marked.copies, "ignored": upsets.marked.ignored},
        "black_boxes": upsets.black_boxes.iter().map(black_box).collect::<Vec<Value>>(),
        "suggested": {"copies": upsets.likely.copies, "ignored": upsets.likely.ignored},
        "changed_output": upsets.changed_output,
        "timed_out": upsets.analysis.is_out_of_time,
    })
}

fn entry(upsets: &Upsets, finding: &Finding) -> Value {
    let common = json!({
        "name": finding.origin.name,
        "class": finding.class,
        "source": finding.origin.source,
        "cause": key(&finding.cause),
        "explanation": explanation(&finding.cause),
        "outputs": finding.outputs,
        "masked": finding.is_masked,
        "allowed": finding.is_allowed,
    });
    let own = match finding.sites[0] {
        Site::Register(_) => json!({"flip_flops": finding.sites.len(), "bits": finding.indices}),
        site @ Site::Memory(index) => {
            let memory = &upsets.analysis.subject.schematic.memories[index];
            let recovery = upsets.analysis.outcome(site).recovery.filter(|_| finding.class == Class::Heals);
            json!({"words": memory.words, "width": memory.width, "recovery_cycles": recovery})
        }
    };
    merged(common, own)
}
