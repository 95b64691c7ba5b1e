//! The `plan` report.

use serde_json::{Value, json};

use super::sheet::{chance, hours, probability};
use super::{Page, columns, row};
use crate::plan::{Design, Mission, Plan};
use crate::spec::{Protect, word_for};
use crate::words::{counted, grouped};

const MOST_DESIGNS: usize = 5;

pub fn page(mission: &Mission, Plan { plain, meeting, most_reliable }: &Plan) -> Page {
    let is_plain_best = meeting.first().unwrap_or(most_reliable).spec.is_none();
    let listed = &meeting[..meeting.len().min(if is_plain_best { 1 } else { MOST_DESIGNS })];
    let finding = match (meeting.is_empty(), is_plain_best) {
        (false, true) => "one plain module meets it, and is best",
        (false, false) => "the cheapest designs that meet it",
        (true, true) => "nothing reaches it, and one plain module comes nearest",
        (true, false) => "nothing reaches it; this comes nearest",
    };
    let shown = if listed.is_empty() { std::slice::from_ref(most_reliable) } else { listed };
    let line = |design: &Design| {
        let how = command(design).unwrap_or_else(|| "no voter".into());
        row![grouped(design.gates), probability(design.reliability.bad()), design.model.stages, how]
    };
    let rows: Vec<Vec<String>> = [row!["gates", "unreliability", "stages", "voter of each stage"]]
        .into_iter()
        .chain(shown.iter().map(line))
        .collect();
    let mut text =
        format!("{} for {}: {finding}\n{}", chance(mission.goal), hours(mission.time), columns(&rows, "  ", "><><"));
    if !is_plain_best {
        text += &format!(
            "  one plain module: {} gates, unreliability {}\n",
            grouped(plain.gates),
            probability(plain.reliability.bad())
        );
        text += &format!(
            "  assumes: equal stages, each with {} voted (--width); voters fail by √g\n",
            counted(mission.width as u64, "bit")
        );
    }
    if shown.iter().any(|design| design.model.voters == 3) {
        text += "  assumes: whatever reads a triple voter needs only two of its copies\n";
    }
    let json = json!({
        "goal": mission.goal.good(), "time": mission.time, "goal_met": !meeting.is_empty(), "simplex_is_best": is_plain_best,
        "designs": listed.iter().map(object).collect::<Vec<Value>>(), "simplex": object(plain), "most_reliable": object(most_reliable),
    });
    Page { text, json }
}

fn command(design: &Design) -> Option<String> {
    design.spec.as_ref().map(|spec| format!("votersmith build {}", spec.to_flags().trim_start_matches("--name voter ")))
}

fn object(design: &Design) -> Value {
    json!({
        "inputs": design.model.inputs, "spares": design.model.spares, "need": design.model.need, "stages": design.model.stages,
        "protect": word_for(design.spec.as_ref().map_or(Protect::None, |spec| spec.protect)), "gates": design.gates,
        "voter_rate": design.model.voter_rate, "reliability": design.reliability.good(), "unreliability": design.reliability.bad(),
        "command": command(design),
    })
}
