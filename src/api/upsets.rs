//! Single upsets in a user's design.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::sources;
use crate::design::{Pattern, Sources};
use crate::error::{Error, shown};
use crate::prove::Verdict;
use crate::report::{self, Page};
use crate::synth::Target;
use crate::upsets::{Options, Stage, judge};

/// Asks what one flipped flip-flop can do to a design, as `votersmith upsets` does. It needs Yosys, and GHDL for VHDL.
///
/// ```
/// use votersmith::{UpsetCheck, Verdict};
///
/// let upsets = UpsetCheck::new(["tests/cases/designs/tmr_counters.v"]).parameter("SLIP", "2").run()?;
/// assert_eq!(upsets.verdict(), Verdict::Fail);
/// assert_eq!(upsets.json()["findings"][0]["name"], "c");
/// # Ok::<(), votersmith::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct UpsetCheck {
    sources: Sources,
    options: Options,
    /// The kind of stage, and the family as it was given.
    family: Option<(StageFor, String)>,
}

type StageFor = fn(Target) -> Stage;

/// The result of [`UpsetCheck::run`]. It displays as the command line prints it.
#[derive(Debug, Clone)]
pub struct Upsets {
    verdict: Verdict,
    text: String,
    json: serde_json::Value,
}

impl UpsetCheck {
    /// Of the design in these Verilog, SystemVerilog or VHDL files.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { sources: sources::of_files(files), options: Options::default(), family: None }
    }

    /// Names the top module or entity, where more than one could be.
    pub fn top(mut self, name: &str) -> Self {
        self.sources.top = Some(name.into());
        self
    }

    /// Sets a parameter or generic of the top.
    pub fn parameter(mut self, name: &str, value: &str) -> Self {
        self.sources.parameters.push(format!("{name}={value}"));
        self
    }

    /// Judges the netlist that Yosys makes for `ice40`, `ecp5`, `xilinx` or `gowin`.
    ///
    /// ```
    /// use votersmith::UpsetCheck;
    ///
    /// let check = UpsetCheck::new(["tests/cases/designs/tmr_counters.v"]);
    /// assert_eq!(check.clone().target("ice40").run()?.json()["findings"][0]["cause"], "merged");
    /// assert!(check.target("ice41").run().is_err());
    /// # Ok::<(), votersmith::Error>(())
    /// ```
    pub fn target(mut self, family: &str) -> Self {
        self.family = Some((Stage::Synthesised, family.into()));
        self
    }

    /// The files are a structural Verilog netlist in the cells of this family. It replaces [`UpsetCheck::target`].
    pub fn cells(mut self, family: &str) -> Self {
        self.family = Some((Stage::Netlist, family.into()));
        self
    }

    /// These ports are copies: inputs carry the same value, and of outputs one may be wrong.
    pub fn copies(mut self, ports: &[&str]) -> Self {
        self.options.ports.copies.push(ports.iter().map(|&port| port.into()).collect());
        self
    }

    /// This output may tell of an upset.
    pub fn ignore(mut self, port: &str) -> Self {
        self.options.ports.ignored.push(port.into());
        self
    }

    /// These registers, memories or instances are listed, and do not fail. `*` stands for any text.
    pub fn allow(mut self, pattern: &str) -> Self {
        self.options.allowed.push(Pattern(pattern.into()));
        self
    }

    /// After this long, in place of a minute, what is still open is unsettled.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.sources.time_limit = sources::time_limit(limit);
        self
    }

    /// Reads the design, and classifies every upset.
    pub fn run(&self) -> Result<Upsets, Error> {
        let settings = sources::settings_for(&self.sources)?;
        let stage = self.family.as_ref().map(|(stage, family)| target_named(family).map(stage)).transpose()?;
        let upsets = judge(stage.unwrap_or_default().read(&self.sources)?.basis(), &self.options, &settings)?;
        let Page { text, json, .. } = report::upsets::page(&upsets);
        Ok(Upsets { verdict: upsets.verdict(), text, json })
    }
}

fn target_named(family: &str) -> Result<Target, Error> {
    Target::ALL.into_iter().find(|target| target.name().eq_ignore_ascii_case(family)).ok_or_else(|| {
        Error::new(format!("there is no FPGA family `{}`; choose ice40, ecp5, xilinx or gowin", shown(family)))
    })
}

impl Upsets {
    /// Only [`Verdict::Pass`] means that the design survives every single upset.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The counts and the findings, as `--json` prints them.
    pub fn json(&self) -> &serde_json::Value {
        &self.json
    }
}

impl fmt::Display for Upsets {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
