//! The `reliability` report.

use super::Page;
use super::sheet::{Sheet, chance, hours, number, probability};
use crate::error::Result;
use crate::plan::{Described, Estimate};
use crate::reliability::{Chance, Model, System};
use crate::words::counted;

#[derive(Clone, Copy)]
pub struct Question {
    pub time: Option<f64>,
    pub goal: Option<Chance>,
    pub simulated: Option<Estimate>,
}

pub fn page(name: &str, Described { model, assumptions }: &Described, question: Question) -> Result<Page> {
    let (mut sheet, mut system) = (Sheet::default(), System::new(*model));
    sheet.set("name", name);
    if let Some(time) = question.time {
        let (reliability, alone) = (system.reliability(time)?, Chance::surviving(model.rate * time));
        sheet.hours("time", "mission", Ok(time));
        sheet.chance("reliability", "reliability", Ok(reliability));
        let text = format!("{}; of one module {}", probability(reliability.bad()), probability(alone.bad()));
        sheet.add("unreliability", "unreliability", reliability.bad(), text);
        let safety = system.safety(time)?;
        if safety.bad() > 0.0 {
            sheet.chance("safety", "safety", Ok(safety))
        } else {
            sheet.set("safety", safety.good())
        }
    }
    if let Some(estimate @ Estimate { histories, reliability, interval: [low, high] }) = question.simulated {
        let text = format!(
            "{reliability:.4}, and between {low:.4} and {high:.4} with 95% confidence, from {histories} histories"
        );
        sheet.add("simulated", "in the gates", estimate, text);
    }
    if let Some(goal) = question.goal {
        sheet.hours("mission_time", &format!("above {} for", chance(goal)), system.mission_time(goal)?);
    }
    sheet.hours("mttf", "mean time to failure", system.mttf()?);
    sheet.hours("crossover", "crossover with one module", system.crossover()?);
    let availability = model.availability();
    sheet.chance("availability", "availability", availability);
    sheet.set("unavailability", availability.ok().map(Chance::bad));
    let at_time = question.time.map(|time| model.availability_at(time)).transpose()?;
    let others = [
        ("availability_at_time", "  at the mission's end", at_time),
        ("decoupled_availability", "  by the decoupled shortcut", Some(model.decoupled_availability()?)),
    ];
    for (key, label, value) in others {
        if let Some(Ok(value)) = value { sheet.chance(key, label, Ok(value)) } else { sheet.set(key, ()) }
    }
    if model.voter_rate > 0.0 {
        sheet.note(&format!("a voter fails once in {}", hours(model.voter_rate.recip())));
    }
    assumptions.iter().for_each(|assumption| sheet.note(&format!("assumes: {assumption}")));
    sheet.set("model", model);
    sheet.set("assumptions", assumptions);
    Ok(sheet.page(&format!("{name}: {}, each failing at {} an hour", structure(model), number(model.rate))))
}

fn structure(model: &Model) -> String {
    let spares =
        if model.spares > 0 { format!(" and {}", counted(model.spares as u64, "spare")) } else { String::new() };
    let stages = if model.stages > 1 { format!(" in {} stages", model.stages) } else { String::new() };
    format!("needs {} of {}{spares}{stages}", model.need, counted(model.inputs as u64, "module"))
}
