//! From a voter and the user's figures to a model, with the assumptions that this takes.

use clap::builder::RangedU64ValueParser;

use crate::circuit::Circuit;
use crate::cost::Cost;
use crate::error::{Error, Result, refuse};
use crate::reliability::{Model, handbook_rate, units};
use crate::spec::{Control, Protect, SpareMode, Spec};

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Model", about = None, long_about = None)]
pub struct Wishes {
    /// Good modules with which the system works [default: what the voter needs]
    #[arg(long, value_name = "K", value_parser = RangedU64ValueParser::<usize>::new().range(1..=2002))]
    pub need: Option<usize>,
    /// A waiting spare's failure rate as a share of an active module's [default: 1; 0 for cold spares]
    #[arg(long, value_name = "D", value_parser = units::share)]
    pub dormancy: Option<f64>,
    /// How fast one crew repairs or scrubs a module [default: 0]
    #[arg(long, value_name = "MU", value_parser = units::rate_or_zero)]
    pub repair_rate: Option<f64>,
    /// Modules of one stage that can be repaired at once [default: 1]
    #[arg(long, value_name = "C", value_parser = RangedU64ValueParser::<usize>::new().range(1..=2002))]
    pub crews: Option<usize>,
    /// The chance that an active module's failure is noticed and survived [default: 1]
    #[arg(long, value_name = "C", value_parser = units::share)]
    pub coverage: Option<f64>,
    /// One voter's failure rate [default: 0]
    #[arg(long, value_name = "LV", value_parser = units::rate_or_zero, conflicts_with = "module_gates")]
    pub voter_rate: Option<f64>,
    /// Gates in one module; the voter's failure rate then follows from its own by √g
    #[arg(long, value_name = "G", value_parser = clap::value_parser!(u64).range(1..=1 << 50))]
    pub module_gates: Option<u64>,
    /// Upsets of one flip-flop of the voter, added to its failure rate
    #[arg(long, value_name = "U", value_parser = units::rate_or_zero)]
    pub upset_rate: Option<f64>,
    /// Voters in each stage [default: 1; 3 with --protect triple]
    #[arg(long, value_name = "1|3", value_parser = one_or_three)]
    pub voters: Option<usize>,
    /// Equal parts into which the module is cut, each with its voter [default: 1]
    #[arg(long, value_name = "M", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    pub stages: Option<usize>,
}

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct ModuleRate {
    /// One module's failure rate: per hour, or like 500FIT or 2/y
    #[arg(long, value_name = "L", value_parser = units::rate, allow_hyphen_values = true)]
    rate: Option<f64>,
    /// The same by MIL-HDBK-217B: c1=,c2=,junction= (°C),environment=,quality= and optionally learning=,pins=
    #[arg(long, value_name = "FACTORS", value_parser = handbook_rate, conflicts_with = "rate")]
    handbook: Option<f64>,
}

impl ModuleRate {
    pub fn given(&self) -> Option<f64> {
        self.rate.or(self.handbook)
    }

    pub fn required(&self) -> Result<f64> {
        self.given().ok_or_else(|| Error::new("give one module's failure rate, such as --rate 500FIT, or --handbook"))
    }
}

pub struct Described {
    pub model: Model,
    pub assumptions: Vec<String>,
}

fn one_or_three(text: &str) -> std::result::Result<usize, &'static str> {
    text.parse().ok().filter(|voters| [1, 3].contains(voters)).ok_or("give 1 or 3")
}

impl Wishes {
    /// The model of one active module and its spares, for which there is no voter to describe.
    pub fn without_voter(&self, rate: f64, spares: usize) -> Result<Described> {
        if self.module_gates.is_some() || self.upset_rate.is_some() {
            refuse!("--module-gates and --upset-rate cannot be combined with --inputs 1: there is no voter to count");
        }
        self.completed(Model { spares, ..Model::majority(1, rate) }, Vec::new())
    }

    pub fn describe(&self, rate: f64, spec: &Spec) -> Result<Described> {
        let is_counted = self.module_gates.is_some() || self.upset_rate.is_some();
        self.describe_costed(
            rate,
            spec,
            is_counted.then(|| Circuit::new(spec.clone())).transpose()?.map(|circuit| circuit.cost()).as_ref(),
        )
    }

    pub fn describe_costed(&self, rate: f64, spec: &Spec, cost: Option<&Cost>) -> Result<Described> {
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
            ..Model::majority(spec.inputs, rate)
        };
        let need = self.need.unwrap_or(usual.need);
        assume(
            self.need.is_none() && spec.is_weighted() && spec.adaptive.is_none() && !spec.has_control(),
            "the heaviest channels fail first",
        );
        assume(spec.control == Control::Auto, "the monitor retires a failed channel before the next one fails");
        assume(spec.control == Control::External, "your logic takes a failed channel out before the next one fails");
        assume(need == 1, "going from two channels to one needs an outside decision, which is always right");
        assume(need > 1 && need < usual.need, "something outside this voter lets it work with so few channels");
        assume(
            is_cold && self.dormancy.is_none() && spec.spares > 0,
            "cold spares do not fail while they wait; see --dormancy",
        );
        let mut voter_rate = self.voter_rate.unwrap_or(0.0);
        if let (Some(cost), Some(gates)) = (cost, self.module_gates) {
            let copies: f64 = if is_triple { 3.0 } else { 1.0 };
            voter_rate = rate * cost.relative_failure_rate(gates) / copies.sqrt();
            assume(
                true,
                &format!(
                    "a voter of {:.0} gates fails by the rough rule that rates grow as √g",
                    cost.g() as f64 / copies
                ),
            );
            assume(spec.has_self_check(), "any fault in the voter counts as a failure, even one that it notices");
        }
        if let (Some(cost), Some(upsets)) = (cost, self.upset_rate) {
            voter_rate += if is_triple { 0.0 } else { upsets * cost.flip_flops as f64 };
            assume(is_triple, "upsets heal on the next clock edge, and so add nothing");
            assume(!is_triple, &format!("an upset of any of the voter's {} flip-flops is a failure", cost.flip_flops));
        }
        assume(voter_rate == 0.0, "the voter never fails; see --module-gates or --voter-rate");
        assume(
            voter_rate > 0.0 && self.voters.unwrap_or(usual.voters) == 3,
            "whatever reads the three voters needs only two of them",
        );
        self.completed(Model { voter_rate, ..usual }, assumptions)
    }

    fn completed(&self, usual: Model, assumptions: Vec<String>) -> Result<Described> {
        let model = Model {
            need: self.need.unwrap_or(usual.need),
            dormancy: self.dormancy.unwrap_or(usual.dormancy),
            repair_rate: self.repair_rate.unwrap_or(usual.repair_rate),
            crews: self.crews.unwrap_or(usual.crews),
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
        Ok(Described { model, assumptions })
    }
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
