//! Netlists that other programs wrote: AIGER, BLIF and Yosys JSON.
//!
//! Nothing is read as 0 for want of a value. A loop, or a signal with no driver or two, is a
//! [`Defect`] if an output depends on it, and an `x` becomes an input that may take any value.

mod aiger;
mod arithmetic;
mod blif;
mod cells;
mod dataflow;
mod definite;
mod elaborated;
mod flatten;
mod guards;
mod hierarchy;
mod instance;
mod marks;
mod memory;
mod naming;
mod notes;
mod operators;
mod pads;
mod pins;
mod register_array;
mod resolve;
mod single_clock;
mod storage;
mod trim;
mod wiring;
mod word_level;

use std::path::Path;

pub use self::dataflow::Definite;
pub use self::elaborated::{Defect, DefectKind, Elaborated, IndexRange, UNKNOWNS};
pub use self::hierarchy::{Bit, Cell, DeclaredMemory, Library, Module, Named, source_in};
pub use self::instance::Instance;
pub use self::marks::PortMarks;
pub use self::pads::{DRIVEN_VALUE, ENABLE};
pub use self::pins::UNKNOWN_YOSYS_CELL;
pub use self::resolve::UNNAMED;
pub use self::single_clock::Imported;
pub(super) use self::wiring::{FLOATING, ONE, UNKNOWN, ZERO};
use crate::error::{Result, refuse};
use crate::files::{read_bytes, read_text};

use self::blif::LARGEST_FILE_MIB;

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

    pub fn read(self, path: &Path, top: Option<&str>) -> Result<Elaborated> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let imported = match self {
            Self::Aiger => aiger::read(&read_bytes(path, LARGEST_FILE_MIB)?, top.unwrap_or(&name))
                .and_then(|wiring| wiring.resolve()),
            Self::Blif => blif::read_file(path).and_then(|library| library.elaborate(top)),
            Self::Json => Library::read(path)?.elaborate(top),
        };
        imported.map_err(|error| error.within(path.display()))
    }
}

impl Library {
    pub fn elaborate(&self, top: Option<&str>) -> Result<Elaborated> {
        Ok(Elaborated { port_marks: PortMarks::of(self.top(top)?.1), ..self.wiring(top, None)?.resolve()? })
    }

    /// With these instances of the top as black boxes. The library is left as it was.
    pub fn elaborate_without(&mut self, top: &str, instances: &[String]) -> Result<Elaborated> {
        let Some((instance, others)) = instances.split_first() else { return self.elaborate(Some(top)) };
        let retype = |library: &mut Self, kind: String| {
            let cell = library.modules.get_mut(top).and_then(|top| top.cells.get_mut(instance));
            cell.map(|cell| std::mem::replace(&mut cell.kind, kind))
        };
        let empty = format!("(black box {})", others.len());
        let kind = retype(self, empty.clone()).filter(|kind| self.modules.contains_key(kind));
        let Some(kind) = kind else { refuse!("{top} has no instance `{instance}`") };
        let (ports, attributes) = (self.modules[&kind].ports.clone(), [("blackbox".into(), 1.into())].into());
        self.modules.insert(empty, Module { ports, attributes, ..Module::default() });
        let elaborated = self.elaborate_without(top, others);
        retype(self, kind);
        elaborated
    }

    pub fn read(path: &Path) -> Result<Self> {
        Self::from_json(&read_text(path, LARGEST_FILE_MIB)?).map_err(|error| error.within(path.display()))
    }
}

#[cfg(test)]
mod cell_tests;
#[cfg(test)]
mod tests;
