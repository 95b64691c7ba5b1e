//! From a voter and the user's figures to a model, with the assumptions that this takes.

use super::Rate;
use crate::cost::Cost;
use crate::error::{Result, refuse};
use crate::numbers::counted;
use crate::reliability::Model;
use crate::spec::{Control, Protect, SpareMode, Spec};
use crate::voter_circuit::Circuit;

pub const INDEPENDENT: &str =
    "Failures are independent and come at constant rates: there is no common cause, and no wear-out.";
const SQUARE_ROOT_RULE: &str = "A voter's failure rate follows from a module's by the rough rule that rates grow as the square root of the gate count.";
const SCRUBBED: &str =
    "Every scrub makes all modules and voters good, their state included. A system that has failed stays failed.";
const NO_READMIT: &str = "A repaired channel votes again. But a voter with no --readmit keeps a retired channel out, so add that option, or pulse clear_i after each repair.";

/// What the user says about the model; None stands for what follows from the voter, or the default.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Wishes {
    pub need: Option<usize>,
    pub dormancy: Option<f64>,
    pub scrub: Option<f64>,
    pub repair_rate: Option<f64>,
    pub crews: Option<usize>,
    pub coverage: Option<f64>,
    pub voter_rate: Option<f64>,
    pub module_gates: Option<u64>,
    pub upset_rate: Option<f64>,
    pub voters: Option<usize>,
    pub stages: Option<usize>,
}

#[derive(Clone)]
pub struct Described {
    pub model: Model,
    pub rate: Rate,
    /// The gates of one module, and the upsets of one flip-flop, where the voter's rate rests on them.
    pub module_gates: Option<u64>,
    pub upset_rate: Option<f64>,
    pub voter_gates: Option<u64>,
    /// Whole sentences.
    pub assumptions: Vec<String>,
    /// What a scrub period would assume besides.
    pub if_scrubbed: Vec<String>,
}

impl Wishes {
    /// The model of one active module and its spares, for which there is no voter to describe.
    pub fn without_voter(&self, rate: &Rate, spares: usize) -> Result<Described> {
        if self.module_gates.is_some() || self.upset_rate.is_some() {
            refuse!("--module-gates and --upset-rate cannot be combined with --inputs 1: there is no voter to count");
        }
        self.completed(rate, Model { spares, ..Model::majority(1, rate.per_hour) }, Vec::new())
    }

    /// Refuses `--upset-rate` if it has an effect on none of these voters.
    pub fn refuse_without_effect(&self, specs: &[Spec]) -> Result<()> {
        if self.upset_rate.is_some() && !specs.iter().any(Spec::has_state) {
            refuse!(
                "--upset-rate has no effect on a voter without flip-flops; for upsets in the modules use --bits and --bit-rate, and for the voter's configuration bits use --voter-rate"
            );
        }
        Ok(())
    }

    pub fn describe(&self, rate: &Rate, spec: &Spec) -> Result<Described> {
        let is_counted = self.module_gates.is_some() || self.upset_rate.is_some();
        self.describe_costed(
            rate,
            spec,
            is_counted.then(|| Circuit::new(spec.clone())).transpose()?.map(|circuit| circuit.cost()).as_ref(),
        )
    }

