//! From a front end's output to a flat circuit, with nothing optimised.

use std::path::Path;
use std::time::Duration;

use super::Workspace;
use super::front_end::Unread;
use super::import::{Definite, Elaborated, Imported, Library, UNKNOWN_YOSYS_CELL};
use crate::error::{Error, Result};
use crate::tools::Tool;

/// Turns processes into cells and optimises nothing. Buffers keep the names of one net, and two drivers of it, apart.
pub const TO_CELLS: &str = "proc -noopt -norom; insbuf";
/// Leaves a cell for each port of a memory, and the registers of its reads outside it.
const PLAIN_MEMORIES: &str = "memory_nordff; memory_narrow; memory_unpack; ";
/// `techmap` takes apart the rare cells that we do not know. It leaves us those that can give `x`, and the
/// operators that `harden` must write as they were.
const KEPT_CELLS: &str = "div mod shift* sh? ssh? add sub neg mul l? g? eq ne mux pmux reduce_* logic_*";
const CELLS: &str = "cells.json";
/// A cell that `techmap` makes is not among those that it was given.
const TECHMAP_ROUNDS: usize = 4;

impl Workspace {
    /// The design, as it is written.
    pub fn elaborate(&self) -> Result<Elaborated> {
        match self.try_yosys(&format!("{TO_CELLS}; write_json {CELLS}")) {
            Ok(()) => self.elaborate_file(CELLS, Some(&self.top.name)),
            Err(Unread::Defects(defects)) => Ok(Elaborated::unread(&self.top.name, defects)),
            Err(Unread::Error(error)) => Err(error),
        }
    }

    pub fn import(&self) -> Result<Imported> {
        self.elaborate()?.single_clock()
    }

    /// A file of Yosys's JSON in this workspace.
    pub fn elaborate_file(&self, file: &str, top: Option<&str>) -> Result<Elaborated> {
        self.with_known_cells(file, |library| library.elaborate(top))
    }

    /// The design at word level, once [`Workspace::elaborate`] has read it.
    pub fn definite(&self) -> Result<Definite> {
        self.with_known_cells(CELLS, |library| library.definite(Some(&self.top.name)))
    }

    /// The design with each set of instances of its top in turn as black boxes, once [`Workspace::elaborate`] has read it.
    pub fn elaborate_without(&self, sets: &[Vec<String>]) -> Result<Vec<Elaborated>> {
        self.with_known_cells(CELLS, |mut library| {
            sets.iter().map(|instances| library.elaborate_without(&self.top.name, instances)).collect()
        })
    }

    fn with_known_cells<T>(&self, file: &str, read: impl Fn(Library) -> Result<T>) -> Result<T> {
        match read(self.library(file)?) {
            Err(error) if error.to_string().contains(UNKNOWN_YOSYS_CELL) => {
                let kept: String = KEPT_CELLS.split_whitespace().map(|kind| format!(" t:${kind} %d")).collect();
                let rare = format!("techmap t:$*{kept}; ").repeat(TECHMAP_ROUNDS);
                let commands = format!("read_json {file}; {PLAIN_MEMORIES}{rare}write_json plainer.json");
                self.script(&Tool::Yosys.find()?[0], &commands)?.map_err(Error::new)?;
                read(self.library("plainer.json")?)
            }
            result => result,
        }
    }

    /// A user's JSON, with cells that need Yosys.
    pub(super) fn elaborate_json(path: &Path, top: Option<&str>, time_limit: Option<Duration>) -> Result<Elaborated> {
        let workspace = Self::empty(time_limit)?;
        workspace.write("given.json", &crate::files::read_text(path, 256)?)?;
        workspace.elaborate_file("given.json", top)
    }
}
