//! The primitives: Yosys's single-bit cells, look-up tables, and the covers of BLIF.

use std::collections::BTreeMap;

use serde_json::Value;

use super::hierarchy::Cell;
use super::wiring::{Driver, FLOATING, ONE, Storage, UNKNOWN, Wire, Wiring, ZERO};
use crate::error::{Error, Result, refuse, shown};
use crate::gates::Kind;

/// A BLIF `.names`: `ROWS` of `0`, `1` and `-` over the pins `A`, which give `Y` the value `ONES`.
pub const COVER: &str = ".names";
/// A BLIF `.latch` that names no clock.
pub const UNCLOCKED_FLOP: &str = ".latch";
const PASSED_OVER: [&str; 10] =
    ["$assert", "$assume", "$cover", "$live", "$check", "$print", "$scopeinfo", "$specify2", "$specify3", "$specrule"];

/// Whether this is a vendor's look-up table, which is kept as one gate.
pub fn is_lut(kind: &str) -> bool {
    matches!(kind, "SB_LUT4" | "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6")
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

struct Primitive<'a> {
    wiring: &'a mut Wiring,
    cell: &'a Cell,
    pins: &'a BTreeMap<&'a str, Vec<Wire>>,
}

pub fn add(wiring: &mut Wiring, cell: &Cell, pins: &BTreeMap<&str, Vec<Wire>>) -> Result<()> {
    if PASSED_OVER.contains(&cell.kind.as_str()) {
        return Ok(());
    }
    let mut primitive = Primitive { wiring, cell, pins };
    let driver = primitive.driver()?;
    // ECP5 has both an input D and an output Z; no primitive has two of these.
    let output = ["Y", "Q", "O", "Z", "F"].iter().find_map(|pin| pins.get(pin)?.first());
    output.into_iter().for_each(|&output| wiring.drive(output, driver.clone()));
    Ok(())
}

impl Primitive<'_> {
    fn pin(&self, name: &str) -> Wire {
        self.pins.get(name).and_then(|wires| wires.first()).copied().unwrap_or(FLOATING)
    }

    fn unknown(&self) -> Error {
        Error::new(format!(
            "the cell type `{}` is not known. Give the source of every module; in Yosys, run `proc; memory; techmap` before writing a netlist",
            shown(&self.cell.kind)
        ))
    }

    fn driver(&mut self) -> Result<Driver> {
        let kind = self.cell.kind.as_str();
        if kind == COVER {
            return Ok(self.cover());
        }
        if kind == UNCLOCKED_FLOP {
            return Ok(Driver::Flop(Storage { clock: self.wiring.implicit_clock(), data: self.pin("D"), load: None }));
        }
        if kind == "$lut" || is_lut(kind) {
            return self.lut();
        }
        let name = kind.strip_prefix("$_").and_then(|rest| rest.strip_suffix('_')).ok_or_else(|| self.unknown())?;
        match name.split_once('_') {
            Some((family, letters)) => self.storage(family, letters.as_bytes()),
            None => self.gate(name),
        }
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
            _ => return Err(self.unknown()),
        };
        Ok(Driver::Gate(kind, operands))
    }

    /// The letters give, in order, the polarity of the clock, that of the reset and its value, and that of the enable.
    fn storage(&mut self, family: &str, letters: &[u8]) -> Result<Driver> {
        let (d, q) = (self.pin("D"), self.pin("Q"));
        let mut control = |name: &str, letter: u8| {
            let wire = self.pin(name);
            self.wiring.at_level(wire, letter == b'P')
        };
        let constant = |letter: u8| if letter == b'1' { ONE } else { ZERO };
        let (clock, reset, enable) = match (family, letters) {
            ("DLATCH", &[enable]) => return Ok(Driver::Latch([control("E", enable), d])),
            ("DLATCH" | "DLATCHSR" | "SR", _) => return Ok(Driver::Latch([ZERO, d])),
            ("DFF", &[clock]) => (clock, None, ONE),
            ("DFFE", &[clock, enable]) => (clock, None, control("E", enable)),
            ("DFF" | "SDFF", &[clock, reset, value]) => (clock, Some([control("R", reset), constant(value)]), ONE),
            ("DFFE" | "SDFFE" | "SDFFCE", &[clock, reset, value, enable]) => {
                (clock, Some([control("R", reset), constant(value)]), control("E", enable))
            }
            ("ALDFF", &[clock, load]) => (clock, Some([control("L", load), control("AD", b'P')]), ONE),
            ("DFFSR", _) => refuse!("a flip-flop has both an asynchronous set and a reset, which cannot be checked"),
            _ => return Err(self.unknown()),
        };
        let clock = control("C", clock);
        let mut choose = |select: Wire, one: Wire, zero: Wire| {
            if select == ONE { one } else { self.wiring.gate(Kind::Mux, &[select, one, zero]) }
        };
        let (data, load) = match (family, reset) {
            ("SDFFCE", Some([reset, value])) => {
                let next = choose(reset, value, d);
                (choose(enable, next, q), None)
            }
            ("SDFF" | "SDFFE", Some([reset, value])) => {
                let next = choose(enable, d, q);
                (choose(reset, value, next), None)
            }
            _ => (choose(enable, d, q), reset),
        };
        Ok(Driver::Flop(Storage { clock, data, load }))
    }

    fn lut(&mut self) -> Result<Driver> {
        let names: &[&str] =
            if self.pins.contains_key("Z") { &["A", "B", "C", "D"] } else { &["I0", "I1", "I2", "I3", "I4", "I5"] };
        let inputs: Vec<Wire> = match self.cell.kind.chars().last().and_then(|digit| digit.to_digit(10)) {
            Some(count) => names.iter().take(count as usize).map(|name| self.pin(name)).collect(),
            None => self.pins.get("A").cloned().unwrap_or_default(),
        };
        let table = ["LUT", "LUT_INIT", "INIT"].iter().find_map(|name| self.cell.parameters.get(*name)).map(digits);
        match table
            .and_then(|table| table.into_iter().take(64).collect::<Option<Vec<bool>>>())
            .filter(|_| inputs.len() <= 6)
        {
            Some(table) => Ok(lut(inputs, |entry| table.get(entry) == Some(&true))),
            None => refuse!("a `{}` has more than six inputs, or no table of zeros and ones", shown(&self.cell.kind)),
        }
    }

    fn cover(&mut self) -> Driver {
        let (inputs, parameters) = (self.pins.get("A").cloned().unwrap_or_default(), &self.cell.parameters);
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
