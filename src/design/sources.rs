//! A user's design, as the command line names it.

use std::path::PathBuf;
use std::time::Duration;

use super::Workspace;
use crate::design::header::Interface;
use crate::design::import::{Format, Imported};
use crate::error::{Result, refuse, shown};

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Your design", about = None, long_about = None)]
pub struct Sources {
    #[arg(skip)]
    pub files: Vec<PathBuf>,
    /// The top module or entity [default: the only one that nothing instantiates]
    #[arg(long, value_name = "MODULE")]
    pub top: Option<String>,
    /// Set a parameter or generic of the top
    #[arg(long = "param", value_name = "NAME=VALUE")]
    pub parameters: Vec<String>,
    /// A folder to search for `include files
    #[arg(long = "include", short = 'I', value_name = "DIR")]
    pub includes: Vec<PathBuf>,
    /// Define a Verilog macro
    #[arg(long = "define", short = 'D', value_name = "NAME[=VALUE]")]
    pub defines: Vec<String>,
    /// For each run of another program; None for the default.
    #[arg(skip)]
    pub time_limit: Option<Duration>,
}

impl Sources {
    /// The first option that says how to read HDL.
    pub fn hdl_option(&self) -> Option<&'static str> {
        let given =
            [("--param", self.parameters.len()), ("--include", self.includes.len()), ("--define", self.defines.len())];
        given.into_iter().find(|option| option.1 > 0).map(|option| option.0)
    }

    /// The gates, and for HDL the workspace in which they were made.
    pub fn read(&self) -> Result<(Imported, Option<Workspace>)> {
        let Some((path, format)) = self.files.iter().find_map(|path| Some((path, Format::of(path)?))) else {
            let workspace = Workspace::new(self)?;
            return Ok((workspace.import()?, Some(workspace)));
        };
        match self.hdl_option() {
            _ if self.files.len() > 1 => refuse!("{} is a netlist, and must be the only file", path.display()),
            Some(option) => {
                refuse!("{option} cannot be combined with the netlist {}: it applies to HDL", path.display())
            }
            None => match format.read(path, self.top.as_deref()) {
                Err(error) if format == Format::Json && error.to_string().contains("the cell type `$") => {
                    Ok((Workspace::import_word_level(path, self)?, None))
                }
                imported => Ok((imported?, None)),
            },
        }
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
