//! The general reliability model, for one voter.

use clap::Args;

use super::Voter;
use crate::cli::model_options::{ModelOptions, ModuleRate};
use crate::error::Error;
use crate::reliability::{Chance, Defined, Model, System, units};
use crate::spec::parse_flags;

/// A voter and its modules as a model, made by [`Voter::reliability`]. Times are hours.
#[derive(Debug, Clone)]
pub struct Reliability {
    model: Model,
    assumptions: Vec<String>,
}

#[derive(Args)]
struct Flags {
    #[command(flatten)]
    module: ModuleRate,
    #[command(flatten)]
    model: ModelOptions,
}

impl Voter {
    /// Takes the flags of `votersmith reliability` that describe the model: `--rate`, and any of
    /// `--module-gates`, `--scrub` and the others.
    ///
    /// ```
    /// let tmr = votersmith::Voter::from_flags("--inputs 3")?.reliability("--rate 1e-9")?;
    /// assert!((tmr.unreliability(1.0)? / 3e-18 - 1.0).abs() < 1e-8);
    /// assert!((tmr.mttf()? * 1e-9 - 5.0 / 6.0).abs() < 1e-9);
    /// assert!((tmr.at(tmr.mission_time(0.99)?)? - 0.99).abs() < 1e-12);
    /// assert!(tmr.availability().is_err(), "nothing is repaired");
    /// # Ok::<(), votersmith::Error>(())
    /// ```
    pub fn reliability(&self, flags: &str) -> Result<Reliability, Error> {
        let Flags { module, model } = parse_flags(flags)?;
        let wishes = model.wishes();
        wishes.refuse_without_effect(std::slice::from_ref(&self.0.spec))?;
        let described = wishes.describe_costed(&module.required()?, &self.0.spec, Some(&self.cost()))?;
        Ok(Reliability { model: described.model, assumptions: described.assumptions })
    }
}

impl Reliability {
    /// The chance that the system has not failed by then.
    pub fn at(&self, hours: f64) -> Result<f64, Error> {
        self.chance(hours).map(Chance::good)
    }

    /// The chance that it has, with all its digits however small it is.
    pub fn unreliability(&self, hours: f64) -> Result<f64, Error> {
        self.chance(hours).map(Chance::bad)
    }

    /// The mean time to failure.
    pub fn mttf(&self) -> Result<f64, Error> {
        defined(System::new(self.model).mttf()?)
    }

    /// When reliability falls to `goal`.
    pub fn mission_time(&self, goal: f64) -> Result<f64, Error> {
        defined(System::new(self.model).mission_time(units::goal(&goal.to_string()).map_err(invalid(goal))?)?)
    }

    /// The share of the time that the system is up, in the long run. An error says why a model has none.
    pub fn availability(&self) -> Result<f64, Error> {
        defined(self.model.availability()).map(Chance::good)
    }

    /// What the model takes for granted, for people to read.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    fn chance(&self, hours: f64) -> Result<Chance, Error> {
        System::new(self.model).reliability(units::duration(&hours.to_string()).map_err(invalid(hours))?)
    }
}

fn defined<T>(value: Defined<T>) -> Result<T, Error> {
    value.map_err(|reason| Error::new(format!("the model has no such value: {reason}")))
}

fn invalid(value: f64) -> impl Fn(String) -> Error {
    move |problem| Error::new(format!("invalid value {value}: {problem}"))
}
