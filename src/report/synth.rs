//! The `synth` report.

use serde_json::json;

use super::{Block, Page, check, row};
use crate::check::{Report, Verdict};
use crate::gates::Netlist;
use crate::numbers::{counted, grouped};
use crate::synth::{DEVICE, Mapped, Replica, Target};

/// The proof comes with the netlist that its counterexample runs.
pub fn page(target: Target, mapped: &Mapped, (proof, netlist): (&Report, &Netlist), clock_rate: Option<f64>) -> Page {
    let cells: Vec<String> = mapped.cells.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    let mut rows = vec![
        row!["LUTs", grouped(mapped.luts), format!("cells: {}", cells.join(", "))],
        row!["flip-flops", grouped(mapped.flip_flops)],
        row!["depth", mapped.depth(), "LUTs on the longest path between flip-flops or ports"],
    ];
    rows.extend(
        clock_rate.map(|rate| row!["clock", format!("{rate:.1}"), format!("MHz between flip-flops, on an {DEVICE}")]),
    );
    rows.push(row![
        "function",
        proof.verdict,
        if proof.verdict == Verdict::Pass { "the netlist is proved to do what its source does" } else { "" }
    ]);
    rows.extend(mapped.replicas.iter().flatten().map(|Replica { instance, is_distinct, luts, flip_flops }| {
        match is_distinct {
            true => {
                row![instance, "distinct", format!("{}, {}", counted(*luts, "LUT"), counted(*flip_flops, "flip-flop"))]
            }
            false => row![instance, "merged", "synthesis merged this copy with the others"],
        }
    }));
    rows.extend(
        mapped
            .replicas
            .is_none()
            .then(|| row!["redundant copies", "unchecked", "`votersmith audit` finds those that synthesis merges"]),
    );
    let checked = check::page(proof, netlist);
    let details = if proof.verdict == Verdict::Pass {
        Vec::new()
    } else {
        [vec![Block::heading(checked.title())], checked.blocks.clone()].concat()
    };
    let json = json!({
        "name": proof.name,
        "target": target.name(),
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
    let table = Block::table(row!["Measure", "Value", "Remark"], rows, "<><");
    Page::of(&format!("{} on {}", proof.name, target.name()), [vec![table], details].concat(), json)
}
