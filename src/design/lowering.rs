//! From Yosys's cells to single-bit gates, with nothing optimised.

use std::path::Path;

use super::front_end::Unread;
use super::import::Imported;
use super::{Sources, Workspace};
use crate::error::{Error, Result};
use crate::tools::Tool;

const UNDEFINED_RESULTS: &str = include_str!("undefined.v");

/// Makes single-bit cells and optimises nothing. Buffers keep two drivers of one wire apart.
/// The rules in the file `first_rules` apply once, before Yosys's own.
pub fn to_gates(first_rules: Option<&str>) -> String {
    let first = first_rules.map(|file| format!("techmap -max_iter 1 -map {file}; ")).unwrap_or_default();
    format!("proc -noopt; insbuf; memory_collect; memory_map; {first}techmap; write_json gates.json")
}

impl Workspace {
    /// The design's gates, as it is written.
    pub fn import(&self) -> Result<Imported> {
        match self.try_yosys(&self.to_gates_as_written()?) {
            Ok(()) => self.library("gates.json")?.import(Some(&self.top.name)),
            Err(Unread::Defects(defects)) => Ok(Imported {
                netlist: crate::gates::Netlist::new(&self.top.name),
                ranges: Default::default(),
                defects,
            }),
            Err(Unread::Error(error)) => Err(error),
        }
    }

    /// Yosys JSON that still has adders, comparators and the like.
    pub(super) fn import_word_level(path: &Path, sources: &Sources) -> Result<Imported> {
        let workspace = Self::empty(sources.time_limit)?;
        workspace.write("words.json", &crate::files::read_text(path, 256)?)?;
        let commands = format!("read_json words.json; {}", workspace.to_gates_as_written()?);
        workspace.script(&Tool::Yosys.find()?[0], &commands)?.map_err(Error::new)?;
        workspace.library("gates.json")?.import(sources.top.as_deref())
    }

    /// Like `to_gates`, but what the language leaves undefined becomes x.
    fn to_gates_as_written(&self) -> Result<String> {
        self.write("undefined.v", UNDEFINED_RESULTS)?;
        Ok(to_gates(Some("undefined.v")))
    }
}
