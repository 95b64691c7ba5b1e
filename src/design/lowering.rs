//! From a front end's output to a flat circuit, with nothing optimised.

use std::path::Path;
use std::time::Duration;

use super::Workspace;
use super::front_end::Unread;
use super::import::{Elaborated, Imported, UNKNOWN_YOSYS_CELL};
use crate::error::{Error, Result};
use crate::tools::Tool;

/// Turns processes into cells and optimises nothing. Buffers keep the names of one net, and two drivers of it, apart.
pub const TO_CELLS: &str = "proc -noopt -norom; insbuf";
/// Leaves a cell for each port of a memory, and the registers of its reads outside it.
const PLAIN_MEMORIES: &str = "memory_nordff; memory_narrow; memory_unpack; ";
/// For the rare cells that we do not take apart ourselves. Those that can give `x` are left to us.
const RARE_CELLS: &str = "techmap t:$* t:$div %d t:$mod %d t:$shift* %d t:$sh? %d t:$ssh? %d; ";
/// A cell that `techmap` makes is not among those that it was given.
const TECHMAP_ROUNDS: usize = 4;

impl Workspace {
    /// The design, as it is written.
    pub fn elaborate(&self) -> Result<Elaborated> {
        match self.try_yosys(&format!("{TO_CELLS}; write_json cells.json")) {
            Ok(()) => self.elaborate_file("cells.json", Some(&self.top.name)),
            Err(Unread::Defects(defects)) => Ok(Elaborated::unread(&self.top.name, defects)),
            Err(Unread::Error(error)) => Err(error),
        }
    }

    pub fn import(&self) -> Result<Imported> {
        self.elaborate()?.single_clock()
    }

    /// A file of Yosys's JSON in this workspace.
    pub fn elaborate_file(&self, file: &str, top: Option<&str>) -> Result<Elaborated> {
        match self.library(file)?.elaborate(top) {
            Err(error) if error.to_string().contains(UNKNOWN_YOSYS_CELL) => {
                let rare = RARE_CELLS.repeat(TECHMAP_ROUNDS);
                let commands = format!("read_json {file}; {PLAIN_MEMORIES}{rare}write_json plainer.json");
                self.script(&Tool::Yosys.find()?[0], &commands)?.map_err(Error::new)?;
                self.library("plainer.json")?.elaborate(top)
            }
            elaborated => elaborated,
        }
    }

    /// A user's JSON, with cells that need Yosys.
    pub(super) fn elaborate_json(path: &Path, top: Option<&str>, time_limit: Option<Duration>) -> Result<Elaborated> {
        let workspace = Self::empty(time_limit)?;
        workspace.write("given.json", &crate::files::read_text(path, 256)?)?;
        workspace.elaborate_file("given.json", top)
    }
}
