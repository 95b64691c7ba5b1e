//! The blocks of a voter's diagram: the path of the data, and below it the stages that keep records.

use serde_json::{Value, json};

use crate::numbers::counted;
use crate::spec::{Protect, Spec, word_for};

const LEFT: usize = 130;
const SPAN: usize = 460;
const GAP: usize = 20;

pub fn values(spec: &Spec) -> Value {
    let rule = spec.threshold.map_or(word_for(spec.vote), |need| format!("{need} of {}", spec.inputs));
    let path = [
        spec.has_control().then(|| ("Switch", format!("{} of {}", spec.inputs, spec.channels()))),
        spec.sync.map(|cycles| ("Sync", counted(cycles, "cycle"))),
        spec.stream.map(|cycles| ("Stream", counted(cycles, "cycle"))),
        Some(("Vote", rule)),
        (!spec.flags.is_empty() || spec.judges_votes()).then(|| ("Detect", "error flags".into())),
        spec.registered.then(|| ("Register", "1 cycle".into())),
    ];
    let records = [
        spec.monitor.map(|monitor| ("Monitor", format!("{} in a row", monitor.permanent))),
        spec.adaptive.map(|bits| ("Weights", counted(bits as u64, "bit"))),
        spec.counters.map(|bits| ("Counters", counted(bits as u64, "bit"))),
        spec.restarts.map(|limit| ("Restart", format!("up to {limit}"))),
        spec.retry.map(|retry| ("Retry", format!("limit {}", retry.limit))),
    ];
    let (path, records): (Vec<_>, Vec<_>) =
        (path.into_iter().flatten().collect(), records.into_iter().flatten().collect());
    let middle_of = |name: &str| {
        path.iter().position(|block| block.0 == name).map(|index| left_of(index, path.len()) + width_of(path.len()) / 2)
    };
    let protection = match spec.protect {
        Protect::None => None,
        Protect::Dual => Some("two copies, compared on check_o"),
        Protect::Standby => Some("two copies compared, and a third standing by"),
        Protect::Triple => Some("three copies, each with its own outputs"),
    };
    json!({
        "channels": counted(spec.channels() as u64, "channel"), "width": counted(spec.width as u64, "bit"), "protection": protection,
        "path": placed(&path), "records": placed(&records), "from": middle_of("Detect").or(middle_of("Switch")),
        "to": spec.monitor.and(middle_of("Switch")).or(spec.adaptive.and(middle_of("Vote"))),
        "height": if records.is_empty() { 110 } else { 200 },
    })
}

fn width_of(blocks: usize) -> usize {
    (SPAN + GAP) / blocks - GAP
}

fn left_of(index: usize, blocks: usize) -> usize {
    LEFT + index * (width_of(blocks) + GAP)
}

fn placed(blocks: &[(&str, String)]) -> Vec<Value> {
    let block = |(index, (name, detail)): (usize, &(&str, String))| {
        let (x, width) = (left_of(index, blocks.len()), width_of(blocks.len()));
        json!({"name": name, "detail": detail, "x": x, "width": width, "middle": x + width / 2})
    };
    blocks.iter().enumerate().map(block).collect()
}
