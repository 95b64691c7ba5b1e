//! The `audit` report.

use serde_json::{Value, json};

use super::{Page, columns, merged, row};
use crate::audit::{Audit, Kind, Set};
use crate::design::header::Hdl;
use crate::numbers::counted;
use crate::synth::Target;

const OTHER_TOOLS: &str = "  In Yosys, (* keep *) on a wire or a reg does not keep it apart. Vivado documents DONT_TOUCH,\n  \
    Quartus preserve and dont_merge, and Synplify syn_preserve.\n  \
    If some of these are equal only by accident, waive them with --allow PATTERN.\n";

pub fn page(top: &str, target: Target, language: Hdl, audit: &Audit) -> Page {
    let sets = |sets: &[Set]| counted(sets.len() as u64, "set");
    let summary = match (audit.replicas.as_slice(), audit.merged.as_slice(), audit.allowed.as_slice()) {
        ([], ..) => "the source has no copies at all, so there is no redundancy for synthesis to keep".into(),
        (found, [], []) => format!("the source has {} of copies, and synthesis merges none", sets(found)),
        (found, [], _) => {
            format!("the source has {} of copies, and synthesis merges only what is allowed", sets(found))
        }
        (found, lost, _) => format!("the source has {} of copies, and synthesis merges {}", sets(found), sets(lost)),
    };
    let mut text = format!("{top} on {}: {summary}\n", target.name());
    for set in &audit.merged {
        text += &format!("  {}\n{}    to keep them apart: {}\n", title(set), members(set), mend(set, language));
    }
    text.extend(audit.allowed.iter().map(|set| format!("  allowed: {}\n{}", title(set), members(set))));
    if !audit.merged.is_empty() {
        text += OTHER_TOOLS;
    }
    let object = |set: &Set| merged(json!(set), json!({"attribute": "keep_hierarchy", "mend": mend(set, language)}));
    let json = json!({
        "name": top,
        "target": target.name(),
        "redundancy_intact": audit.merged.is_empty(),
        "replicas": audit.replicas.len(),
        "merged": audit.merged.iter().map(object).collect::<Vec<Value>>(),
        "allowed": audit.allowed.iter().map(object).collect::<Vec<Value>>(),
        "copies": audit.replicas,
    });
    Page::new(text, json)
}

fn title(set: &Set) -> String {
    let (count, bits) = (set.members.len(), counted(set.bits as u64, "bit"));
    let plural = match set.kind {
        Kind::Instance => {
            return format!("{count} instances of {} are merged in {bits}", set.module.as_deref().unwrap_or_default());
        }
        Kind::Register => "registers",
        Kind::Latch => "latches",
        Kind::Memory => "memories",
        Kind::Signal => "signals",
    };
    format!("{count} {plural} are merged into one, in {bits}")
}

fn members(set: &Set) -> String {
    columns(&set.members.iter().map(|member| row![member.name, member.source]).collect::<Vec<_>>(), "    ", "")
}

fn mend(set: &Set, language: Hdl) -> String {
    match (language, &set.module, set.kind) {
        (Hdl::Verilog, Some(module), _) => format!("put (* keep_hierarchy *) on {module}"),
        (Hdl::Verilog, None, Kind::Register) => {
            "put (* keep *) on their always blocks, or (* keep_hierarchy *) on a module around each copy".into()
        }
        (Hdl::Verilog, None, _) => "put (* keep_hierarchy *) on a module around each copy".into(),
        (Hdl::Vhdl, module, _) => format!(
            "give {} the attribute keep_hierarchy; GHDL drops it, so in a flow with GHDL also run `setattr -mod -set keep_hierarchy 1` on it in Yosys",
            module.as_deref().unwrap_or("an entity around each copy")
        ),
    }
}
