//! Triple modular redundancy for a user's design.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::sources;
use crate::design::Sources;
use crate::error::Error;
use crate::harden::{Options, Recipe, harden, read_design};
use crate::prove::Verdict;
use crate::report::{self, Page};

/// Triplicates a design and proves the result, as `votersmith harden` does. It needs Yosys, and GHDL for VHDL.
///
/// Choices are spelled as on the command line. A wrong word is reported by [`Hardening::run`].
///
/// ```
/// use votersmith::{Hardening, Verdict};
///
/// let hardened = Hardening::new(["tests/cases/designs/two_clocks.v"]).flag("mismatch").run()?;
/// assert_eq!(hardened.verdict(), Verdict::Pass);
/// assert!(hardened.verilog().is_some_and(|text| text.contains("module two_clocks_tmr")));
/// # Ok::<(), votersmith::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Hardening {
    sources: Sources,
    options: Options,
    mistake: Option<String>,
}

/// The result of [`Hardening::run`]. It displays as the command line prints it.
#[derive(Debug, Clone)]
pub struct Hardened {
    verdict: Verdict,
    /// The Verilog, and then the component declaration.
    files: Vec<String>,
    text: String,
    json: serde_json::Value,
}

impl Hardening {
    /// Of the design in these Verilog, SystemVerilog or VHDL files.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { sources: sources::of_files(files), options: Options::default(), mistake: None }
    }

    /// Names the top module or entity, where more than one could be.
    pub fn top(mut self, name: &str) -> Self {
        self.sources.top = Some(name.into());
        self
    }

    /// Fixes a parameter or generic of the top.
    pub fn parameter(mut self, name: &str, value: &str) -> Self {
        self.sources.parameters.push(format!("{name}={value}"));
        self
    }

    /// Names the hardened module, in place of the top's name with `_tmr`.
    pub fn name(mut self, name: &str) -> Self {
        self.options.name = Some(name.into());
        self
    }

    /// `heal` or `fewest`.
    pub fn voters(self, choice: &str) -> Self {
        self.choose("voters", choice, |options, choice| options.voters = choice)
    }

    /// `single` or `triple`.
    pub fn ports(self, choice: &str) -> Self {
        self.choose("ports", choice, |options, choice| options.ports = choice)
    }

    /// `voted`, `scrubbed` or `flip-flops`.
    pub fn memories(self, choice: &str) -> Self {
        self.choose("memories", choice, |options, choice| options.memories = choice)
    }

    /// Adds an output that tells of upsets: `mismatch` or `err`.
    pub fn flag(self, choice: &str) -> Self {
        self.choose("flag", choice, |options, choice| options.flags.push(choice))
    }

    /// Also synthesises for `ice40`, `ecp5`, `xilinx` or `gowin`, and judges the upsets of that netlist.
    pub fn target(self, family: &str) -> Self {
        self.choose("target", family, |options, family| options.target = Some(family))
    }

    /// Keeps these instances single. `*` stands for any text.
    pub fn single(mut self, pattern: &str) -> Self {
        self.options.single.push(pattern.into());
        self
    }

    /// After this long, in place of a minute, a proof that is still open is inconclusive.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.sources.time_limit = sources::time_limit(limit);
        self
    }

    fn choose<T: DeserializeOwned>(mut self, option: &str, word: &str, set: impl FnOnce(&mut Options, T)) -> Self {
        match serde_json::from_value(word.into()) {
            Ok(choice) => set(&mut self.options, choice),
            Err(error) => _ = self.mistake.get_or_insert(format!("{option}: {error}")),
        }
        self
    }

    /// Reads the design, hardens it and proves the result. It writes no file of yours.
    pub fn run(&self) -> Result<Hardened, Error> {
        if let Some(mistake) = &self.mistake {
            return Err(Error::new(mistake));
        }
        let settings = sources::settings_for(&self.sources)?;
        let recipe = Recipe { sources: &self.sources, folder: Path::new(""), out: None };
        let design = read_design(&self.sources, &self.options)?;
        let hardened = harden(&design, &self.options, &recipe, &settings)?;
        let Page { text, json, .. } = report::harden::page(&hardened, &[]);
        Ok(Hardened { verdict: hardened.verdict(), files: hardened.texts().map(String::from).collect(), text, json })
    }
}

impl Hardened {
    /// Only [`Verdict::Pass`] means that every proof held.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The hardened design. A result that failed a proof has none, and an unproved one says so in its first line.
    pub fn verilog(&self) -> Option<&str> {
        self.files.first().map(String::as_str)
    }

    /// For a VHDL design, a package with the component declaration.
    pub fn vhdl_package(&self) -> Option<&str> {
        self.files.get(1).map(String::as_str)
    }

    /// The summary, as `--json` prints it.
    pub fn json(&self) -> &serde_json::Value {
        &self.json
    }
}

impl fmt::Display for Hardened {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
