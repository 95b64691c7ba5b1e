//! Faults that show in the structure of a design, before any input is applied.

use serde_json::{Value, json};

use crate::design::import::Defect;

pub struct Flaw {
    pub signal: String,
    pub sentence: String,
    pub json: Value,
}

impl Flaw {
    /// A port whose name states what is not so.
    pub(super) fn misnamed(kind: &str, signal: &str, sentence: String) -> Self {
        Self { signal: signal.into(), sentence, json: json!({"kind": kind, "signal": signal}) }
    }
}

impl From<&Defect> for Flaw {
    fn from(defect: &Defect) -> Self {
        Self { signal: defect.signal.clone(), sentence: defect.to_string(), json: json!(defect) }
    }
}
