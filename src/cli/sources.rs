//! The options that name a user's files, and say how to read them.

use std::path::PathBuf;
use std::time::Duration;

use super::limits::seconds;
use crate::design::Sources;
use crate::design::header::Hdl;
use crate::error::Result;

#[derive(clap::Args)]
#[command(next_help_heading = "Your design", about = None, long_about = None)]
pub struct Reading {
    /// Read a list of files, with +incdir+ and +define+, as simulators do
    #[arg(long = "file-list", short = 'f', value_name = "FILE")]
    lists: Vec<PathBuf>,
    /// The top module or entity [default: the only one that nothing instantiates]
    #[arg(long, value_name = "MODULE")]
    top: Option<String>,
    /// Set a parameter or generic of the top
    #[arg(long = "param", value_name = "NAME=VALUE")]
    parameters: Vec<String>,
    /// A folder to search for `include files
    #[arg(long = "include", short = 'I', value_name = "DIR")]
    includes: Vec<PathBuf>,
    /// Define a Verilog macro
    #[arg(long = "define", short = 'D', value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
}

/// Any design of a user's.
#[derive(clap::Args)]
pub struct Files {
    /// Its Verilog, SystemVerilog or VHDL files
    #[arg(value_name = "FILE", required_unless_present = "lists")]
    paths: Vec<PathBuf>,
    /// Seconds for each run of another program [default: 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    reading: Reading,
}

impl Reading {
    /// Its `files` are all that the command line names, in lists or not, and may be none.
    pub fn sources(&self, files: &[PathBuf], time_limit: Option<Duration>) -> Result<Sources> {
        let mut sources = Sources {
            top: self.top.clone(),
            parameters: self.parameters.clone(),
            includes: self.includes.clone(),
            time_limit,
            ..Sources::default()
        };
        self.lists.iter().try_for_each(|list| sources.add_list(list))?;
        sources.files.extend_from_slice(files);
        // One list may serve all tools, whereas a macro on the command line is meant for these files.
        if !sources.files.is_empty()
            && sources.files.iter().all(|file| Hdl::of(file) == Some(Hdl::Vhdl))
            && sources.libraries.is_empty()
        {
            sources.includes.truncate(self.includes.len());
            sources.defines.clear();
        }
        // The last definition of a macro holds, so those of the command line come last.
        sources.defines.extend_from_slice(&self.defines);
        Ok(sources)
    }
}

impl Files {
    pub fn sources(&self) -> Result<Sources> {
        self.reading.sources(&self.paths, self.timeout)
    }
}
