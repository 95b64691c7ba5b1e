//! A user's design, as the command line names it.

use std::path::PathBuf;
use std::time::Duration;

use crate::design::header::Interface;
use crate::error::{Result, refuse, shown};

#[derive(Debug, Clone, Default)]
pub struct Sources {
    pub files: Vec<PathBuf>,
    /// None for the only module that nothing instantiates.
    pub top: Option<String>,
    /// Each as `NAME=VALUE`.
    pub parameters: Vec<String>,
    pub includes: Vec<PathBuf>,
    /// Each as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Verilog files that are read only if they hold a module which the design uses and lacks.
    pub libraries: Vec<PathBuf>,
    /// The width of the vector ports that a VHDL top leaves unconstrained.
    pub open_width: Option<usize>,
    /// The number of channels, for a VHDL top whose only unconstrained input holds them all.
    pub open_channels: Option<usize>,
    /// No text for the user will name the top, so one whose name is not a plain identifier may get another.
    pub may_rename_top: bool,
    /// For each run of another program; None for the default.
    pub time_limit: Option<Duration>,
}

impl Sources {
    /// The first option that says how to read HDL.
    pub fn hdl_option(&self) -> Option<&'static str> {
        let given =
            [("--param", self.parameters.len()), ("--include", self.includes.len()), ("--define", self.defines.len())];
        given.into_iter().find(|option| option.1 > 0).map(|option| option.0)
    }

    /// Each name as the top spells it, with its value.
    pub(super) fn parameters_of(
        &self,
        top: &Interface,
        same: impl Fn(&str, &str) -> bool,
    ) -> Result<Vec<(String, String)>> {
        let mut parameters: Vec<(String, String)> = Vec::new();
        for text in &self.parameters {
            let Some((name, value)) =
                text.split_once('=').filter(|(_, value)| !value.is_empty() && !value.contains(char::is_control))
            else {
                refuse!("--param `{}`: write NAME=VALUE, on one line", shown(text))
            };
            let open = || {
                top.parameters
                    .iter()
                    .filter(|parameter| parameter.keyword == "parameter")
                    .map(|parameter| parameter.name.as_str())
            };
            match open().find(|own| same(own, name.trim()) && crate::design::header::is_identifier(own)) {
                Some(own) if parameters.iter().any(|(earlier, _)| earlier == own) => {
                    refuse!("--param sets `{own}` twice; give it once")
                }
                Some(own) => parameters.push((own.into(), value.trim().into())),
                None if open().next().is_none() => refuse!("--param `{}`: {} has no parameters", shown(name), top.name),
                None => refuse!(
                    "--param: {} has no parameter `{}`; {}",
                    top.name,
                    shown(name),
                    crate::error::suggestion(name, open())
                ),
            }
        }
        Ok(parameters)
    }
}
