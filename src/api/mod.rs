//! The public interface. It is kept small, since all of it has to keep working.

mod harden;
mod reliability;
mod simulation;
mod sources;
mod upsets;

use std::fmt;
use std::path::Path;

pub use harden::{Hardened, Hardening};
pub use reliability::Reliability;
pub use simulation::Simulation;
pub use upsets::{UpsetCheck, Upsets};

use crate::check::{Settings, Verdict};
use crate::cost::Cost;
use crate::error::Error;
use crate::files::Document;
use crate::report;
use crate::spec::{Options, read_specs};
use crate::voter_circuit::{Circuit, Language};

/// A voter and its circuit.
#[derive(Debug, Clone)]
pub struct Voter(Circuit);

/// The result of [`Voter::check`]. It displays as the command line prints it.
#[derive(Debug, Clone)]
pub struct Check {
    verdict: Verdict,
    text: String,
}

impl Voter {
    /// Describes a voter with the command line's flags, such as `--inputs 5 --width 8`.
    pub fn from_flags(flags: &str) -> Result<Self, Error> {
        Circuit::new(Options::from_flags(flags)?.validate()?).map(Self)
    }

    /// Reads every voter of a spec file.
    ///
    /// ```
    /// let voters = votersmith::Voter::from_file("votersmith.toml")?;
    /// assert!(voters.iter().any(|voter| voter.name() == "tmr32"));
    /// # Ok::<(), votersmith::Error>(())
    /// ```
    pub fn from_file(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        read_specs(&Document::read(path.as_ref())?)?.into_iter().map(|spec| Circuit::new(spec).map(Self)).collect()
    }

    /// The name of the module or entity.
    pub fn name(&self) -> &str {
        &self.0.spec.name
    }

    /// The voter's source text. The same voter always gives the same bytes.
    pub fn emit(&self, language: Language) -> Result<String, Error> {
        self.0.emit(language)
    }

    /// Checks the circuit against the reference model, for at most a minute.
    pub fn check(&self) -> Result<Check, Error> {
        let report = crate::jobs::proofs::prove(&self.0, &Settings::default())?;
        Ok(Check { verdict: report.verdict, text: report::check::page(&report, &self.0.netlist).text })
    }

    /// Counts the gates.
    ///
    /// ```
    /// let textbook = votersmith::Voter::from_flags("--style nand --flags err-bits --width 32")?;
    /// assert_eq!(textbook.cost().gates, 512);
    /// # Ok::<(), votersmith::Error>(())
    /// ```
    pub fn cost(&self) -> Cost {
        self.0.cost()
    }
}

impl Check {
    /// Only [`Verdict::Pass`] means that the voter is right.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }
}

impl fmt::Display for Check {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
