//! The Berkeley Logic Interchange Format, as ABC and Yosys write it.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::cells::{COVER, UNCLOCKED_FLOP};
use super::hierarchy::{Bit, Cell, Library, Module, Named};
use super::wiring::UNKNOWN;
use crate::error::{Result, refuse, shown};

#[derive(Default)]
struct Reader {
    library: Library,
    /// The model between `.model` and `.end`.
    open: Option<(String, Module)>,
    numbers: FxHashMap<String, u64>,
    /// Rows may follow.
    in_cover: bool,
}

pub fn read(text: &str) -> Result<Library> {
    let mut reader = Reader::default();
    let mut words: Vec<&str> = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        words.extend(line.trim_end_matches('\\').split_whitespace());
        if !line.ends_with('\\') && !words.is_empty() {
            reader
                .statement(&std::mem::take(&mut words))
                .map_err(|error| error.within(format!("line {}", index + 1)))?;
        }
    }
    if reader.open.is_some() || !words.is_empty() {
        refuse!("the file ends before `.end`, so it is cut short");
    }
    Ok(reader.library)
}

impl Reader {
    fn statement(&mut self, words: &[&str]) -> Result<()> {
        if let (None, [".model", name @ ..]) = (&self.open, words) {
            self.open = Some((name.join(" "), Module::default()));
            self.numbers.clear();
            return Ok(());
        }
        let Some((name, mut module)) = self.open.take() else {
            refuse!("`{}` stands outside a .model", shown(words[0]))
        };
        if words == [".end"] {
            // The first model is the top.
            module.attributes.extend(self.library.modules.is_empty().then(|| ("top".into(), json!(1))));
            if self.library.modules.insert(name.clone(), module).is_some() {
                refuse!("the model `{}` is defined twice", shown(&name));
            }
            return Ok(());
        }
        match words[0].starts_with('.') {
            true => self.command(&mut module, words)?,
            false => add_row(module.cells.values_mut().last().filter(|_| self.in_cover), words)?,
        }
        self.open = Some((name, module));
        Ok(())
    }

    fn command(&mut self, module: &mut Module, words: &[&str]) -> Result<()> {
        self.in_cover = words[0] == COVER;
        let mut cell = |module: &mut Module, kind: &str, pins: &[(&str, &[&str])]| {
            let connections = pins
                .iter()
                .map(|(pin, names)| ((*pin).into(), names.iter().map(|name| self.bit(module, name)).collect()))
                .collect();
            module
                .cells
                .insert(format!("u{}", module.cells.len()), Cell { kind: kind.into(), connections, ..Cell::default() });
        };
        match words {
            [keyword @ (".inputs" | ".outputs"), names @ ..] => {
                for name in names {
                    let port = Named {
                        direction: keyword.trim_matches(['.', 's']).into(),
                        bits: vec![self.bit(module, name)],
                        ..Named::default()
                    };
                    if module.ports.insert((*name).into(), port).is_some() {
                        refuse!("two ports are named `{}`", shown(name));
                    }
                }
            }
            // Yosys writes x as a constant of this name.
            [".names", "$undef"] => self.in_cover = false,
            [".names", inputs @ .., output] => cell(module, COVER, &[("A", inputs), ("Y", &[output])]),
            [".conn" | ".barbuf", from, to] => cell(module, "$_BUF_", &[("A", &[from]), ("Y", &[to])]),
            [".latch", d, q, rest @ ..] => {
                let (kind, pin, control, initial) = match rest {
                    [] | [_] => (UNCLOCKED_FLOP, "C", d, rest),
                    [_, "NIL", initial @ ..] => (UNCLOCKED_FLOP, "C", d, initial),
                    ["re", clock, initial @ ..] => ("$_DFF_P_", "C", clock, initial),
                    ["fe", clock, initial @ ..] => ("$_DFF_N_", "C", clock, initial),
                    ["ah", enable, initial @ ..] => ("$_DLATCH_P_", "E", enable, initial),
                    ["al", enable, initial @ ..] => ("$_DLATCH_N_", "E", enable, initial),
                    _ => refuse!("`{}` is not a kind of .latch that can be checked", shown(rest[0])),
                };
                cell(module, kind, &[("D", &[d]), ("Q", &[q]), (pin, &[control])]);
                if let ([value @ ("0" | "1")], Some(stored)) = (initial, module.netnames.get_mut(*q)) {
                    stored.attributes.insert("init".into(), json!(value));
                }
            }
            [".subckt" | ".gate", kind, pins @ ..] => {
                let Some(pins) = pins.iter().map(|pin| pin.split_once('=')).collect::<Option<Vec<_>>>() else {
                    refuse!("the pins of `{}` must be written as PIN=SIGNAL", shown(kind))
                };
                cell(
                    module,
                    kind,
                    &pins.iter().map(|(pin, name)| (*pin, std::slice::from_ref(name))).collect::<Vec<_>>(),
                );
            }
            [".param", name, value] => {
                module
                    .cells
                    .values_mut()
                    .last()
                    .into_iter()
                    .for_each(|cell| _ = cell.parameters.insert((*name).into(), json!(value)));
            }
            [".blackbox"] => _ = module.attributes.insert("blackbox".into(), json!(1)),
            [
                ".attr" | ".cname" | ".clock" | ".area" | ".delay" | ".input_arrival" | ".output_required"
                | ".wire_load_slope",
                ..,
            ] => {}
            _ => refuse!("`{}` is not a BLIF statement that can be read here", shown(&words.join(" "))),
        }
        Ok(())
    }

    fn bit(&mut self, module: &mut Module, name: &str) -> Bit {
        if name == "$undef" {
            return Bit::Constant(UNKNOWN);
        }
        let next = self.numbers.len() as u64;
        let bit = Bit::Local(*self.numbers.entry(name.into()).or_insert(next));
        if bit == Bit::Local(next) {
            module.netnames.insert(
                name.into(),
                Named { bits: vec![bit], hide_name: name.starts_with('$').into(), ..Named::default() },
            );
        }
        bit
    }
}

fn add_row(cover: Option<&mut Cell>, words: &[&str]) -> Result<()> {
    let Some(cover) = cover else { refuse!("`{}` stands outside a .names table", shown(words[0])) };
    let inputs = cover.connections.get("A").map_or(0, Vec::len);
    let (row, value) = match words {
        [value] => ("", *value),
        [row, value] => (*row, *value),
        _ => ("?", "?"),
    };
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
