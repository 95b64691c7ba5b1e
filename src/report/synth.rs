//! The `synth` and `audit` reports.

use serde_json::json;

use super::{Page, check, columns, row};
use crate::check::{Report, Verdict};
use crate::hdl::Hdl;
use crate::spec::word_for;
use crate::synth::{DEVICE, Mapped, Merge, Replica, Target};
use crate::words::{counted, grouped};

pub fn page(target: Target, mapped: &Mapped, proof: &Report, clock_rate: Option<f64>) -> Page {
    let cells: Vec<String> = mapped.cells.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    let mut rows = vec![
        row!["LUTs", grouped(mapped.luts), format!("cells: {}", cells.join(", "))],
        row!["flip-flops", grouped(mapped.flip_flops)],
        row!["depth", mapped.depth(), "LUTs on the longest path"],
    ];
    rows.extend(
        clock_rate.map(|rate| row!["clock", format!("{rate:.1}"), format!("MHz between flip-flops, on an {DEVICE}")]),
    );
    rows.push(row![
        "function",
        proof.verdict,
        if proof.verdict == Verdict::Pass { "the mapped netlist is proved" } else { "" }
    ]);
    rows.extend(mapped.replicas.iter().flatten().map(|Replica { instance, is_distinct, luts, flip_flops }| {
        match is_distinct {
            true => {
                row![instance, "distinct", format!("{}, {}", counted(*luts, "LUT"), counted(*flip_flops, "flip-flop"))]
            }
            false => row![instance, "merged", "synthesis dissolved this replica"],
        }
    }));
    rows.extend(
        mapped.replicas.is_none().then(|| row!["replicas", "unchecked", "`votersmith audit` looks for merged ones"]),
    );
    let checked = check::page(proof, &mapped.imported.netlist);
    let details = if proof.verdict == Verdict::Pass { "" } else { &checked.text };
    let json = json!({
        "name": proof.name,
        "target": word_for(target),
        "luts": mapped.luts,
        "flip_flops": mapped.flip_flops,
        "redundancy_intact": mapped.is_redundancy_intact(),
        "depth": mapped.depth(),
        "max_frequency_mhz": clock_rate,
        "verdict": proof.verdict,
        "counterexample": checked.json["counterexample"],
        "cells": mapped.cells,
        "replicas": mapped.replicas,
    });
    Page { text: format!("{} on {}\n{}{details}", proof.name, word_for(target), columns(&rows, "  ", "<><")), json }
}

pub fn audit(top: &str, target: Target, language: Hdl, merges: &[Merge]) -> Page {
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
