//! The reports of `reliability modules`, `series` and `standby`.

use super::Page;
use super::sheet::{Sheet, chance, hours, number, probability, rate};
use crate::numbers::counted;
use crate::plan::INDEPENDENT;
use crate::reliability::{Chance, blocks};

pub fn modules(modules: &[Chance], need: usize) -> Page {
    let (mut sheet, group) = (Sheet::default(), Chance::at_least(need, modules));
    let best = modules.iter().copied().min_by(|a, b| a.hazard().total_cmp(&b.hazard())).unwrap_or(Chance::CERTAIN);
    let bits: Vec<Chance> = modules.iter().map(|&module| blocks::bit_is_right(module)).collect();
    sheet.chance("reliability", "reliability", Ok(group));
    sheet.add("unreliability", "unreliability", group.bad(), probability(group.bad()));
    sheet.chance("bit_reliability", "chance that one bit is right", Ok(Chance::at_least(need, &bits)));
    sheet.chance("simplex_bit_reliability", "  from the best module alone", Ok(blocks::bit_is_right(best)));
    let needed = (group.hazard() < best.hazard()).then(|| Chance::surviving(best.hazard() - group.hazard()));
    sheet.chance(
        "break_even_voter",
        "voter reliability needed to match it",
        needed.ok_or("even a perfect voter does no better"),
    );
    let [voter, module] = blocks::break_even(modules.len(), need);
    sheet.add(
        "minimum_voter",
        "  the least that any equal modules need",
        voter,
        format!("{}, with modules of {module:.4}", number(voter)),
    );
    sheet.set("minimum_voter_at", module);
    sheet.basis.input("reliability of each module", listed(modules));
    sheet.basis.assume([
        "Modules fail independently, and the voter never fails.",
        "Where one bit is judged, a failed module sticks at 0 or at 1 with equal chance.",
    ]);
    sheet.page(&format!("The system needs {need} of {}", counted(modules.len() as u64, "module")))
}

pub fn series(parts: &[Chance]) -> Page {
    let (mut sheet, series) = (Sheet::default(), blocks::series(parts));
    let best = (0..parts.len())
        .min_by(|&a, &b| series.one_part[a].hazard().total_cmp(&series.one_part[b].hazard()))
        .unwrap_or(0);
    sheet.chance("reliability", "reliability without redundancy", Ok(series.plain));
    sheet.add(
        "best_part",
        &format!("with part {} duplicated, which helps most", best + 1),
        best + 1,
        chance(series.one_part[best]),
    );
    sheet.set("one_part_duplicated", series.one_part.iter().map(|chance| chance.good()).collect::<Vec<f64>>());
    sheet.chance("whole_duplicated", "with the whole chain duplicated", Ok(series.whole));
    sheet.chance("every_part_duplicated", "with every part duplicated", Ok(series.every_part));
    sheet.basis.input("reliability of each part", listed(parts));
    sheet
        .basis
        .assume(["Parts fail independently. Of two copies either is enough, and switching between them never fails."]);
    sheet.page(&format!("{} in series", counted(parts.len() as u64, "part")))
}

pub fn standby(module_rate: f64, switch_rate: f64, time: f64) -> Page {
    let (mut sheet, [to_the_end, to_the_changeover]) =
        (Sheet::default(), blocks::standby(module_rate, switch_rate, time));
    sheet.chance("reliability", "if the switch must last to the end", Ok(to_the_end));
    sheet.set("unreliability", to_the_end.bad());
    sheet.chance("reliability_to_changeover", "if it must last only to the changeover", Ok(to_the_changeover));
    sheet.set("unreliability_to_changeover", to_the_changeover.bad());
    sheet.chance("reliability_perfect_switch", "with a perfect switch", Ok(blocks::standby(module_rate, 0.0, time)[0]));
    sheet.basis.input("mission time", hours(time));
    sheet.basis.input("failure rate of the working module", rate(module_rate));
    sheet.basis.input("failure rate of the switch", rate(switch_rate));
    sheet.basis.assume([INDEPENDENT, "The spare does not fail while it waits, and nothing is repaired."]);
    sheet.page("Reliability of a module with a cold spare")
}

fn listed(chances: &[Chance]) -> String {
    let shown = if chances.iter().all(|each| *each == chances[0]) { &chances[..1] } else { chances };
    shown.iter().map(|&each| chance(each)).collect::<Vec<String>>().join(", ")
}
