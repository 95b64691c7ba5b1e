//! Results as text for people and as JSON for programs. JSON keys are only ever added.

pub mod audit;
pub mod blocks;
pub mod check;
pub mod comparison;
pub mod cost;
pub mod curves;
pub mod doctor;
pub mod faults;
pub mod fit;
pub mod harden;
pub mod html;
pub mod junit;
pub mod plan;
pub mod reliability;
pub mod run;
mod sheet;
pub mod synth;
pub mod table;
pub mod tuning;
pub mod upsets;

use serde::Serialize;
use serde_json::{Value, json};

/// One result in both forms.
pub struct Page {
    pub text: String,
    pub json: Value,
}

impl Page {
    pub fn and(self, more: Self) -> Self {
        Self { text: self.text + &more.text, json: merged(self.json, more.json) }
    }
}

/// Of many channels, only the first and the last are listed.
fn is_listed(channel: usize, channels: usize) -> bool {
    const MOST_LISTED: usize = 9;
    channels <= MOST_LISTED || channel == 0 || channel + 1 == channels
}

/// A JSON object that starts with `name` and goes on with the fields of `rest`.
pub fn named(name: &str, rest: impl Serialize) -> Value {
    merged(json!({"name": name}), rest)
}

pub fn merged(mut object: Value, rest: impl Serialize) -> Value {
    if let (Some(object), Value::Object(rest)) = (object.as_object_mut(), json!(rest)) {
        object.extend(rest);
    }
    object
}

/// Lines of aligned cells. `align` has a `<` or `>` for each column; further columns go left.
pub fn columns(rows: &[Vec<String>], indent: &str, align: &str) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| match align.as_bytes().get(column) {
                Some(b'>') => format!("{cell:>width$}"),
                _ => format!("{cell:width$}"),
            });
        format!("{indent}{}\n", cells.collect::<Vec<String>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// A row of cells of any printable kinds.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
