//! The `sim` report.

use super::{Page, columns, named, row};
use crate::numbers::counted;
use crate::voter_circuit::Run;

pub fn page(name: &str, run: &Run) -> Page {
    let rows: Vec<Vec<String>> = run.events.iter().map(|event| row!["cycle", event.cycle, event.text]).collect();
    let mut text = format!("{name}: {}\n{}", counted(run.cycles, "cycle"), columns(&rows, "  ", "<><"));
    if run.events.is_empty() {
        text += "  No output showed an event.\n";
    }
    if run.events_left_out > 0 {
        text += &format!("  The log leaves out {} of the same kinds.\n", counted(run.events_left_out, "more event"));
    }
    let erring = run.error_cycles.iter().enumerate().filter(|(_, cycles)| **cycles > 0);
    let erring: Vec<String> =
        erring.map(|(channel, &cycles)| format!("channel {channel} in {}", counted(cycles, "cycle"))).collect();
    if !erring.is_empty() {
        text += &format!("  These disagreed with the vote: {}.\n", erring.join(", "));
    }
    Page::new(text, named(name, run))
}
