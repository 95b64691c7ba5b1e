//! The result of a check: the verdict, and exactly what it rests on.

use std::fmt;

use serde::Serialize;

use super::Counterexample;
use super::engine::{Engine, Evidence};
use super::machine::Machine;
use crate::spec::Spec;
use crate::words::counted;

/// How a check ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The circuit is right for every input, in every cycle from reset.
    Pass,
    /// A fault was found.
    Fail,
    /// No fault was found, but a limit was reached before a proof.
    Inconclusive,
}

#[derive(Debug, Clone)]
pub struct Report {
    pub name: String,
    pub verdict: Verdict,
    pub method: &'static str,
    /// Set when the verdict speaks for one part of the inputs only.
    pub shard: Option<String>,
    pub vectors_enumerated: u64,
    pub vectors_sampled: u64,
    pub is_clocked: bool,
    pub coverage: Vec<Coverage>,
    /// The limit that left claims open.
    pub limit: Option<String>,
    pub counterexample: Option<Counterexample>,
}

/// How far one claim, such as an output's agreement with the model, was shown.
#[derive(Debug, Clone, Serialize)]
pub struct Coverage {
    pub claim: String,
    pub bits: usize,
    pub bits_proved: usize,
    pub how: String,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Inconclusive => "inconclusive",
        })
    }
}

impl Report {
    /// Inconclusive until it is told more.
    pub(super) fn new(spec: &Spec, engine: &Engine, vectors_sampled: u64) -> Self {
        let limit = match engine.is_out_of_time() {
            true => format!(
                "the time limit of {} s was reached; raise --timeout",
                engine.settings.time_limit().as_secs_f64()
            ),
            false => format!("enumeration ends at {} input bits", engine.most_enumerated_bits()),
        };
        Self {
            name: spec.name.clone(),
            verdict: Verdict::Inconclusive,
            method: "exhaustive",
            shard: engine.settings.shard.filter(|_| engine.is_sharded()).map(|shard| shard.to_string()),
            vectors_enumerated: engine.enumerated(),
            vectors_sampled,
            is_clocked: spec.has_state() || engine.settings.latency > 0,
            coverage: Vec::new(),
            limit: Some(limit),
            counterexample: None,
        }
    }

    pub(super) fn fail(&mut self, counterexample: Counterexample) {
        (self.verdict, self.limit, self.counterexample) = (Verdict::Fail, None, Some(counterexample));
    }

    pub(super) fn settle(&mut self, machine: &Machine, mut evidence: &[Option<Evidence>]) {
        for claim in &machine.claims {
            let own = evidence.split_off(..claim.pairs.len()).unwrap_or_default();
            let (bits, bits_proved) = (claim.pairs.len(), own.iter().flatten().count());
            let how = match own.iter().flatten().max() {
                None => "sampled only".into(),
                Some(Evidence::Enumerated(inputs)) => {
                    format!("every combination of {}", counted(*inputs as u64, "bit"))
                }
            };
            self.coverage.push(Coverage { claim: claim.name.clone(), bits, bits_proved, how });
        }
        if !self.coverage.is_empty() && self.coverage.iter().all(|claim| claim.bits_proved == claim.bits) {
            (self.verdict, self.limit) = (Verdict::Pass, None);
        }
    }
}
