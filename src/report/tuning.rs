//! The reports of `reliability monitor` and `reliability retry`, which advise on voter options.

use serde_json::json;

use super::sheet::{Sheet, chance, hours, number, rate};
use super::{Page, columns, row};
use crate::error::Result;
use crate::plan::INDEPENDENT;
use crate::reliability::Chance;
use crate::reliability::intermittent::Monitor;
use crate::reliability::retry::{Advice, Policy, Task};
use crate::spec::Spec;

pub fn monitor(monitor: &Monitor, period: f64, goal: Chance) -> Page {
    let (mut sheet, votes, fixed) = (Sheet::default(), (monitor.window / period).round(), monitor.fixed_clears());
    let too_large = |_| "the chain is too large for this limit and time";
    sheet.chance("reliability", "reliability, with our windows of fixed length", Ok(fixed));
    sheet.set("unreliability", fixed.bad());
    sheet.chance(
        "reliability_shared_clears",
        "  if all counts were cleared at random times",
        monitor.shared_clears().map_err(too_large),
    );
    sheet.chance(
        "reliability_own_clears",
        "  if each count were cleared on its own",
        monitor.own_clears().map_err(too_large),
    );
    let (limit, window) = (monitor.lowest_limit(goal), monitor.longest_window(goal, period, Spec::MOST_COUNT));
    let advice = |flags: Option<String>| flags.unwrap_or_else(|| "none reaches it".into());
    let label = format!("strictest limit that reaches {}", chance(goal));
    sheet.add(
        "lowest_intermittent",
        &label,
        limit,
        advice(limit.map(|limit| format!("--intermittent {limit} --window {votes}"))),
    );
    sheet.add(
        "longest_window",
        "  or, with this limit, the longest window",
        window,
        advice(window.map(|votes| format!("--intermittent {} --window {votes}", monitor.limit))),
    );
    sheet.note("Both settings retire a truly faulty module as early as the goal allows.");
    // Each fault is followed by another in the next vote with this chance.
    let in_a_row = monitor.intermittent_rate * monitor.time * -(-monitor.intermittent_rate * period).exp_m1();
    sheet.note(&format!(
        "Errors in a row are not counted here. A good module errs twice in a row {} times per mission, so check --permanent too.",
        number(in_a_row)
    ));
    sheet.basis.input("mission time", hours(monitor.time));
    sheet.basis.input("time between votes", hours(period));
    sheet.basis.input("intermittent faults of one module", rate(monitor.intermittent_rate));
    sheet.basis.input("permanent faults of one module", rate(monitor.permanent_rate));
    sheet.basis.assume([
        INDEPENDENT,
        "Each intermittent fault spoils one vote, a retired module stays out, and the voter never fails.",
    ]);
    sheet.page(&format!(
        "The system needs {} of {} modules, with --intermittent {} --window {votes}",
        monitor.need, monitor.modules, monitor.limit
    ))
}

pub fn retry(task: &Task, votes: Option<u64>, period: f64, (tasks, seed): (u64, u64)) -> Result<Page> {
    let (mut sheet, best_votes) = (Sheet::default(), task.best_votes());
    let votes = votes.unwrap_or(best_votes);
    let attempt = task.attempt(votes)?;
    let (Advice { backoff, success, retry_cost, adaptive_retries, fixed_retries }, permanent) =
        (attempt.advice(), attempt.permanent_faults());
    sheet.add("votes", "votes in a task", votes, format!("{votes}; the best number is {best_votes}"));
    sheet.set("best_votes", best_votes);
    sheet.add("failure_probability", "chance that a first run fails", attempt.failure[0], number(attempt.failure[0]));
    let belief = format!("0: {:.3}, 1: {:.3}, more: {:.3}", permanent[0], permanent[1], permanent[2] + permanent[3]);
    sheet.add("permanent_faults", "permanent faults present if it does", permanent, belief);
    sheet.hours("reconfiguration_cost", "time to finish by reconfiguring", Ok(attempt.replacement_cost()));
    sheet.hours("retry_cost", "  if one retry comes first", Ok(retry_cost));
    sheet.add("retry_success", "chance that this retry succeeds", success, number(success));
    sheet.add("best_backoff", "best wait before it", backoff, hours(backoff));
    sheet.add(
        "retries",
        "retries that are worth making",
        fixed_retries,
        format!("{fixed_retries} if fixed in advance, or {adaptive_retries} if decided anew after each failure"),
    );
    sheet.set("adaptive_retries", adaptive_retries);
    let cycles = if fixed_retries > 0 { (backoff / period).round() as u64 } else { 0 };
    let (limit, counted_cycles) = (fixed_retries + 1, cycles.min(Spec::MOST_COUNT));
    sheet.add(
        "recommended",
        "recommended",
        json!({"retry": limit, "backoff": counted_cycles}),
        format!("--retry {limit} --backoff {counted_cycles}"),
    );
    if cycles > counted_cycles {
        sheet
            .note("The best wait is longer than --backoff can count at this --period; add the rest outside the voter.");
    }
    let rules = [
        ("recommended", Policy::Fixed { retries: fixed_retries, backoff }),
        ("adaptive", Policy::Adaptive),
        ("reconfigure", Policy::Fixed { retries: 0, backoff: 0.0 }),
    ];
    let (mut rows, mut overheads) =
        (vec![row!["simulated overhead", "each task starts sound", "faults carry over"]], json!({}));
    let mut carried_over = Vec::new();
    for (name, policy) in rules {
        let runs = [false, true].map(|carry_over| attempt.simulate(policy, carry_over, tasks, seed));
        let [fresh, worn] = runs.map(|run| format!("{:.3}% ± {:.3}", 100.0 * run.mean, 100.0 * run.standard_error));
        rows.push(row![format!("  {name}"), fresh, worn]);
        carried_over.push(runs[1].mean);
        overheads[name] = json!({"fresh": runs[0], "carry_over": runs[1]});
    }
    sheet.set("overhead", overheads);
    columns(&rows, "", "").lines().for_each(|line| sheet.note(line));
    let loses = carried_over[2] < carried_over[0];
    sheet.set("retrying_loses_with_carry_over", loses);
    if loses {
        sheet.note("Retrying keeps faulty modules. If yours stay in use for the next task, take --retry 1, which never retries.");
    }
    let times = [
        ("time for a task without faults", task.length),
        ("time for one vote", task.vote_time),
        ("time to reconfigure", task.reconfiguration),
        ("mean length of a transient fault", task.transient_time),
        ("clock period", period),
    ];
    times.iter().for_each(|(label, time)| sheet.basis.input(label, hours(*time)));
    sheet.basis.input("transient faults of one module", rate(task.transient_rate));
    sheet.basis.input("permanent faults of one module", rate(task.permanent_rate));
    sheet.basis.input("simulated tasks", format!("{tasks}, from seed {seed}"));
    sheet
        .basis
        .assume([INDEPENDENT, "There are three modules, the voter never fails, and a failed vote restarts the task."]);
    Ok(sheet.page("Whether to retry or to reconfigure, by a reconstruction of Shin and Kim's model"))
}
