//! What every report on a user's design says of its source, run in a simulator.

use serde_json::json;

use super::{Block, Page};
use crate::design::comparison::Comparison;

pub fn page(comparison: &Comparison) -> Page {
    let text = comparison.text();
    let blocks = text.lines().map(|line| Block::sentence(line.trim())).collect();
    Page { text, blocks, json: json!({"simulation": comparison.json()}) }
}
