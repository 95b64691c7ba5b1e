//! Figures with labels, put into text and JSON together. Text rounds them, and JSON does not.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{Block, Page, row};
use crate::reliability::units::YEAR;
use crate::reliability::{Chance, Defined};

/// Smaller probabilities lose their digits.
const SMALLEST: f64 = 1e-280;

#[derive(Default)]
pub struct Sheet {
    rows: Vec<Vec<String>>,
    json: Map<String, Value>,
    notes: Vec<Block>,
    pub basis: Basis,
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
        self.notes.push(Block::sentence(text));
    }

    pub fn page(self, title: &str) -> Page {
        let results = Block::table(row!["Result", "Value"], self.rows, "");
        Page::of(title, [vec![results], self.notes].concat(), self.json.into()).and(self.basis.page())
    }
}

/// All that a result rests on.
#[derive(Default)]
pub struct Basis {
    inputs: Vec<Vec<String>>,
    assumptions: Vec<String>,
}

impl Basis {
    pub fn input(&mut self, label: &str, value: impl ToString) {
        self.inputs.push(row![label, value]);
    }

    pub fn assume(&mut self, sentences: impl IntoIterator<Item = impl ToString>) {
        for sentence in sentences.into_iter().map(|sentence| sentence.to_string()) {
            if !self.assumptions.contains(&sentence) {
                self.assumptions.push(sentence);
            }
        }
    }

    pub fn page(self) -> Page {
        let json = json!({"assumptions": self.assumptions});
        let (inputs, items) = (Block::table(row!["Input", "Value"], self.inputs, ""), self.assumptions);
        Page::of(
            "",
            vec![Block::heading("Inputs"), inputs, Block::heading("Assumptions"), Block::Bullets { items }],
            json,
        )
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

pub fn rate(per_hour: f64) -> String {
    match per_hour {
        0.0 => "0".into(),
        _ => format!("{} per hour, or once in {}", number(per_hour), hours(per_hour.recip())),
    }
}

/// Rounded down, so that the period that is shown meets the goal too.
pub fn longest_period(value: f64) -> String {
    let (value, unit) = if value < 0.1 { (value * 3600.0, "s") } else { (value, "h") };
    let step = 10f64.powi(value.log10().floor() as i32 - 3);
    format!("{} {unit}", number((value / step).floor() * step))
}
