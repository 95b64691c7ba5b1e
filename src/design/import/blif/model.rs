//! The statements of one BLIF model.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use crate::design::import::cells::{COVER, UNCLOCKED_FLOP};
use crate::design::import::wiring::UNKNOWN;
use crate::design::import::{Bit, Cell, Module, Named};
use crate::error::{Result, refuse, shown};

/// Timing, area and notes, which have no bearing on the logic.
const PASSED_OVER: &str = ".attr .cname .area .delay .wire_load_slope .wire .input_arrival .default_input_arrival \
    .output_required .default_output_required .input_drive .default_input_drive .max_input_load .default_max_input_load \
    .output_load .default_output_load .cycle .clock_event .latch_order .code";
/// Yosys's names for the constants, which `write_blif -impltf` leaves undefined.
const CONSTANTS: [&str; 3] = ["$false", "$true", "$undef"];

#[derive(Default)]
pub struct Model {
    pub name: String,
    module: Module,
    numbers: FxHashMap<String, u64>,
    clocks: Vec<String>,
    /// Which of `input` and `output` a statement has declared.
    directions: FxHashSet<&'static str>,
    /// Rows may follow.
    in_cover: bool,
}

impl Model {
    pub fn new(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn statement(&mut self, words: &[&str]) -> Result<()> {
        if !words[0].starts_with('.') {
            return add_row(self.module.cells.values_mut().last().filter(|_| self.in_cover), words);
        }
        self.in_cover = words[0] == COVER;
        match words {
            [".inputs", names @ ..] => self.ports("input", names)?,
            [".outputs", names @ ..] => self.ports("output", names)?,
            [".clock", names @ ..] => self.clocks.extend(names.iter().map(|&name| name.into())),
            [".names", "$undef"] => self.in_cover = false,
            [".names", inputs @ .., output] => self.cell(COVER, &[("A", inputs), ("Y", &[output])]),
            [".conn" | ".barbuf", from, to] => self.cell("$_BUF_", &[("A", &[from]), ("Y", &[to])]),
            [".latch", d, q, rest @ ..] => self.latch(d, q, rest)?,
            [".subckt" | ".gate", kind, pins @ ..] => self.instance(kind, pins)?,
            [".param", name, value @ ..] => {
                let cell = self.module.cells.values_mut().last().filter(|cell| cell.kind != COVER);
                cell.into_iter().for_each(|cell| {
                    _ = cell.parameters.insert((*name).into(), json!(value.join(" ").trim_matches('"')))
                });
            }
            [".cname", name] if !self.module.cells.contains_key(*name) && !name.starts_with('$') => {
                let named = self.module.cells.pop().map(|(_, cell)| ((*name).to_owned(), cell));
                self.module.cells.extend(named);
            }
            [".blackbox"] => _ = self.module.attributes.insert("blackbox".into(), json!(1)),
            [".start_kiss", ..] => refuse!("a state table has no gates; encode it first, and write the result as BLIF"),
            [".mlatch", ..] => refuse!("`.mlatch` names a cell of a library that we do not have; write it as `.latch`"),
            [keyword, ..] if PASSED_OVER.split_whitespace().any(|other| other == *keyword) => {}
            _ => refuse!("`{}` is not a BLIF statement that can be read here", shown(&words.join(" "))),
        }
        Ok(())
    }

    /// Whether it may be all there, for a file that has no `.end` to say so.
    pub fn looks_whole(&self) -> bool {
        let has_no_rows = |cell: &Cell| cell.parameters.is_empty() && !cell.connections["A"].is_empty();
        let stops_at_heading =
            self.module.cells.values().last().is_some_and(|cell| cell.kind == COVER && has_no_rows(cell));
        let driven = self.on_pins(|cell, pin| is_output(pin) || !is_plain(cell));
        let is_driven = |(name, named): (&String, &Named)| {
            let is_input = self.module.ports.get(name).is_some_and(|port| port.direction == "input");
            is_input
                || driven.contains(&named.bits[0])
                || self.clocks.contains(name)
                || CONSTANTS.contains(&name.as_str())
        };
        let has_inputs = self.directions.contains("input");
        !stops_at_heading
            && !self.module.cells.is_empty()
            && (!has_inputs || self.module.netnames.iter().all(is_driven))
    }

    pub fn finished(mut self) -> Result<Module> {
        let driven = self.on_pins(|_, pin| is_output(pin));
        for (name, rows) in [("$false", &[][..]), ("$true", &["1"])] {
            if self.numbers.get(name).is_some_and(|&number| !driven.contains(&Bit::Local(number))) {
                self.statement(&[COVER, name])?;
                rows.iter().try_for_each(|row| self.statement(&[row]))?;
            }
        }
        let (driven, read) = (self.on_pins(|_, pin| is_output(pin)), self.on_pins(|_, pin| !is_output(pin)));
        for clock in std::mem::take(&mut self.clocks) {
            let is_free = self.numbers.get(&clock).is_some_and(|&number| !driven.contains(&Bit::Local(number)));
            if is_free && !self.module.ports.contains_key(&clock) {
                self.port("input", &clock)?;
            }
        }
        // With no `.inputs`, the inputs are what nothing drives; with no `.outputs`, the outputs are what nothing reads.
        for (direction, inner) in [("input", driven), ("output", read)] {
            if !self.directions.contains(direction) && self.module.cells.values().all(is_plain) {
                let free = self.module.netnames.iter().filter(|(name, named)| {
                    named.hide_name == 0 && !inner.contains(&named.bits[0]) && !self.module.ports.contains_key(*name)
                });
                let names: Vec<String> = free.map(|(name, _)| name.clone()).collect();
                names.iter().try_for_each(|name| self.port(direction, name))?;
            }
        }
        Ok(self.module)
    }

    fn on_pins(&self, is_wanted: impl Fn(&Cell, &str) -> bool) -> FxHashSet<Bit> {
        let mut bits = FxHashSet::default();
        for cell in self.module.cells.values() {
            bits.extend(cell.connections.iter().filter(|(pin, _)| is_wanted(cell, pin)).flat_map(|(_, bits)| bits));
        }
        bits
    }

    fn ports(&mut self, direction: &'static str, names: &[&str]) -> Result<()> {
        self.directions.insert(direction);
        names.iter().try_for_each(|name| self.port(direction, name))
    }

    fn port(&mut self, direction: &str, name: &str) -> Result<()> {
        let port = Named { direction: direction.into(), bits: vec![self.bit(name)], ..Named::default() };
        if self.module.ports.insert(name.into(), port).is_some() {
            refuse!("two ports are named `{}`", shown(name));
        }
        Ok(())
    }

    fn latch(&mut self, d: &str, q: &str, rest: &[&str]) -> Result<()> {
        let (kind, pin, control, initial) = match rest {
            [] | [_] => (UNCLOCKED_FLOP, "C", &d, rest),
            [_, "NIL", initial @ ..] => (UNCLOCKED_FLOP, "C", &d, initial),
            ["re", clock, initial @ ..] => ("$_DFF_P_", "C", clock, initial),
            ["fe", clock, initial @ ..] => ("$_DFF_N_", "C", clock, initial),
            ["ah", enable, initial @ ..] => ("$_DLATCH_P_", "E", enable, initial),
            ["al", enable, initial @ ..] => ("$_DLATCH_N_", "E", enable, initial),
            _ => refuse!("`{}` is not a kind of .latch that can be checked", shown(rest[0])),
        };
        self.cell(kind, &[("D", &[d]), ("Q", &[q]), (pin, &[control])]);
        match (initial, self.module.netnames.get_mut(q)) {
            ([value @ ("0" | "1")], Some(stored)) => _ = stored.attributes.insert("init".into(), json!(value)),
            ([] | ["0" | "1" | "2" | "3"], _) => {}
            _ => refuse!(
                "the initial value of a .latch is 0, 1, 2 (don't care) or 3 (unknown), not `{}`",
                shown(&initial.join(" "))
            ),
        }
        Ok(())
    }

    fn instance(&mut self, kind: &str, pins: &[&str]) -> Result<()> {
        let Some(pins) = pins.iter().map(|pin| pin.split_once('=')).collect::<Option<Vec<_>>>() else {
            refuse!("the pins of `{}` must be written as PIN=SIGNAL", shown(kind))
        };
        // `write_blif -true`, `-false` and `-undef` drive each constant from a cell of the user's choice.
        if !matches!(pins[..], [(_, signal)] if CONSTANTS.contains(&signal)) {
            self.cell(kind, &pins.iter().map(|(pin, name)| (*pin, std::slice::from_ref(name))).collect::<Vec<_>>());
        }
        Ok(())
    }

    fn cell(&mut self, kind: &str, pins: &[(&str, &[&str])]) {
        let connections = pins
            .iter()
            .map(|(pin, names)| ((*pin).into(), names.iter().map(|name| self.bit(name)).collect()))
            .collect();
        let mut name = format!("u{}", self.module.cells.len());
        while self.module.cells.contains_key(&name) {
            name.push('_');
        }
        self.module.cells.insert(name, Cell { kind: kind.into(), connections, ..Cell::default() });
    }

    fn bit(&mut self, name: &str) -> Bit {
        if name == "$undef" {
            return Bit::Constant(UNKNOWN);
        }
        let next = self.numbers.len() as u64;
        let bit = Bit::Local(*self.numbers.entry(name.into()).or_insert(next));
        if bit == Bit::Local(next) {
            self.module.netnames.insert(
                name.into(),
                Named { bits: vec![bit], hide_name: name.starts_with('$').into(), ..Named::default() },
            );
        }
        bit
    }
}

/// Whether it is a cell whose pins we named, so that their directions are known.
fn is_plain(cell: &Cell) -> bool {
    cell.kind.starts_with('.') || cell.kind.starts_with("$_")
}

fn is_output(pin: &str) -> bool {
    pin == "Y" || pin == "Q"
}

fn add_row(cover: Option<&mut Cell>, words: &[&str]) -> Result<()> {
    let Some(cover) = cover else { refuse!("`{}` stands outside a .names table", shown(words[0])) };
    let inputs = cover.connections.get("A").map_or(0, Vec::len);
    // A row may be continued on the next line.
    let (row, value) = (words[..words.len() - 1].concat(), words[words.len() - 1]);
    if row.len() != inputs || row.contains(|digit| !"01-".contains(digit)) || !["0", "1"].contains(&value) {
        refuse!("a row of this table needs {inputs} of 0, 1 and -, and then 0 or 1");
    }
    if *cover.parameters.entry("ONES".into()).or_insert(json!(value == "1")) != json!(value == "1") {
        refuse!("a table cannot list both ones and zeros");
    }
    if let Value::Array(rows) = cover.parameters.entry("ROWS".into()).or_insert(json!([])) {
        rows.push(json!(row));
    }
    Ok(())
}
