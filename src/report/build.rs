//! The `build` report.

use serde_json::{Value, json};

use super::{Page, columns, merged, row};
use crate::check::{Report, Verdict};
use crate::harden::Hardened;
use crate::jobs::build::Paths;
use crate::numbers::grouped;
use crate::voter_circuit::Circuit;

#[derive(Default)]
pub struct Listing {
    is_check: bool,
    voters: Vec<Vec<String>>,
    designs: Vec<Vec<String>>,
    /// The whole report of each that did not pass.
    details: String,
    objects: Vec<Value>,
}

impl Listing {
    pub fn new(is_check: bool) -> Self {
        Self { is_check, ..Self::default() }
    }

    pub fn add_voter(&mut self, circuit: &Circuit, proof: &Report, paths: Paths) {
        let (page, cost) = (super::check::page(proof, &circuit.netlist), circuit.cost());
        let state = self.add(Page { json: merged(page.json, &cost), ..page }, proof.verdict, paths);
        self.voters.push(row![proof.name, proof.verdict, proof.method, grouped(cost.gates), cost.flip_flops, state]);
    }

    pub fn add_design(&mut self, hardened: &Hardened, paths: Paths) {
        let (facts, page) =
            (&hardened.facts, super::harden::page(hardened, if self.is_check { &[] } else { &paths.all }));
        let [flip_flops, voters] = [facts.flip_flops, facts.voters].map(|count| grouped(count as u64));
        let state = self.add(page, hardened.verdict(), paths);
        self.designs.push(row![facts.name, hardened.verdict(), flip_flops, voters, state]);
    }

    /// Returns what became of the files.
    fn add(&mut self, page: Page, verdict: Verdict, Paths { all, stale }: Paths) -> &'static str {
        self.details.extend((verdict != Verdict::Pass).then(|| format!("\n{}", page.text)));
        self.objects.push(merged(
            page.json,
            json!({"files": all, "stale": if self.is_check { stale.as_slice() } else { &[] }}),
        ));
        match verdict {
            Verdict::Fail => "not written",
            _ if stale.is_empty() => "up to date",
            _ if self.is_check => "stale",
            Verdict::Inconclusive => "written, marked as not proved",
            Verdict::Pass => "written",
        }
    }

    pub fn text(self) -> String {
        let tables = [
            (row!["voter", "verdict", "method", "gates", "flip-flops", "files"], self.voters, "<<<>><"),
            (row!["design", "verdict", "flip-flops per copy", "voters", "files"], self.designs, "<<>><"),
        ];
        let filled = tables.into_iter().filter(|table| !table.1.is_empty());
        filled
            .map(|(head, rows, align)| columns(&[vec![head], rows].concat(), "", align))
            .collect::<Vec<String>>()
            .join("\n")
            + &self.details
    }

    pub fn json_lines(self) -> String {
        self.objects.iter().map(|object| format!("{object}\n")).collect()
    }
}
