//! The options of the reliability model, which the library takes in the same spelling.

use crate::error::{Error, Result};
use crate::plan::{Origin, Rate, Wishes};
use crate::reliability::{handbook_rate, units};

#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct ModuleRate {
    /// One module's failure rate: per hour, or like 500FIT or 2/y
    #[arg(long, value_name = "RATE", value_parser = units::rate, allow_hyphen_values = true)]
    rate: Option<f64>,
    /// In place of --rate: the module's sensitive bits, such as its essential configuration bits
    #[arg(long, value_name = "N", value_parser = crate::numbers::within::<u64>(1..=1 << 50), requires = "bit_rate", conflicts_with_all = ["rate", "handbook"])]
    bits: Option<u64>,
    /// With --bits: the upsets of one bit, such as 1e-7/d
    #[arg(long, value_name = "RATE", value_parser = units::rate, requires = "bits", conflicts_with_all = ["rate", "handbook"], allow_hyphen_values = true)]
    bit_rate: Option<f64>,
    /// In place of --rate, by MIL-HDBK-217B: c1=,c2=,junction= (°C),environment=,quality= and optionally learning=,pins=
    #[arg(long, value_name = "FACTORS", value_parser = handbook, conflicts_with = "rate")]
    handbook: Option<Rate>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Model", about = None, long_about = None)]
pub struct ModelOptions {
    /// Good modules with which the system works [default: what the voter needs]
    #[arg(long, value_name = "K", value_parser = crate::numbers::within::<usize>(1..=2002))]
    need: Option<usize>,
    /// A waiting spare's failure rate as a share of an active module's [default: 1; 0 for cold spares]
    #[arg(long, value_name = "D", value_parser = units::share)]
    dormancy: Option<f64>,
    /// The scrub period, such as 10s: this often, all modules and voters are made good at once
    #[arg(long, value_name = "TIME", value_parser = units::positive_duration, conflicts_with_all = ["repair_rate", "crews"], allow_hyphen_values = true)]
    scrub: Option<f64>,
    /// How fast one crew repairs a failed module, at random times; voters are not repaired [default: 0]
    #[arg(long, value_name = "RATE", value_parser = units::rate_or_zero)]
    repair_rate: Option<f64>,
    /// Modules of one stage that can be repaired at once [default: 1]
    #[arg(long, value_name = "C", value_parser = crate::numbers::within::<usize>(1..=2002))]
    crews: Option<usize>,
    /// The chance that an active module's failure is noticed and survived [default: 1]
    #[arg(long, value_name = "C", value_parser = units::share)]
    coverage: Option<f64>,
    /// One voter's failure rate [default: 0]
    #[arg(long, value_name = "RATE", value_parser = units::rate_or_zero, conflicts_with = "module_gates")]
    voter_rate: Option<f64>,
    /// Gates in one module; the voter's failure rate is then scaled from the module's by the square root of their gate counts
    #[arg(long, value_name = "G", value_parser = crate::numbers::within::<u64>(1..=1 << 50))]
    module_gates: Option<u64>,
    /// The upset rate of one flip-flop of the voter, which adds to the voter's failure rate
    #[arg(long, value_name = "RATE", value_parser = units::rate_or_zero)]
    upset_rate: Option<f64>,
    /// Voters in each stage [default: 1; 3 with --protect triple]
    #[arg(long, value_name = "1|3", value_parser = one_or_three)]
    voters: Option<usize>,
    /// Equal parts into which the module is cut, each with its voter [default: 1]
    #[arg(long, value_name = "M", value_parser = crate::numbers::within::<usize>(1..=1_000_000))]
    stages: Option<usize>,
}

fn one_or_three(text: &str) -> std::result::Result<usize, &'static str> {
    text.parse().ok().filter(|voters| [1, 3].contains(voters)).ok_or("give 1 or 3")
}

fn handbook(factors: &str) -> std::result::Result<Rate, String> {
    Ok(Rate { per_hour: handbook_rate(factors)?, origin: Origin::Handbook { factors: factors.into() } })
}

impl ModuleRate {
    pub fn given(&self) -> Result<Option<Rate>> {
        let Some((bits, bit_rate)) = self.bits.zip(self.bit_rate) else {
            return Ok(self.rate.map(Rate::from).or_else(|| self.handbook.clone()));
        };
        let per_hour = units::as_rate(bits as f64 * bit_rate, false)
            .map_err(|problem| Error::new(format!("--bits times --bit-rate is too high: {problem}")))?;
        Ok(Some(Rate { per_hour, origin: Origin::Bits { bits, bit_rate } }))
    }

    pub fn required(&self) -> Result<Rate> {
        let missing = "give one module's failure rate: --rate 500FIT, or --bits 200k --bit-rate 1e-7/d, or --handbook";
        self.given()?.ok_or_else(|| Error::new(missing))
    }
}

impl ModelOptions {
    pub fn wishes(&self) -> Wishes {
        let Self {
            need,
            dormancy,
            scrub,
            repair_rate,
            crews,
            coverage,
            voter_rate,
            module_gates,
            upset_rate,
            voters,
            stages,
        } = *self;
        Wishes {
            need,
            dormancy,
            scrub,
            repair_rate,
            crews,
            coverage,
            voter_rate,
            module_gates,
            upset_rate,
            voters,
            stages,
        }
    }
}
