//! `--rtl`: a user's voter in place of ours.

use std::path::PathBuf;
use std::time::Duration;

use super::Console;
use super::sources::Reading;
use super::voters::Voters;
use crate::check::fit::{self, Finding, Wishes};
use crate::check::{Settings, Terms};
use crate::design::{Design, Sources};
use crate::error::{Result, refuse, shown};
use crate::spec::{Options, Spec};
use crate::synth::Target;

#[derive(clap::Args)]
pub struct Rtl {
    /// Your own voter: Verilog, SystemVerilog, VHDL, AIGER, BLIF or Yosys JSON. The voter options say what it should do
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Your design")]
    pub rtl: Vec<PathBuf>,
    /// Clock cycles by which its outputs follow its inputs; with one of our names, as in mismatch_o=1, that output alone [default: 0]
    #[arg(long = "latency", value_name = "[PORT=]L", value_parser = latency, help_heading = "Your design")]
    latencies: Vec<(Option<String>, usize)>,
    /// Check the vote and the blame only where a majority exists
    #[arg(long, help_heading = "Your design")]
    majority_only: bool,
    /// An output that is left unchecked makes the verdict inconclusive
    #[arg(long, help_heading = "Your design")]
    all_outputs: bool,
    #[command(flatten)]
    reading: Reading,
    /// Bind a port of ours to one of yours, a slice, an inverse or a list: err_o=~ok[2:0], err_o=e2,e1,e0
    #[arg(long = "map", value_name = "OURS=THEIRS", help_heading = "Your design")]
    maps: Vec<String>,
    /// Hold an input of yours at a value
    #[arg(long = "tie", value_name = "PORT=VALUE", help_heading = "Your design")]
    ties: Vec<String>,
}

fn latency(text: &str) -> std::result::Result<(Option<String>, usize), &'static str> {
    let (port, cycles) =
        text.split_once('=').map_or((None, text), |(port, cycles)| (Some(port.trim().to_lowercase()), cycles));
    let cycles = cycles.trim().parse().ok().filter(|&cycles| cycles <= 64);
    Ok((port, cycles.ok_or("give 0 to 64 cycles, alone or after one of our outputs, as in mismatch_o=1")?))
}

impl Rtl {
    /// The design and what it should do; None without `--rtl`. `may_rename_top` is false if a testbench will name the top.
    pub fn read(
        &self,
        voters: &Voters,
        time_limit: Option<Duration>,
        may_rename_top: bool,
    ) -> Result<Option<(Design, Options)>> {
        let sources = self.reading.sources(&self.rtl, time_limit)?;
        if sources.files.is_empty() {
            let given = [
                ("--top", sources.top.is_some()),
                ("--latency", !self.latencies.is_empty()),
                ("--majority-only", self.majority_only),
                ("--all-outputs", self.all_outputs),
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
        let open_width = options
            .width
            .and_then(|width| usize::try_from(width).ok())
            .filter(|width| (1..=Spec::MOST_WIDTH).contains(width));
        let channels = options.inputs.map(|inputs| inputs.saturating_add(options.spares.unwrap_or(0)));
        let open_channels = channels.and_then(|count| u16::try_from(count).ok()).map(usize::from);
        Ok(Some((Design::read(&Sources { open_width, open_channels, may_rename_top, ..sources })?, options)))
    }

    pub fn judge(
        &self,
        (design, options): &(Design, Options),
        target: Option<Target>,
        settings: Settings,
        console: &Console,
    ) -> Result<Finding> {
        let wishes = Wishes {
            maps: self.maps.clone(),
            ties: self.ties.clone(),
            terms: self.terms()?,
            all_outputs: self.all_outputs,
        };
        console.watch("your design", settings, |settings| fit::judge(design, options, &wishes, target, settings))
    }

    fn terms(&self) -> Result<Terms> {
        let mut terms = Terms { majority_only: self.majority_only, ..Terms::default() };
        for (place, (port, cycles)) in self.latencies.iter().enumerate() {
            if self.latencies[..place].iter().any(|earlier| earlier.0 == *port) {
                refuse!(
                    "--latency is given twice for {}; give it once",
                    port.as_deref().map_or("all outputs".into(), shown)
                );
            }
            match port {
                Some(port) => _ = terms.port_latencies.insert(port.clone(), *cycles),
                None => terms.latency = *cycles,
            }
        }
        Ok(terms)
    }

    pub fn files(&self) -> Vec<Option<PathBuf>> {
        self.rtl.iter().cloned().map(Some).collect()
    }
}
