//! The `cost` report.

use serde_json::json;

use super::{Block, Page, named, row};
use crate::cost::{Cost, GATES_A_FLIP_FLOP};
use crate::numbers::grouped;

pub fn page(name: &str, cost: &Cost, module_gates: Option<u64>) -> Page {
    let kinds: Vec<String> = cost.by_kind.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    let mut rows = vec![
        row!["gates", grouped(cost.gates), kinds.join(", ")],
        row![
            "two-input gates",
            grouped(cost.gates_two_input),
            "the same logic in gates of two inputs, without its inverters"
        ],
        row!["flip-flops", grouped(cost.flip_flops), format!("each counts as {GATES_A_FLIP_FLOP} gates below")],
        row!["depth", cost.depth, "gates on the longest path"],
        row![
            "√g",
            format!("{:.2}", cost.sqrt_g),
            format!("the square root of its {} gates; a failure rate grows roughly with this", grouped(cost.g()))
        ],
        row![
            "smallest useful module",
            grouped(cost.min_module_gates),
            "gates: a module of this size fails ten times as often as the voter"
        ],
    ];
    let mut json = named(name, cost);
    let mut warning = None;
    if let Some(gates) = module_gates {
        let share = cost.relative_failure_rate(gates);
        rows.push(row![
            "failure rate",
            format!("{share:.3}"),
            format!("times that of a module of {} gates", grouped(gates))
        ]);
        let too_small = gates < cost.min_module_gates;
        if too_small {
            warning = Some(format!(
                "warning: a module of {} gates is too small to be worth voting on. The voter's own failures \
                 undo much of the gain.\n  Vote on a larger block, or triplicate the voter with --protect triple.",
                grouped(gates)
            ));
        }
        json["module_gates"] = json!(gates);
        json["relative_failure_rate"] = json!(share);
        json["module_too_small"] = json!(too_small);
    }
    let table = Block::table(row!["Measure", "Value", "Meaning"], rows, "<><");
    Page::of(name, std::iter::once(table).chain(warning.map(Block::sentence)).collect(), json)
}
