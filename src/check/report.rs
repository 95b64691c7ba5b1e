//! The result of a check: the verdict, and exactly what it rests on.

use serde::Serialize;

use super::healing::HEALS;
use super::product::as_modelled;
use super::{Counterexample, Method, Settings};
use crate::gates::Netlist;
use crate::numbers::counted;
use crate::prove::Machine;
pub use crate::prove::Verdict;
use crate::prove::{Answer, Engine, Evidence};
use crate::sim::lanes;
use crate::spec::{Port, Spec};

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
    /// What a pass would speak for. None for a circuit that has no `WIDTH` of ours.
    pub widths: Option<Widths>,
    pub coverage: Vec<Coverage>,
    /// The limit that left claims open.
    pub limit: Option<String>,
    pub counterexample: Option<Counterexample>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Widths {
    /// Every value from the least that the design accepts.
    From(usize),
    /// The design accepts no other.
    Fixed(usize),
    /// The design accepts others, which were not proved.
    Only(usize),
}

/// How far one claim, such as an output's agreement with the model, was shown.
#[derive(Debug, Clone, Serialize)]
pub struct Coverage {
    pub claim: String,
    pub is_promise: bool,
    pub bits: usize,
    pub bits_proved: usize,
    pub how: String,
}

impl Report {
    /// Inconclusive until it is told more.
    pub(super) fn new(spec: &Spec, netlist: &Netlist, settings: &Settings) -> Self {
        Self {
            name: spec.name.clone(),
            verdict: Verdict::Inconclusive,
            method: if settings.method == Method::Exhaustive { "exhaustive" } else { "proof" },
            shard: settings.shard.filter(|shard| shard.count() > 1).map(|shard| shard.to_string()),
            vectors_enumerated: 0,
            vectors_sampled: 0,
            is_clocked: !netlist.flops.is_empty(),
            widths: None,
            coverage: Vec::new(),
            limit: None,
            counterexample: None,
        }
    }

    pub(super) fn name_method(&mut self, machine: &Machine, engine: &Engine) {
        let is_automatic = engine.settings.method == Method::Auto && machine.latches.is_empty();
        if is_automatic && engine.is_quick_to_enumerate(&machine.aig, &machine.pairs().collect::<Vec<_>>()) {
            self.method = "exhaustive";
        }
    }

    pub(super) fn fail(&mut self, counterexample: Counterexample) {
        (self.verdict, self.counterexample) = (Verdict::Fail, Some(counterexample));
    }

    pub(super) fn cover(&mut self, machine: &Machine, mut evidence: &[Option<Evidence>]) {
        for claim in &machine.claims {
            let own = evidence.split_off(..claim.pairs.len()).unwrap_or_default();
            let (bits, bits_proved) = (claim.pairs.len(), own.iter().flatten().count());
            let how = match own.iter().flatten().max() {
                None => "random inputs only".into(),
                Some(Evidence::SameGates) => "its logic being identical to the reference's".into(),
                Some(Evidence::Enumerated(inputs)) => {
                    format!("trying every combination of {}", counted(*inputs as u64, "input bit"))
                }
                Some(Evidence::Sat) => "a SAT solver".into(),
                Some(Evidence::Bdd) => "binary decision diagrams".into(),
                Some(Evidence::Counting) => "following its tree of adders".into(),
            };
            self.coverage.push(Coverage { claim: claim.name.clone(), is_promise: false, bits, bits_proved, how });
        }
    }

    pub(super) fn cover_by_words(&mut self, spec: &Spec, heals: bool) {
        let proved = |claim: String, bits: usize, is_promise: bool| Coverage {
            claim,
            is_promise,
            bits,
            bits_proved: bits,
            how: "reasoning on whole words".into(),
        };
        let bits = |port: &Port| as_modelled(spec, port.role, vec![false; port.width]).len();
        self.coverage.extend(spec.output_ports().iter().map(|port| proved(port.name.clone(), bits(port), false)));
        self.coverage.extend(heals.then(|| proved(HEALS.into(), 1, true)));
    }

    /// Adds what was shown of the model, if the circuit was shown to agree with it.
    pub(super) fn take_promises(&mut self, promised: Self) {
        if self.is_all_proved() {
            let ports = self.coverage.iter().take_while(|claim| !claim.is_promise).count();
            self.coverage.splice(ports..ports, promised.coverage);
            promised.counterexample.into_iter().for_each(|example| self.fail(example));
        }
    }

    pub fn is_for_every_width(&self) -> bool {
        self.verdict == Verdict::Pass && matches!(self.widths, Some(Widths::From(_) | Widths::Fixed(_)))
    }

    /// Proves the claims of a machine without latches. One without a name is a part of all the others.
    pub(super) fn promise(&mut self, machine: &Machine, engine: &Engine) {
        let first = self.coverage.len();
        match crate::prove::without_enumeration(&machine.aig, &machine.pairs().collect::<Vec<_>>(), engine) {
            Answer::Equal(evidence) => self.cover(machine, &evidence),
            Answer::Differ(inputs) => {
                let values = machine.simulate(&inputs.into_iter().map(lanes).collect::<Vec<u64>>(), &[]);
                let broken = machine.broken_claims(&values);
                self.fail(Counterexample { broken, start: Vec::new(), cycles: Vec::new(), outputs: Vec::new() });
            }
        }
        let is_founded =
            self.coverage[first..].iter().all(|claim| !claim.claim.is_empty() || claim.bits_proved == claim.bits);
        for claim in &mut self.coverage[first..] {
            (claim.is_promise, claim.bits_proved) = (true, if is_founded { claim.bits_proved } else { 0 });
        }
        self.coverage.retain(|claim| !claim.claim.is_empty());
    }

    /// Adds another check of the same voter, as one claim.
    pub fn absorb(&mut self, claim: &str, other: Self) {
        let bits_proved = usize::from(other.verdict == Verdict::Pass);
        match other.counterexample {
            Some(mut example) => {
                example.broken.push(claim.into());
                self.fail(example);
            }
            None => self.coverage.push(Coverage {
                claim: claim.into(),
                is_promise: true,
                bits: 1,
                bits_proved,
                how: other.method.into(),
            }),
        }
        if (self.verdict, other.verdict) == (Verdict::Pass, Verdict::Inconclusive) {
            (self.verdict, self.limit) = (other.verdict, other.limit);
        }
    }

    pub(super) fn is_all_proved(&self) -> bool {
        self.verdict != Verdict::Fail
            && !self.coverage.is_empty()
            && self.coverage.iter().all(|claim| claim.bits_proved == claim.bits)
    }

    pub(super) fn conclude(&mut self, engine: &Engine) {
        let settings = &engine.settings;
        match self.verdict {
            Verdict::Fail => {}
            _ if self.is_all_proved() => self.verdict = Verdict::Pass,
            _ if self.limit.is_some() => {}
            _ if engine.is_out_of_time() => {
                self.limit = Some(format!(
                    "the time limit of {} s was reached; raise --timeout",
                    settings.time_limit().as_secs_f64()
                ));
            }
            _ if settings.method == Method::Exhaustive => {
                self.limit = Some(format!(
                    "every combination can be tried for at most {} input bits; use --method auto",
                    engine.most_enumerated_bits()
                ));
            }
            _ => {
                self.limit = Some(
                    "the flip-flops of the circuit could not be matched with the state of the reference model".into(),
                )
            }
        }
    }
}
