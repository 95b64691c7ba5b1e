//! A cell of one instance, with its pins on wires.

use std::collections::BTreeMap;

use serde_json::Value;

use super::hierarchy::Cell;
use super::wiring::{FLOATING, ONE, UNKNOWN, Wire, ZERO};
use crate::error::{Error, shown};

/// How the message about a cell that is not known begins, for one of Yosys's own.
pub const UNKNOWN_YOSYS_CELL: &str = "the cell type `$";

pub struct Placed<'a> {
    pub cell: &'a Cell,
    pub pins: BTreeMap<&'a str, Vec<Wire>>,
}

/// The bits of a parameter, least significant first; None for x.
pub fn digits(value: &Value) -> Vec<Option<bool>> {
    match (value.as_u64(), value.as_str()) {
        (Some(number), _) => (0..64).map(|place| Some(number >> place & 1 == 1)).collect(),
        (_, text) => {
            text.unwrap_or_default().chars().rev().map(|digit| digit.to_digit(2).map(|digit| digit == 1)).collect()
        }
    }
}

impl Cell {
    /// A parameter's bits; none if it is missing.
    pub fn digits(&self, name: &str) -> Vec<Option<bool>> {
        self.parameters.get(name).map(digits).unwrap_or_default()
    }

    /// A parameter's low 64 bits; 0 if it is missing.
    pub fn number(&self, name: &str) -> u64 {
        self.digits(name).iter().take(64).rev().fold(0, |number, &bit| number << 1 | u64::from(bit == Some(true)))
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.number(name) != 0
    }

    pub fn unknown(&self) -> Error {
        Error::new(format!(
            "the cell type `{}` is not known. Give the source of every module; in Yosys, run `proc; memory; techmap` before writing a netlist",
            shown(&self.kind)
        ))
    }
}

impl Placed<'_> {
    pub fn word(&self, name: &str) -> &[Wire] {
        self.pins.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn bit(&self, name: &str, place: usize) -> Wire {
        self.word(name).get(place).copied().unwrap_or(FLOATING)
    }

    pub fn pin(&self, name: &str) -> Wire {
        self.bit(name, 0)
    }

    /// A parameter as constant wires.
    pub fn constant(&self, name: &str, width: usize) -> Vec<Wire> {
        let wires =
            self.cell.digits(name).into_iter().map(|bit| bit.map_or(UNKNOWN, |bit| if bit { ONE } else { ZERO }));
        wires.chain(std::iter::repeat(ZERO)).take(width).collect()
    }
}
