//! What every report on a user's design says of its source, run in a simulator.

use serde_json::json;

use super::Page;
use crate::design::comparison::Comparison;

pub fn page(comparison: &Comparison) -> Page {
    Page { text: comparison.text(), json: json!({"simulation": comparison.json()}) }
}