    pub fn describe_costed(&self, rate: &Rate, spec: &Spec, cost: Option<&Cost>) -> Result<Described> {
        let mut assumptions = Vec::new();
        let mut assume = |holds: bool, text: &str| assumptions.extend(holds.then(|| text.to_owned()));
        let (is_triple, is_cold) = (
            spec.protect == Protect::Triple,
            spec.monitor.is_some_and(|monitor| monitor.spare_mode == SpareMode::Cold),
        );
        if is_triple && self.voters == Some(1) {
            refuse!("--voters 1 cannot be combined with --protect triple, which has three");
        }
        let usual = Model {
            spares: spec.spares,
            need: need_of(spec),
            dormancy: f64::from(!is_cold),
            voters: if is_triple { 3 } else { 1 },
            ..Model::majority(spec.inputs, rate.per_hour)
        };
        let need = self.need.unwrap_or(usual.need);
        assume(
            self.need.is_none() && spec.is_weighted() && spec.adaptive.is_none() && !spec.has_control(),
            "The channels with the highest weights fail first, which is the worst case.",
        );
        assume(spec.control == Control::Auto, "The voter retires a failed channel before the next one fails.");
        assume(spec.control == Control::External, "Your logic disables a failed channel before the next one fails.");
        let return_of_channels = match spec.control {
            Control::External => Some("Your logic enables a channel again once it is repaired."),
            _ => spec.monitor.filter(|monitor| monitor.readmit == 0).map(|_| NO_READMIT),
        };
        let is_repaired = self.scrub.is_some() || self.repair_rate.is_some_and(|rate| rate > 0.0);
        return_of_channels.iter().for_each(|sentence| assume(is_repaired, sentence));
        assume(need == 1, "When two channels are left and disagree, your logic always picks the good one.");
        assume(need > 1 && need < usual.need, "Something outside this voter lets it work with so few channels.");
        assume(
            is_cold && self.dormancy.is_none() && spec.spares > 0,
            "Cold spares do not fail while they wait. Give --dormancy if they do.",
        );
        let mut voter_rate = self.voter_rate.unwrap_or(0.0);
        if let (Some(cost), Some(gates)) = (cost, self.module_gates) {
            let copies: f64 = if is_triple { 3.0 } else { 1.0 };
            voter_rate = rate.per_hour * cost.relative_failure_rate(gates) / copies.sqrt();
            assume(true, SQUARE_ROOT_RULE);
            assume(spec.has_self_check(), "Any fault in the voter counts as a failure, even one that it detects.");
        }
        if let Some((cost, upsets)) = cost.zip(self.upset_rate).filter(|(cost, _)| cost.flip_flops > 0) {
            voter_rate += if is_triple { 0.0 } else { upsets * cost.flip_flops as f64 };
            assume(
                is_triple,
                "An upset in the triplicated voter is corrected on the next clock edge, and does no harm.",
            );
            let flip_flops = counted(cost.flip_flops, "flip-flop");
            assume(!is_triple, &format!("The voter has {flip_flops}, and an upset in any of them fails the system."));
        }
        assume(voter_rate == 0.0, "The voter never fails. Give --module-gates or --voter-rate to count its failures.");
        assume(
            voter_rate > 0.0 && self.voters.unwrap_or(usual.voters) == 3,
            "The logic that reads the three voters works while any two of them do.",
        );
        let mut described = self.completed(rate, Model { voter_rate, ..usual }, assumptions)?;
        described.if_scrubbed.extend(return_of_channels.map(str::to_owned));
        described.voter_gates = self.module_gates.and(cost).map(|cost| cost.g() / if is_triple { 3 } else { 1 });
        Ok(described)
    }

    fn completed(&self, rate: &Rate, usual: Model, own: Vec<String>) -> Result<Described> {
        let model = Model {
            need: self.need.unwrap_or(usual.need),
            dormancy: self.dormancy.unwrap_or(usual.dormancy),
            repair_rate: self.repair_rate.unwrap_or(usual.repair_rate),
            crews: self.crews.unwrap_or(usual.crews),
            scrub: self.scrub,
            coverage: self.coverage.unwrap_or(usual.coverage),
            voter_rate: if usual.inputs == 1 { self.voter_rate.unwrap_or(0.0) } else { usual.voter_rate },
            voters: self.voters.unwrap_or(usual.voters),
            stages: self.stages.unwrap_or(usual.stages),
            ..usual
        };
        if self.need.is_some_and(|need| need > model.inputs) {
            refuse!(
                "--need {} is more than the {} modules that work at once; lower it or raise --inputs",
                model.need,
                model.inputs
            );
        }
        let (rate, module_gates, upset_rate) = (rate.clone(), self.module_gates, self.upset_rate);
        let assumptions = general_assumptions(&model).map(str::to_owned).chain(own).collect();
        Ok(Described {
            model,
            rate,
            module_gates,
            upset_rate,
            voter_gates: None,
            assumptions,
            if_scrubbed: vec![SCRUBBED.into()],
        })
    }
}

fn general_assumptions(model: &Model) -> impl Iterator<Item = &'static str> {
    let repair = match (model.scrub, model.repair_rate > 0.0) {
        (Some(_), _) => SCRUBBED,
        (None, true) => {
            "Failed modules are repaired at random times, and voters are never repaired. For a scrubber, which repairs both, give --scrub."
        }
        (None, false) => "",
    };
    let stages = "The stages are equal, and share the module's failure rate. The system needs all of them.";
    [INDEPENDENT, repair]
        .into_iter()
        .filter(|sentence| !sentence.is_empty())
        .chain((model.stages > 1).then_some(stages))
}

/// The fewest good channels with which the vote is right, whichever they are.
fn need_of(spec: &Spec) -> usize {
    if spec.has_control() {
        return spec.min_active;
    }
    if let Some(ones) = spec.threshold {
        return (ones as usize).max(spec.inputs + 1 - ones as usize);
    }
    let mut weights = spec.weights.clone();
    weights.sort_unstable();
    let half = weights.iter().sum::<u64>() / 2;
    (1..weights.len()).find(|&lightest| weights[..lightest].iter().sum::<u64>() > half).unwrap_or(weights.len())
}
