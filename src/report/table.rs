//! The `table` report.

use serde_json::{Map, Value, json};

use super::{Block, Page, columns};
use crate::sim::value::{binary, hex};
use crate::spec::Spec;
use crate::voter_circuit::TruthTable;

pub fn page(spec: &Spec, table: &TruthTable) -> Page {
    let names = || table.inputs.iter().chain(&table.outputs).cloned();
    let divided = |mut cells: Vec<String>| {
        cells.insert(table.inputs.len(), "|".into());
        cells
    };
    let body = table.rows.iter().map(|row| row.iter().map(|value| binary(value)).collect());
    let body: Vec<Vec<String>> = body.collect();
    let rows: Vec<Vec<String>> = std::iter::once(names().collect()).chain(body.clone()).map(divided).collect();
    let moment = match (spec.registered, spec.has_state()) {
        (true, _) => ", one clock edge after reset",
        (false, true) => ", in the first cycle after reset",
        (false, false) => "",
    };
    let object =
        |row: &Vec<Vec<bool>>| names().zip(row.iter().map(|value| json!(hex(value)))).collect::<Map<String, Value>>();
    let page = Page::new(
        format!("{}{moment} (binary, bit 0 on the right)\n{}", spec.name, columns(&rows, "", "")),
        json!({
            "name": spec.name,
            "inputs": table.inputs,
            "outputs": table.outputs,
            "rows": table.rows.iter().map(object).collect::<Vec<_>>(),
        }),
    );
    Page { blocks: vec![Block::table(names().collect(), body, "")], ..page }
}
