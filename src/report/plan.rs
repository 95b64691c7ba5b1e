//! The `plan` report.

use serde_json::{Value, json};

use super::reliability::list_module_inputs;
use super::sheet::{Basis, chance, hours, longest_period, probability};
use super::{Page, columns, row};
use crate::numbers::grouped;
use crate::plan::{Design, INDEPENDENT, Mission, Plan};
use crate::reliability::Model;
use crate::spec::{Protect, word_for};

const MOST_DESIGNS: usize = 5;
const MOST_SCRUBBED: usize = 3;

pub fn page(mission: &Mission, Plan { plain, meeting, most_reliable, with_scrubbing }: &Plan) -> Page {
    let is_plain_best = meeting.first().unwrap_or(most_reliable).spec.is_none();
    let listed = &meeting[..meeting.len().min(if is_plain_best { 1 } else { MOST_DESIGNS })];
    let scrubbed = &with_scrubbing[..with_scrubbing.len().min(MOST_SCRUBBED)];
    let finding = match (meeting.is_empty(), is_plain_best) {
        (false, true) => "One plain module meets it, so no voter is needed.",
        (false, false) => "These are the cheapest designs that meet it:",
        (true, true) => "No design meets it, and one plain module comes nearest:",
        (true, false) => "No design meets it. This one comes nearest:",
    };
    let shown = if listed.is_empty() { std::slice::from_ref(most_reliable) } else { listed };
    let mut text =
        format!("The goal is a reliability of {} for {}. {finding}\n", chance(mission.goal), hours(mission.time));
    text += &table(shown, "unreliability", |design| probability(design.reliability.bad()));
    if !is_plain_best {
        let (gates, fails) = (grouped(plain.gates), probability(plain.reliability.bad()));
        text += &format!("  One plain module has {gates} gates and an unreliability of {fails}.\n");
    }
    if !scrubbed.is_empty() {
        let instead = if mission.wishes.repair_rate.is_some() { " in place of --repair-rate" } else { "" };
        text += &format!("With scrubbing (--scrub{instead}), these designs would meet it:\n");
        text += &table(scrubbed, "longest scrub period", |design| {
            design.model.scrub.map(longest_period).unwrap_or_default()
        });
    }
    let objects = |designs: &[Design]| designs.iter().map(object).collect::<Vec<Value>>();
    let json = json!({
        "goal": mission.goal.good(), "time": mission.time, "goal_met": !meeting.is_empty(), "simplex_is_best": is_plain_best,
        "designs": objects(listed), "simplex": object(plain), "most_reliable": object(most_reliable),
        "with_scrubbing": objects(scrubbed), "rate": mission.rate.per_hour,
    });
    Page::new(text, json).and(basis(mission, &[shown, scrubbed].concat()).page())
}

fn table(designs: &[Design], heading: &str, figure: impl Fn(&Design) -> String) -> String {
    let line = |design: &Design| {
        row![
            grouped(design.gates),
            figure(design),
            design.model.stages,
            command(design).unwrap_or_else(|| "no voter".into())
        ]
    };
    let head = row!["gates", heading, "stages", "voter of each stage"];
    columns(&std::iter::once(head).chain(designs.iter().map(line)).collect::<Vec<_>>(), "  ", "><><")
}

fn basis(Mission { rate, module_gates, width, wishes, .. }: &Mission, shown: &[Design]) -> Basis {
    let mut basis = Basis::default();
    let model = Model {
        scrub: wishes.scrub,
        repair_rate: wishes.repair_rate.unwrap_or(0.0),
        coverage: wishes.coverage.unwrap_or(1.0),
        dormancy: wishes.dormancy.unwrap_or(1.0),
        ..Model::majority(1, rate.per_hour)
    };
    list_module_inputs(&mut basis, rate, &model, true);
    basis.input("gates in one module", grouped(*module_gates));
    basis.input("bits voted after each stage", width);
    basis.assume([INDEPENDENT]);
    basis.assume(shown.iter().flat_map(|design| &design.assumptions));
    basis
}

fn command(design: &Design) -> Option<String> {
    design.spec.as_ref().map(|spec| format!("votersmith build {}", spec.to_flags().trim_start_matches("--name voter ")))
}

fn object(design: &Design) -> Value {
    json!({
        "inputs": design.model.inputs, "spares": design.model.spares, "need": design.model.need, "stages": design.model.stages,
        "protect": word_for(design.spec.as_ref().map_or(Protect::None, |spec| spec.protect)), "gates": design.gates,
        "voter_rate": design.model.voter_rate, "reliability": design.reliability.good(), "unreliability": design.reliability.bad(),
        "command": command(design), "scrub": design.model.scrub,
    })
}
