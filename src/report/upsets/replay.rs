//! The run behind one finding.

use std::path::Path;

use serde_json::json;

use super::text::some_of;
use crate::design::comparison::Trial;
use crate::report::Page;
use crate::sim::value::hex;
use crate::upsets::Replay;
use crate::upsets::analysis::{Class, LONG_STAY};
use crate::words::grouped;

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
    Page {
        text: format!("  replay: {name} flips at {struck} ns, and {ending}\n"),
        json: json!({"replay": {
            "name": name, "class": replay.class, "upset_ns": struck, "end_ns": ended, "outputs": outputs, "stored": stored,
        }}),
    }
}

pub fn testbench(path: &Path, trial: Option<&Trial>) -> Page {
    let shows_it = trial.map(|trial| trial.message.starts_with("FAIL"));
    let result = match trial {
        Some(Trial { simulator, message }) if shows_it == Some(true) => {
            format!("shows it on your source; {simulator} says {message}")
        }
        Some(Trial { simulator, message }) => {
            format!("is written, but does not show it as it stands; {simulator} says {message}")
        }
        None => "is written; no simulator is installed to try it".into(),
    };
    Page {
        text: format!("  {} {result}\n", path.display()),
        json: json!({"testbench": {"file": path.to_string_lossy(), "shows_it": shows_it, "message": trial.map(|trial| &trial.message)}}),
    }
}
