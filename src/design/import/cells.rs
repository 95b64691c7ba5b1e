//! The primitives: Yosys's single-bit gates, look-up tables, and the covers of BLIF.

use serde_json::Value;

use super::hierarchy::is_lut;
use super::pins::{Placed, digits};
use super::wiring::{Driver, FLOATING, ONE, Storage, UNKNOWN, Wire, Wiring};
use super::{operators, storage};
use crate::error::{Result, refuse, shown};
use crate::gates::Kind;

/// A BLIF `.names`: `ROWS` of `0`, `1` and `-` over the pins `A`, which give `Y` the value `ONES`.
pub const COVER: &str = ".names";
/// A BLIF `.latch` that names no clock.
pub const UNCLOCKED_FLOP: &str = ".latch";
const PASSED_OVER: [&str; 10] =
    ["$assert", "$assume", "$cover", "$live", "$check", "$print", "$scopeinfo", "$specify2", "$specify3", "$specrule"];

struct Primitive<'a> {
    wiring: &'a mut Wiring,
    placed: &'a Placed<'a>,
}

pub fn add(wiring: &mut Wiring, placed: &Placed) -> Result<()> {
    if PASSED_OVER.contains(&placed.cell.kind.as_str()) || storage::add(wiring, placed) {
        return Ok(());
    }
    if !placed.cell.kind.starts_with("$_") && operators::add(wiring, placed)? {
        return Ok(());
    }
    let driver = Primitive { wiring, placed }.driver()?;
    // ECP5 has both an input D and an output Z; no primitive has two of these.
    let output = ["Y", "Q", "O", "Z", "F"].iter().find_map(|pin| placed.word(pin).first());
    output.into_iter().for_each(|&output| wiring.drive(output, driver.clone()));
    Ok(())
}

impl Primitive<'_> {
    fn pin(&self, name: &str) -> Wire {
        self.placed.pin(name)
    }

    fn driver(&mut self) -> Result<Driver> {
        let kind = self.placed.cell.kind.as_str();
        if kind == COVER {
            return Ok(self.cover());
        }
        if kind == UNCLOCKED_FLOP {
            return Ok(Driver::Stored(Storage::on_edge(self.wiring.implicit_clock(), self.pin("D"))));
        }
        if kind == "$lut" || is_lut(kind) {
            return self.lut();
        }
        let name = kind
            .strip_prefix("$_")
            .and_then(|rest| rest.strip_suffix('_'))
            .ok_or_else(|| self.placed.cell.unknown())?;
        self.gate(name)
    }

    fn gate(&mut self, name: &str) -> Result<Driver> {
        let [a, b, s] = ["A", "B", "S"].map(|pin| self.pin(pin));
        let wiring = &mut *self.wiring;
        let (kind, operands) = match name {
            "BUF" => return Ok(Driver::Buffer(a)),
            "NOT" => (Kind::Not, vec![a]),
            "AND" => (Kind::And, vec![a, b]),
            "NAND" => (Kind::Nand, vec![a, b]),
            "OR" => (Kind::Or, vec![a, b]),
            "XOR" => (Kind::Xor, vec![a, b]),
            "MUX" => (Kind::Mux, vec![s, b, a]),
            "NOR" => (Kind::Not, vec![wiring.gate(Kind::Or, &[a, b])]),
            "XNOR" => (Kind::Not, vec![wiring.gate(Kind::Xor, &[a, b])]),
            "NMUX" => (Kind::Not, vec![wiring.gate(Kind::Mux, &[s, b, a])]),
            "ANDNOT" => (Kind::And, vec![a, wiring.at_level(b, false)]),
            "ORNOT" => (Kind::Or, vec![a, wiring.at_level(b, false)]),
            "TBUF" => (Kind::Mux, vec![self.pin("E"), a, FLOATING]),
            _ => return Err(self.placed.cell.unknown()),
        };
        Ok(Driver::Gate(kind, operands))
    }

    fn lut(&mut self) -> Result<Driver> {
        let names: &[&str] = if self.placed.pins.contains_key("Z") {
            &["A", "B", "C", "D"]
        } else {
            &["I0", "I1", "I2", "I3", "I4", "I5"]
        };
        let inputs: Vec<Wire> = match self.placed.cell.kind.chars().last().and_then(|digit| digit.to_digit(10)) {
            Some(count) => names.iter().take(count as usize).map(|name| self.pin(name)).collect(),
            None => self.placed.pins.get("A").cloned().unwrap_or_default(),
        };
        let table =
            ["LUT", "LUT_INIT", "INIT"].iter().find_map(|name| self.placed.cell.parameters.get(*name)).map(digits);
        match table
            .and_then(|table| table.into_iter().take(64).collect::<Option<Vec<bool>>>())
            .filter(|_| inputs.len() <= 6)
        {
            Some(table) => Ok(lut(inputs, |entry| table.get(entry) == Some(&true))),
            None => {
                refuse!("a `{}` has more than six inputs, or no table of zeros and ones", shown(&self.placed.cell.kind))
            }
        }
    }

    fn cover(&mut self) -> Driver {
        let (inputs, parameters) =
            (self.placed.pins.get("A").cloned().unwrap_or_default(), &self.placed.cell.parameters);
        let rows = parameters.get("ROWS").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        let ones = parameters.get("ONES") != Some(&Value::Bool(false));
        if inputs.len() <= 6 {
            let matches = |row: &str, entry: usize| {
                row.bytes().take(6).enumerate().all(|(pin, digit)| digit != b"10"[entry >> pin & 1])
            };
            return lut(inputs, |entry| rows.clone().any(|row| matches(row, entry)) == ones);
        }
        let mut products = Vec::new();
        for row in rows {
            let cared = row.bytes().zip(&inputs).filter(|(digit, _)| *digit != b'-');
            let factors: Vec<Wire> = cared.map(|(digit, &wire)| self.wiring.at_level(wire, digit == b'1')).collect();
            products.push(self.wiring.gate(Kind::And, &factors));
        }
        let sum = self.wiring.gate(Kind::Or, &products);
        Driver::Buffer(self.wiring.at_level(sum, ones))
    }
}

/// Pins that are tied to a constant are left out, and so are unconnected ones that do not matter.
fn lut(mut inputs: Vec<Wire>, entry: impl Fn(usize) -> bool) -> Driver {
    let mut table: Vec<bool> = (0..1 << inputs.len()).map(entry).collect();
    for pin in (0..inputs.len()).rev() {
        let half = |level: bool| {
            table
                .iter()
                .enumerate()
                .filter(|(entry, _)| (entry >> pin & 1 == 1) == level)
                .map(|(_, &bit)| bit)
                .collect::<Vec<bool>>()
        };
        if inputs[pin] <= ONE || ([UNKNOWN, FLOATING].contains(&inputs[pin]) && half(false) == half(true)) {
            table = half(inputs.remove(pin) == ONE);
        }
    }
    match *table {
        [constant] => Driver::Buffer(constant.into()),
        [false, true] => Driver::Buffer(inputs[0]),
        _ => Driver::Gate(Kind::Lut(table.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit))), inputs),
    }
}
