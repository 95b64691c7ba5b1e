//! `--rtl`: a user's voter in place of ours.

use std::path::PathBuf;
use std::time::Duration;

use super::Console;
use super::sources::Reading;
use super::voters::Voters;
use crate::check::fit::{self, Finding, Wishes};
use crate::check::{Settings, Terms};
use crate::design::Design;
use crate::error::{Result, refuse};
use crate::spec::Options;
use crate::synth::Target;

#[derive(clap::Args)]
pub struct Rtl {
    /// Your own voter: Verilog, SystemVerilog, VHDL, AIGER, BLIF or Yosys JSON. The voter options say what it should do
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design")]
    pub rtl: Vec<PathBuf>,
    /// Clock cycles by which its outputs follow its inputs [default: 0]
    #[arg(long, value_name = "L", value_parser = clap::value_parser!(u8).range(..=64), help_heading = "Your design")]
    latency: Option<u8>,
    #[command(flatten)]
    reading: Reading,
    /// Bind a port of ours to one of yours, a slice, an inverse or a list: err_o=~ok[2:0], err_o=e2,e1,e0
    #[arg(long = "map", value_name = "OURS=THEIRS", help_heading = "Your design")]
    maps: Vec<String>,
    /// Hold an input of yours at a value
    #[arg(long = "tie", value_name = "PORT=VALUE", help_heading = "Your design")]
    ties: Vec<String>,
}

impl Rtl {
    /// The design and what it should do; None without `--rtl`.
    pub fn read(&self, voters: &Voters, time_limit: Option<Duration>) -> Result<Option<(Design, Options)>> {
        let sources = self.reading.sources(&self.rtl, time_limit)?;
        if sources.files.is_empty() {
            let given = [
                ("--top", sources.top.is_some()),
                ("--latency", self.latency.is_some()),
                ("--map", !self.maps.is_empty()),
                ("--tie", !self.ties.is_empty()),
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
        Ok(Some((Design::read(&sources)?, options)))
    }

    pub fn judge(
        &self,
        (design, options): &(Design, Options),
        target: Option<Target>,
        settings: Settings,
        console: &Console,
    ) -> Result<Finding> {
        let terms = Terms { latency: self.latency.unwrap_or(0).into(), ..Terms::default() };
        let wishes = Wishes { maps: self.maps.clone(), ties: self.ties.clone(), terms };
        console.with_progress("your design", |progress| {
            fit::judge(design, options, &wishes, target, &Settings { progress, ..settings })
        })
    }

    pub fn files(&self) -> Vec<Option<PathBuf>> {
        self.rtl.iter().cloned().map(Some).collect()
    }
}
