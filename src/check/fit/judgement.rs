//! What has been found out about a user's voter.

use serde_json::{Map, Value};

use crate::check::Report;

pub struct Judgement {
    /// The verdict, and the counterexample as a run of the user's own circuit, under their port names.
    pub report: Report,
    /// Further lines of the report, each indented and ended. Every command that takes `--rtl` prints them.
    pub text: String,
    /// Further keys of the JSON report.
    pub json: Map<String, Value>,
}

impl Judgement {
    pub(super) fn new(report: Report) -> Self {
        Self { report, text: String::new(), json: Map::new() }
    }

    pub(super) fn note(&mut self, sentence: &str) {
        self.text += &format!("  note: {sentence}\n");
    }
}
