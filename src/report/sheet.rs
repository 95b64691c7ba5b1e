//! Figures with labels, put into text and JSON together. Text rounds them, and JSON does not.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Page, columns, row};
use crate::reliability::units::YEAR;
use crate::reliability::{Chance, Defined};

/// Smaller probabilities lose their digits.
const SMALLEST: f64 = 1e-280;

#[derive(Default)]
pub struct Sheet {
    rows: Vec<Vec<String>>,
    json: Map<String, Value>,
    notes: String,
}

impl Sheet {
    /// In JSON only.
    pub fn set(&mut self, key: &str, value: impl Serialize) {
        self.json.insert(key.into(), json!(value));
    }

    pub fn add(&mut self, key: &str, label: &str, value: impl Serialize, text: String) {
        self.set(key, value);
        self.rows.push(row![label, text]);
    }

    pub fn chance(&mut self, key: &str, label: &str, value: Defined<Chance>) {
        self.add(key, label, value.ok().map(Chance::good), value.map_or_else(none, chance));
    }

    pub fn hours(&mut self, key: &str, label: &str, value: Defined<f64>) {
        self.add(key, label, value.ok(), value.map_or_else(none, hours));
    }

    pub fn note(&mut self, text: &str) {
        self.notes += &format!("  {text}\n");
    }

    pub fn page(self, title: &str) -> Page {
        Page { text: format!("{title}\n{}{}", columns(&self.rows, "  ", ""), self.notes), json: self.json.into() }
    }
}

fn none(reason: &str) -> String {
    format!("none: {reason}")
}

/// Six significant digits at most.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e9).contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") }
}

pub fn probability(value: f64) -> String {
    if value < SMALLEST { format!("below {SMALLEST:e}") } else { number(value) }
}

/// Never rounds up to 1.
pub fn chance(value: Chance) -> String {
    match value.bad() {
        bad if bad < SMALLEST => format!("above 1 - {SMALLEST:e}"),
        bad if bad < 1e-8 => format!("1 - {}", number(bad)),
        bad if bad < 1e-2 => {
            format!("{:.*}", 4 + (-bad.log10()).floor() as usize, value.good()).trim_end_matches('0').into()
        }
        _ => probability(value.good()),
    }
}

pub fn hours(value: f64) -> String {
    let other = [(2.0 * YEAR..f64::INFINITY, YEAR, "years"), (f64::MIN_POSITIVE..0.1, 1.0 / 3600.0, "s")];
    let other = other.into_iter().find(|unit| unit.0.contains(&value));
    format!(
        "{} h{}",
        number(value),
        other.map_or(String::new(), |(_, size, name)| format!(" ({} {name})", number(value / size)))
    )
}
