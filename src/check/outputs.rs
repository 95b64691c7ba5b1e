//! Judges a circuit's outputs: word by word for every width where that can be done, and else bit by bit.

use std::time::Duration;

use super::sample::{self, Sampled};
use super::{Counterexample, Method, Reference, Report, Widths, every_width, healing, product, whole_words};
use crate::error::Result;
use crate::gates::Netlist;
use crate::numbers::grouped;
use crate::prove::{self, Engine, Machine, Outcome};
use crate::rtl::{Design, WidthRule};
use crate::spec::{Protect, Spec};

/// With the model beside it, such a circuit takes about 2 GB.
pub const MOST_NETS: usize = 2_000_000;
/// What is spent on the other widths, once the bits have passed.
const TIME_FOR_OTHER_WIDTHS: Duration = Duration::from_secs(2);

pub struct Outputs<'a> {
    pub spec: &'a Spec,
    pub netlist: &'a Netlist,
    pub reference: Reference<'a>,
    /// What the netlist was lowered from.
    pub design: Option<&'a Design>,
}

/// A netlist beside its reference, after some random runs.
pub struct Bits {
    machine: Machine,
    sampled: Sampled,
    depth: usize,
}

impl Bits {
    pub fn sampled(spec: &Spec, netlist: &Netlist, reference: Reference) -> Self {
        let machine = product::build(spec, netlist, reference);
        let sampled = sample::run(&machine, &mut sample::Channels::new(spec, &machine));
        Self { machine, sampled, depth: reference.terms().longest_latency() + 1 }
    }

    pub fn prove(&mut self, engine: &Engine) -> Outcome {
        match self.sampled.witness.take() {
            Some(witness) => Outcome::Refuted(witness),
            None => prove::for_all_time(&self.machine, &mut self.sampled.classes, self.depth, engine),
        }
    }
}

impl Outputs<'_> {
    pub fn judge(&self, report: &mut Report, engine: &Engine) -> Result<()> {
        let Self { spec, netlist, reference, .. } = *self;
        let is_in_reach = netlist.net_count() <= MOST_NETS;
        let mut bits = is_in_reach.then(|| Bits::sampled(spec, netlist, reference));
        let mut are_bits_first = false;
        if let Some(Bits { machine, sampled, .. }) = &bits {
            report.vectors_sampled = sampled.vectors;
            report.name_method(machine, engine);
            are_bits_first = report.method == "exhaustive" || sampled.witness.is_some();
        }
        let design = self.design.filter(|_| engine.settings.method != Method::Exhaustive && !engine.is_sharded());
        let design = design.filter(|_| whole_words::is_worth_trying(spec));
        let by_words =
            |time: Duration| design.is_some_and(|design| every_width::is_proved(spec, design, &engine.within(time)));

        let mut is_every_width =
            (!are_bits_first || !is_in_reach) && by_words(engine.settings.time_limit().mul_f64(0.8));
        match bits.as_mut() {
            _ if is_every_width => report.cover_by_words(spec, self.heals()),
            Some(bits) => {
                self.judge_bits(bits, report, engine)?;
                is_every_width = are_bits_first && report.is_all_proved() && by_words(TIME_FOR_OTHER_WIDTHS);
            }
            None => {
                report.limit = Some(format!(
                    "the circuit has more than {} gates, which is too large to prove bit by bit",
                    grouped(MOST_NETS as u64)
                ))
            }
        }
        report.widths = self.design.filter(|_| !engine.is_sharded()).map(|design| match design.width_rule {
            WidthRule::Fixed => Widths::Fixed(design.width),
            WidthRule::AtLeast(least) if is_every_width => Widths::From(least),
            WidthRule::AtLeast(_) => Widths::Only(design.width),
        });
        Ok(())
    }

    fn judge_bits(&self, bits: &mut Bits, report: &mut Report, engine: &Engine) -> Result<()> {
        let (outcome, Bits { machine, sampled, .. }) = (bits.prove(engine), &*bits);
        match outcome {
            Outcome::Refuted(witness) => {
                let witness = prove::shrink(machine, witness, &product::idle_inputs(self.spec, machine));
                report.fail(Counterexample::replay(self.spec, (self.netlist, self.reference), machine, &witness)?);
            }
            Outcome::Settled(evidence) => report.cover(machine, &evidence),
        }
        if self.heals() && engine.settings.method != Method::Exhaustive && report.is_all_proved() {
            report.promise(&healing::machine(machine, &sampled.classes, self.netlist), engine);
        }
        Ok(())
    }

    /// Whether the voter promises to.
    fn heals(&self) -> bool {
        matches!(self.reference, Reference::ModelAndPromises(_))
            && self.spec.protect == Protect::Triple
            && !self.netlist.flops.is_empty()
    }
}
