//! A design as one flat circuit, and what is wrong with its wiring.

use std::fmt;

use rustc_hash::FxHashMap;

use super::instance::Instance;
use super::marks::PortMarks;
pub use crate::dataflow::IndexRange;
use crate::error::{Result, refuse};
use crate::gates::{Netlist, Schematic};

/// The input that stands for every `x` of a design. No port can have this name.
pub const UNKNOWNS: &str = "(x)";

#[derive(Debug, Clone)]
pub struct Elaborated {
    /// It has a meaning only if there are no defects.
    pub schematic: Schematic,
    pub ranges: FxHashMap<String, IndexRange>,
    pub defects: Vec<Defect>,
    /// Each before those inside it.
    pub instances: Vec<Instance>,
    /// For each of the schematic's signals, where its bits are numbered from and how many plain
    /// assignments and ports lie between it and the gates that drive it.
    pub signal_notes: Vec<(IndexRange, usize)>,
    pub port_marks: PortMarks,
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Defect {
    pub kind: DefectKind,
    pub signal: String,
    /// `file:line`, or empty.
    #[serde(skip)]
    pub source: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum DefectKind {
    Latch,
    Undriven,
    MultiplyDriven,
    Loop,
}

impl Elaborated {
    /// The circuit, unless its wiring leaves it without a meaning.
    pub fn sound_schematic(&self) -> Result<&Schematic> {
        let Some(defect) = self.defects.first() else { return Ok(&self.schematic) };
        let place = if defect.source.is_empty() { String::new() } else { format!("{}: ", defect.source) };
        let way_out = match defect.kind {
            DefectKind::Latch => "Assign it on every path, or store it at a clock edge",
            DefectKind::Undriven => "Give it a value, or also name the file that drives it",
            DefectKind::MultiplyDriven => "Drive it from one place, with a multiplexer for a bus inside the chip",
            DefectKind::Loop => "Break the loop with a flip-flop",
        };
        refuse!("{place}{defect}, and an output depends on it. {way_out}")
    }

    /// A design at whose defects the front end stopped.
    pub fn unread(name: &str, defects: Vec<Defect>) -> Self {
        Self {
            schematic: Schematic::from(&Netlist::new(name)),
            ranges: FxHashMap::default(),
            defects,
            instances: Vec::new(),
            signal_notes: Vec::new(),
            port_marks: PortMarks::default(),
        }
    }
}

impl Defect {
    pub fn new(kind: DefectKind, signal: String) -> Self {
        Self { kind, signal, source: String::new() }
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
