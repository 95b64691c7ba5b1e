//! The `sim` report.

use super::{Page, columns, named, row};
use crate::circuit::Run;
use crate::words::counted;

pub fn page(name: &str, run: &Run) -> Page {
    let rows: Vec<Vec<String>> = run.events.iter().map(|event| row!["cycle", event.cycle, event.text]).collect();
    let mut text = format!("{name}: {}\n{}", counted(run.cycles, "cycle"), columns(&rows, "  ", "<><"));
    if run.events.is_empty() {
        text += "  no events\n";
    }
    if run.events_left_out > 0 {
        text += &format!("  and {} of the same kinds\n", counted(run.events_left_out, "more event"));
    }
    let erring = run.error_cycles.iter().enumerate().filter(|(_, cycles)| **cycles > 0);
    let erring: Vec<String> =
        erring.map(|(channel, &cycles)| format!("channel {channel} in {}", counted(cycles, "cycle"))).collect();
    if !erring.is_empty() {
        text += &format!("  disagreed: {}\n", erring.join(", "));
    }
    Page { text, json: named(name, run) }
}
