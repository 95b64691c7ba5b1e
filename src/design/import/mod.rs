//! Netlists that other programs wrote: AIGER, BLIF and Yosys JSON.
//!
//! Nothing is read as 0 for want of a value. A latch, a loop, or a signal with no driver or two is
//! a [`Defect`] if an output depends on it, and an `x` becomes an input that may take any value.

mod aiger;
mod blif;
mod cells;
mod hierarchy;
mod resolve;
mod wiring;

use std::fmt;
use std::path::Path;

use rustc_hash::FxHashMap;

pub use self::hierarchy::{Bit, Cell, Library, Module, Named, is_from_ghdl};
use crate::error::Result;
use crate::files::{read_bytes, read_text};
use crate::gates::Netlist;

const LARGEST_FILE_MIB: u64 = 256;
/// The input that stands for every `x` of a design. No port can have this name.
pub const UNKNOWNS: &str = "(x)";

#[derive(Debug, Clone)]
pub struct Imported {
    /// It has a meaning only if there are no defects.
    pub netlist: Netlist,
    pub ranges: FxHashMap<String, IndexRange>,
    pub defects: Vec<Defect>,
}

/// How a port's declaration numbers its bits.
#[derive(Debug, Clone, Copy, Default)]
pub struct IndexRange {
    pub lowest: i64,
    /// The lowest index is on the left, and so is the most significant bit.
    pub ascending: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Defect {
    pub kind: DefectKind,
    pub signal: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum DefectKind {
    Latch,
    Undriven,
    MultiplyDriven,
    Loop,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Aiger,
    Blif,
    Json,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "aig" | "aag" | "aiger" => Some(Self::Aiger),
            "blif" | "eblif" => Some(Self::Blif),
            "json" => Some(Self::Json),
            _ => None,
        }
    }

    pub fn read(self, path: &Path, top: Option<&str>) -> Result<Imported> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let imported = match self {
            Self::Aiger => aiger::read(&read_bytes(path, LARGEST_FILE_MIB)?, top.unwrap_or(&name)),
            Self::Blif => blif::read(&read_text(path, LARGEST_FILE_MIB)?).and_then(|library| library.import(top)),
            Self::Json => Library::read(path)?.import(top),
        };
        imported.map_err(|error| error.within(path.display()))
    }
}

impl Library {
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_json(&read_text(path, LARGEST_FILE_MIB)?).map_err(|error| error.within(path.display()))
    }
}

impl IndexRange {
    /// The index of the bit that is `place` above the least significant.
    pub fn index(self, place: usize, width: usize) -> i64 {
        self.lowest.saturating_add(if self.ascending { width - 1 - place } else { place } as i64)
    }
}

impl fmt::Display for Defect {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let problem = match self.kind {
            DefectKind::Latch => "is a latch: some path through its process leaves it unassigned",
            DefectKind::Undriven => "is not driven",
            DefectKind::MultiplyDriven => "has more than one driver",
            DefectKind::Loop => "is on a combinational loop",
        };
        write!(formatter, "{} {problem}", self.signal)
    }
}

#[cfg(test)]
mod tests;
