//! The `reliability` report.

use super::Page;
use super::sheet::{Basis, Sheet, chance, hours, longest_period, number, probability, rate};
use crate::error::Result;
use crate::numbers::{counted, grouped};
use crate::plan::{Described, Estimate, Origin, Rate};
use crate::reliability::{Chance, Model, System};

#[derive(Clone, Copy)]
pub struct Question {
    pub time: Option<f64>,
    pub goal: Option<Chance>,
    pub simulated: Option<Estimate>,
}

pub fn page(name: &str, described: &Described, question: Question) -> Result<Page> {
    let model = &described.model;
    let (mut sheet, mut system) = (Sheet::default(), System::new(*model));
    let mut scrubbing = Vec::new();
    sheet.set("name", name);
    if let Some(time) = question.time {
        let (reliability, alone) = (system.reliability(time)?, Chance::surviving(model.rate * time));
        sheet.set("time", time);
        sheet.basis.input("mission time", hours(time));
        sheet.chance("reliability", "reliability", Ok(reliability));
        let text = format!("{}; one module alone has {}", probability(reliability.bad()), probability(alone.bad()));
        sheet.add("unreliability", "unreliability", reliability.bad(), text);
        let safety = system.safety(time)?;
        if safety.bad() > 0.0 {
            sheet.chance("safety", "safety (no undetected failure)", Ok(safety))
        } else {
            sheet.set("safety", safety.good())
        }
    }
    if let Some(estimate @ Estimate { histories, reliability, interval: [low, high] }) = question.simulated {
        let text = format!(
            "{reliability:.4}, and between {low:.4} and {high:.4} with 95% confidence, from {histories} histories"
        );
        sheet.add("simulated", "simulated in the gates", estimate, text);
    }
    if let Some(goal) = question.goal {
        sheet.basis.input("goal", chance(goal));
        sheet.hours("mission_time", "the goal holds for", system.mission_time(goal)?);
        if let Some(time) = question.time.filter(|_| model.scrub.is_none() && model.repair_rate == 0.0) {
            let period = System::longest_scrub_period(*model, time, goal)?;
            let text = period.map_or_else(|reason| format!("none: {reason}"), longest_period);
            sheet.add("longest_scrub_period", "longest scrub period that meets it", period.ok(), text);
            if period.is_ok() {
                scrubbing = described.if_scrubbed.clone();
            }
        }
    }
    sheet.hours("mttf", "mean time to failure", system.mttf()?);
    sheet.hours("crossover", "worse than one module after", system.crossover()?);
    let availability = model.availability();
    sheet.chance("availability", "availability", availability);
    sheet.set("unavailability", availability.ok().map(Chance::bad));
    let at_time = question.time.map(|time| model.availability_at(time)).transpose()?;
    let others = [
        ("availability_at_time", "  at the mission's end", at_time),
        ("decoupled_availability", "  by the textbook's approximation", Some(model.decoupled_availability()?)),
    ];
    for (key, label, value) in others {
        if let Some(Ok(value)) = value { sheet.chance(key, label, Ok(value)) } else { sheet.set(key, ()) }
    }
    list_inputs(&mut sheet.basis, described);
    sheet.basis.assume(&described.assumptions);
    sheet.basis.assume(scrubbing.iter().map(|sentence| format!("For the scrub period: {sentence}")));
    sheet.set("model", model);
    if let Origin::Bits { bits, bit_rate } = described.rate.origin {
        sheet.set("bits", bits);
        sheet.set("bit_rate", bit_rate);
    }
    Ok(sheet.page(&format!("{name}: the system {}", structure(model))))
}

fn list_inputs(
    basis: &mut Basis,
    Described { model, rate: module_rate, module_gates, voter_gates, upset_rate, .. }: &Described,
) {
    list_module_inputs(basis, module_rate, model, model.spares > 0);
    module_gates.iter().for_each(|&gates| basis.input("gates in one module", grouped(gates)));
    voter_gates.iter().for_each(|&gates| basis.input("gates in one voter", grouped(gates)));
    upset_rate.iter().for_each(|&upsets| basis.input("upset rate of one flip-flop", rate(upsets)));
    basis.input("failure rate of one voter", rate(model.voter_rate));
    basis.input("stages", format!("{}, with {} in each", model.stages, counted(model.voters as u64, "voter")));
}

/// What does not depend on the voter.
pub(super) fn list_module_inputs(basis: &mut Basis, Rate { per_hour, origin }: &Rate, model: &Model, has_spares: bool) {
    basis.input("failure rate of one module", rate(*per_hour));
    match origin {
        Origin::Given => {}
        Origin::Bits { bits, bit_rate } => {
            basis.input("  from its sensitive bits", grouped(*bits));
            basis.input("  and the upset rate of each", format!("{} per day", number(24.0 * bit_rate)));
        }
        Origin::Handbook { factors } => basis.input("  by MIL-HDBK-217B, from", crate::error::shown(factors)),
    }
    if has_spares {
        basis.input(
            "failure rate of a waiting spare",
            format!("{}% of that of a working module", number(100.0 * model.dormancy)),
        );
    }
    match model.scrub {
        Some(period) => basis.input("scrub period", hours(period)),
        None if model.repair_rate > 0.0 => {
            basis.input(
                "repair rate",
                format!("{}, with {}", rate(model.repair_rate), counted(model.crews as u64, "crew")),
            );
        }
        None => basis.input("scrubbing or repair", "none"),
    }
    basis.input("share of failures that are covered", number(model.coverage));
}

fn structure(model: &Model) -> String {
    let spares =
        if model.spares > 0 { format!(" and {}", counted(model.spares as u64, "spare")) } else { String::new() };
    let stages = if model.stages > 1 { format!(" in {} stages", model.stages) } else { String::new() };
    format!("needs {} of {}{spares}{stages}", model.need, counted(model.inputs as u64, "module"))
}
