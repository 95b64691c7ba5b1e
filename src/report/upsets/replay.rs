//! The run behind one finding.

use std::path::Path;

use serde_json::json;

use super::text::some_of;
use crate::design::comparison::Trial;
use crate::numbers::grouped;
use crate::report::Page;
use crate::sim::value::hex;
use crate::upsets::Replay;
use crate::upsets::analysis::{Class, LONG_STAY};

pub fn page(replay: &Replay) -> Page {
    let (struck, ended) = (Replay::time_of(replay.run.upset_after) + Replay::UPSET_DELAY_NS, replay.end_ns());
    let wrong = replay.wrong_outputs();
    let values: Vec<String> =
        wrong.iter().map(|(name, good, bad)| format!("{name} is {} and should be {}", hex(bad), hex(good))).collect();
    let stored: Vec<String> = replay.stored.iter().map(|bit| replay.name_of(*bit)).collect();
    let ending = match replay.class {
        Class::Escapes => format!("at {ended} ns {}", values.join("; ")),
        _ => format!("{} edges later the error is still in {}", grouped(LONG_STAY as u64), some_of(&stored)),
    };
    let name = replay.name_of(replay.struck);
    let outputs: Vec<_> =
        wrong.iter().map(|(name, good, bad)| json!({"name": name, "value": hex(bad), "expected": hex(good)})).collect();
    Page::new(
        format!("  replay: {name} flips at {struck} ns, and {ending}\n"),
        json!({"replay": {
            "name": name, "class": replay.class, "upset_ns": struck, "end_ns": ended, "outputs": outputs, "stored": stored,
        }}),
    )
}

/// `trials` are its runs with the upset and without it.
pub fn testbench(path: &Path, trials: Option<(Trial, Trial)>) -> Page {
    let (shows_it, result, trial) = match trials {
        Some((_, calm)) if calm.message != "PASS" => (Some(false), "does not pass even without the upset", Some(calm)),
        Some((upset, _)) if upset.message.starts_with("FAIL") => (Some(true), "shows it on your source", Some(upset)),
        Some((upset, _)) => (Some(false), "does not show it", Some(upset)),
        None => (None, "was not tried, as Icarus Verilog is not installed", None),
    };
    let said = trial.as_ref().map_or(String::new(), |trial| format!("; {} says: {}", trial.simulator, trial.message));
    Page::new(
        format!("  {} {result}{said}\n", path.display()),
        json!({"testbench": {"file": path.to_string_lossy(), "shows_it": shows_it, "message": trial.map(|trial| trial.message)}}),
    )
}
