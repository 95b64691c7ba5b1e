//! What a comparison found, in words and as JSON.

use serde_json::{Map, Value, json};

use super::inputs::Step;
use crate::numbers::counted;
use crate::sim::Level;
use crate::sim::value::hex;

/// A longer run shows only its end as text.
const MOST_STEPS_SHOWN: usize = 8;

#[derive(Debug, Clone)]
pub enum Comparison {
    /// `uncompared` lists the outputs that never had a definite value.
    Agrees {
        simulator: &'static str,
        vectors: usize,
        uncompared: Vec<String>,
    },
    Differs(Difference),
    NotDone(String),
}

#[derive(Debug, Clone)]
pub struct Difference {
    pub simulator: &'static str,
    /// From power-up. The last one shows the difference.
    pub steps: Vec<Step>,
    /// The name of each input of the circuit, and its bits in a step.
    pub inputs: Vec<(String, std::ops::Range<usize>)>,
    /// What has no declared initial value started at 0, and not at `x`.
    pub is_from_zero: bool,
    pub symptom: Symptom,
}

#[derive(Debug, Clone)]
pub enum Symptom {
    /// An output of the circuit, from its least significant bit up.
    Value { port: String, source: Vec<Level>, gates: Vec<Level> },
    /// The simulator's message.
    Stop(String),
}

impl Comparison {
    pub fn difference(&self) -> Option<&Difference> {
        if let Self::Differs(difference) = self { Some(difference) } else { None }
    }

    /// Lines of a report, each indented and ended.
    pub fn text(&self) -> String {
        match self {
            Self::Agrees { simulator, vectors, uncompared } => {
                let vectors = counted(*vectors as u64, "vector");
                let rest = match uncompared.as_slice() {
                    [] => String::new(),
                    ports => format!(". These outputs were always x, and so were not compared: {}", ports.join(", ")),
                };
                format!(
                    "  As a cross-check, the source was simulated in {simulator}. On {vectors} it agrees with the gates that were read from it{rest}.\n"
                )
            }
            Self::Differs(difference) => difference.headline() + &difference.run(),
            Self::NotDone(reason) => format!("  The source was not simulated as a cross-check: {reason}.\n"),
        }
    }

    pub fn json(&self) -> Value {
        let mut json =
            json!({"status": "not-done", "simulator": null, "vectors": 0, "reason": null, "difference": null});
        match self {
            Self::Agrees { simulator, vectors, uncompared } => {
                (json["status"], json["simulator"]) = (json!("agrees"), json!(simulator));
                (json["vectors"], json["uncompared"]) = (json!(vectors), json!(uncompared));
            }
            Self::Differs(difference) => {
                (json["status"], json["simulator"]) = (json!("differs"), json!(difference.simulator));
                (json["vectors"], json["difference"]) = (json!(difference.steps.len()), difference.json());
            }
            Self::NotDone(reason) => json["reason"] = json!(reason),
        }
        json
    }
}

impl Difference {
    /// One line of a report.
    pub fn headline(&self) -> String {
        let what = match &self.symptom {
            Symptom::Value { port, source, gates } => {
                format!("{port} is {} in the source and {} in the gates", spelled(source), spelled(gates))
            }
            Symptom::Stop(message) => format!("the simulation stops with \"{message}\""),
        };
        format!("  the source, run in {}, differs from the gates: {what}\n", self.simulator)
    }

    /// The steps, as lines of a report.
    pub fn run(&self) -> String {
        let line = |(number, step): (usize, &Step)| {
            let values: Vec<String> = self.values(step).map(|(name, value)| format!("{name}={value}")).collect();
            format!("    step {number}  {}\n", values.join(" "))
        };
        let start =
            if self.is_from_zero { "    registers and memories with no initial value start at 0\n" } else { "" };
        let shown = self.steps.iter().enumerate().skip(self.steps.len().saturating_sub(MOST_STEPS_SHOWN));
        start.to_owned() + &shown.map(line).collect::<String>()
    }

    fn values(&self, step: &Step) -> impl Iterator<Item = (String, String)> {
        self.inputs.iter().map(|(name, bits)| (name.clone(), hex(&step[bits.clone()])))
    }

    fn json(&self) -> Value {
        let step = |step| self.values(step).map(|(name, value)| (name, json!(value))).collect::<Map<String, Value>>();
        let mut json = match &self.symptom {
            Symptom::Value { port, source, gates } => {
                json!({"port": port, "source": spelled(source), "gates": spelled(gates), "stop": null})
            }
            Symptom::Stop(message) => json!({"port": null, "source": null, "gates": null, "stop": message}),
        };
        json["from_zero"] = json!(self.is_from_zero);
        json["steps"] = self.steps.iter().map(step).collect();
        json
    }
}

/// In hexadecimal, or in binary if a bit is `x`.
fn spelled(levels: &[Level]) -> String {
    match levels.iter().copied().collect::<Option<Vec<bool>>>() {
        Some(bits) => hex(&bits),
        None => "0b".chars().chain(levels.iter().rev().copied().map(super::bench::letter)).collect(),
    }
}
