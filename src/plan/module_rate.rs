//! The three ways in which a user can give one module's failure rate.

use crate::error::{Error, Result};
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

/// Failures an hour, with where the figure comes from.
#[derive(Debug, Clone)]
pub struct Rate {
    pub per_hour: f64,
    pub origin: Origin,
}

#[derive(Debug, Clone)]
pub enum Origin {
    Given,
    Bits { bits: u64, bit_rate: f64 },
    Handbook { factors: String },
}

impl From<f64> for Rate {
    fn from(per_hour: f64) -> Self {
        Self { per_hour, origin: Origin::Given }
    }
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
