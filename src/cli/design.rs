//! `--rtl`: a user's voter in place of ours.

use std::path::PathBuf;
use std::time::Duration;

use super::Console;
use super::limits::with_progress;
use super::sources::Reading;
use super::voters::Voters;
use crate::check::fit::{Fitted, Foreign, Wishes};
use crate::check::{Reference, Report, Settings};
use crate::error::{Result, refuse};
use crate::spec::Options;

#[derive(clap::Args)]
pub struct Design {
    /// Your own voter: Verilog, SystemVerilog, VHDL, AIGER, BLIF or Yosys JSON. The voter options say what it should do
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design")]
    pub rtl: Vec<PathBuf>,
    /// Clock cycles by which its outputs follow its inputs [default: 0]
    #[arg(long, value_name = "L", value_parser = clap::value_parser!(u8).range(..=64), help_heading = "Your design")]
    latency: Option<u8>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    pub wishes: Wishes,
}

impl Design {
    /// The design and what it should do; None without `--rtl`.
    pub fn read(&self, voters: &Voters, time_limit: Option<Duration>) -> Result<Option<(Foreign, Options)>> {
        let sources = self.reading.sources(&self.rtl, time_limit)?;
        if sources.files.is_empty() {
            let given = [
                ("--top", sources.top.is_some()),
                ("--latency", self.latency.is_some()),
                ("--map", !self.wishes.maps.is_empty()),
                ("--tie", !self.wishes.ties.is_empty()),
            ];
            match given.into_iter().find(|option| option.1).map(|option| option.0).or(sources.hdl_option()) {
                Some(option) => refuse!("{option} needs --rtl: it describes your own files"),
                None => return Ok(None),
            }
        }
        let options = match voters.file {
            Some(_) => {
                let spec = voters.one_spec("--rtl")?;
                Options { width: Some(spec.width as i64), ..Options::from_flags(&spec.to_flags())? }
            }
            None => voters.options.clone(),
        };
        Ok(Some((Foreign::read(&sources)?, options)))
    }

    /// The design with its ports bound, and its check against the model.
    pub fn checked(
        &self,
        foreign: &Foreign,
        options: &Options,
        settings: Settings,
        console: &Console,
    ) -> Result<(Fitted, Report)> {
        let (fitted, settings) =
            (foreign.fit(options, &self.wishes)?, Settings { latency: self.latency.unwrap_or(0).into(), ..settings });
        let report = with_progress(&fitted.binding.spec, (&fitted.netlist, Reference::Model), settings, console)?;
        Ok((fitted, report))
    }

    pub fn files(&self) -> Vec<Option<PathBuf>> {
        self.rtl.iter().cloned().map(Some).collect()
    }
}
