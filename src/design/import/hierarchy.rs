//! Modules of cells, as Yosys writes them in JSON.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};
use serde_json::Value;

use super::elaborated::IndexRange;
use super::wiring::{self, Wire};
use crate::dataflow::Direction;
use crate::error::{Error, Result, refuse, shown, suggestion};

#[derive(Default, Deserialize)]
pub struct Library {
    pub modules: IndexMap<String, Module>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Module {
    pub attributes: BTreeMap<String, Value>,
    pub ports: IndexMap<String, Named>,
    pub cells: IndexMap<String, Cell>,
    pub netnames: IndexMap<String, Named>,
    pub memories: IndexMap<String, DeclaredMemory>,
    /// The values with which it was elaborated.
    pub parameter_default_values: BTreeMap<String, Value>,
}

#[derive(Default, Clone, Deserialize)]
#[serde(default)]
pub struct DeclaredMemory {
    pub width: usize,
    pub size: usize,
    pub start_offset: i32,
    pub attributes: BTreeMap<String, Value>,
}

/// A port or a signal.
#[derive(Default, Clone, Deserialize)]
#[serde(default)]
pub struct Named {
    pub direction: String,
    pub bits: Vec<Bit>,
    pub offset: i64,
    pub upto: u8,
    pub signed: u8,
    pub hide_name: u8,
    pub attributes: BTreeMap<String, Value>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: BTreeMap<String, Value>,
    pub attributes: BTreeMap<String, Value>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bit {
    /// A number that has a meaning within one module.
    Local(u64),
    Constant(Wire),
}

impl Library {
    pub fn from_json(text: &str) -> Result<Self> {
        serde_json::from_str(text)
            .map_err(|cause| Error::new(format!("not a netlist from Yosys's write_json: {cause}")))
    }

    /// The module that has this name, or is marked as the top, or is the only one that none uses.
    pub fn top(&self, name: Option<&str>) -> Result<(&String, &Module)> {
        let used: FxHashSet<&String> =
            self.modules.values().flat_map(|module| module.cells.values().map(|cell| &cell.kind)).collect();
        let real = || self.modules.iter().filter(|(_, module)| !module.is_box());
        if let Some(name) = name {
            let advice = || suggestion(name, real().map(|(name, _)| name.as_str()));
            return real()
                .find(|(own, _)| *own == name)
                .ok_or_else(|| Error::new(format!("--top: there is no module `{}`; {}", shown(name), advice())));
        }
        let marked = real().find(|(_, module)| module.attributes.contains_key("top"));
        match (marked, real().filter(|(name, _)| !used.contains(name)).collect::<Vec<_>>().as_slice()) {
            (Some(top), _) | (_, &[top]) => Ok(top),
            (_, []) => refuse!("the netlist has no top module"),
            (_, roots) => refuse!(
                "choose the top module with --top: {}",
                roots.iter().map(|root| shown(root.0)).collect::<Vec<_>>().join(", ")
            ),
        }
    }

    /// The module that a cell is an instance of, unless it is a primitive.
    pub fn module_of(&self, cell: &Cell) -> Option<&Module> {
        self.modules.get(&cell.kind).filter(|module| !module.is_box() && !is_lut(&cell.kind))
    }
}

impl Named {
    pub fn direction(&self) -> Direction {
        match self.direction.as_str() {
            "input" => Direction::Input,
            "output" => Direction::Output,
            _ => Direction::Inout,
        }
    }

    pub fn range(&self) -> IndexRange {
        IndexRange { lowest: self.offset, ascending: self.upto != 0 }
    }

    /// The declared index of a bit.
    pub fn index(&self, place: usize) -> i64 {
        self.range().index(place, self.bits.len())
    }
}

impl Module {
    pub fn is_box(&self) -> bool {
        self.attributes.contains_key("blackbox")
    }
}

/// Whether this is a vendor's look-up table, which is kept as one gate.
pub fn is_lut(kind: &str) -> bool {
    matches!(kind, "SB_LUT4" | "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6")
}

/// The `file:line` among attributes, or nothing.
pub fn source_in(attributes: &BTreeMap<String, Value>) -> String {
    let span = attributes.get("src").and_then(Value::as_str).and_then(|span| span.split('|').next()?.rsplit_once(':'));
    span.map_or(String::new(), |(file, position)| format!("{file}:{}", position.split('.').next().unwrap_or_default()))
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(BitVisitor)
    }
}

struct BitVisitor;

impl Visitor<'_> for BitVisitor {
    type Value = Bit;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the number of a net, or \"0\", \"1\", \"x\" or \"z\"")
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Bit, E> {
        Ok(Bit::Local(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Bit, E> {
        let constants = [("0", wiring::ZERO), ("1", wiring::ONE), ("x", wiring::UNKNOWN), ("z", wiring::FLOATING)];
        let found = constants.iter().find(|constant| constant.0 == text);
        found
            .map(|constant| Bit::Constant(constant.1))
            .ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}
