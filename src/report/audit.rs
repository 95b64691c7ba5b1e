//! The `audit` report.

use serde_json::json;

use super::{Page, columns, row};
use crate::audit::Merge;
use crate::design::header::Hdl;
use crate::spec::word_for;
use crate::synth::Target;
use crate::words::counted;

pub fn page(top: &str, target: Target, language: Hdl, merges: &[Merge]) -> Page {
    let found =
        if merges.is_empty() { "no replicas".into() } else { counted(merges.len() as u64, "set") + " of replicas" };
    let mut text = format!("{top} on {}: synthesis merges {found}\n", word_for(target));
    let mut objects = Vec::new();
    for merge in merges {
        let copies = counted(merge.members.len() as u64, merge.kind);
        let (title, place) = match &merge.module {
            Some(module) => {
                (format!("{copies} of {module} share {}", counted(merge.bits as u64, "signal bit")), module.as_str())
            }
            None => {
                (format!("{copies} become one, in {}", counted(merge.bits as u64, "bit")), "a module around each copy")
            }
        };
        let mend = match language {
            Hdl::Verilog => format!("put (* keep_hierarchy *) on {place}"),
            Hdl::Vhdl => {
                format!("run `setattr -mod -set keep_hierarchy 1` in Yosys on {place}, as GHDL drops attributes")
            }
        };
        let members: Vec<Vec<String>> = merge.members.iter().map(|member| row![member.name, member.source]).collect();
        text += &format!("  {title}\n{}    to keep them: {mend}\n", columns(&members, "    ", ""));
        objects.push(super::merged(json!(merge), json!({"attribute": "keep_hierarchy", "mend": mend})));
    }
    if !merges.is_empty() {
        text += "  In Yosys (* keep *) does not help. Vivado documents DONT_TOUCH, Quartus preserve and dont_merge, Synplify syn_preserve.\n";
    }
    Page {
        text,
        json: json!({"name": top, "target": word_for(target), "redundancy_intact": merges.is_empty(), "merged": objects}),
    }
}
