//! Yosys's own cells in BLIF: pins of several bits, and word-level cells, of which Yosys makes gates for us.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde_json::{Map, Value, json};

use crate::design::Workspace;
use crate::design::import::{Cell, Library};
use crate::error::{Result, refuse, shown};
use crate::tools::Tool;

const UNDEFINED_RESULTS: &str = include_str!("../../undefined.v");
const OUTPUTS: [&str; 5] = ["Y", "Q", "X", "CO", "RD_DATA"];
/// They drive nothing.
const NOTES: [&str; 7] = ["$assert", "$assume", "$cover", "$live", "$check", "$print", "$scopeinfo"];

/// Each word-level cell becomes an instance of a module of gates.
pub fn with_gates(mut library: Library) -> Result<Library> {
    let models = library.modules.iter().filter(|(_, module)| !module.attributes.contains_key("blackbox"));
    let models: FxHashSet<String> = models.map(|(name, _)| name.clone()).collect();
    let mut wanted = IndexSet::new();
    let cells = library.modules.values_mut().flat_map(|module| module.cells.values_mut());
    for cell in cells.filter(|cell| !models.contains(&cell.kind)) {
        as_buffer(cell);
        if !cell.kind.starts_with('$') || cell.kind.starts_with("$_") || NOTES.contains(&cell.kind.as_str()) {
            continue;
        }
        join_pins(cell)?;
        if cell.parameters.is_empty() {
            refuse!(
                "the cell `{}` has no parameters; write the file with `write_blif -param`, or run `techmap` first",
                shown(&cell.kind)
            );
        }
        if cell.kind.starts_with("$mem") && !["$mem", "$mem_v2"].contains(&cell.kind.as_str()) {
            refuse!(
                "BLIF does not say which memory a `{}` belongs to; in Yosys, run `memory` before write_blif",
                shown(&cell.kind)
            );
        }
        if cell.kind != "$lut" || cell.connections.get("A").is_some_and(|inputs| inputs.len() > 6) {
            cell.kind = format!("votersmith_word{}", wanted.insert_full(module_around(cell)).0);
        }
    }
    if !wanted.is_empty() {
        library.modules.extend(lowered(&wanted)?.modules);
    }
    Ok(library)
}

/// `write_blif -buf` writes each connection as a cell of the user's choice, which is known by its usual names.
fn as_buffer(cell: &mut Cell) {
    let pin = |names: &[&str]| cell.connections.iter().find(|(pin, _)| names.contains(&pin.to_uppercase().as_str()));
    let is_buffer =
        ["BUF", "BUFF", "BUFFER"].contains(&cell.kind.to_uppercase().as_str()) && cell.connections.len() == 2;
    if let (true, Some((_, from)), Some((_, to))) =
        (is_buffer, pin(&["A", "I", "IN"]), pin(&["Y", "O", "Z", "X", "OUT"]))
    {
        cell.connections = [("A".into(), from.clone()), ("Y".into(), to.clone())].into();
        cell.kind = "$_BUF_".into();
    }
}

/// `A[0]` and `A[1]` become the two bits of `A`.
fn join_pins(cell: &mut Cell) -> Result<()> {
    let mut places = BTreeMap::new();
    for (pin, bits) in std::mem::take(&mut cell.connections) {
        let indexed = pin.strip_suffix(']').and_then(|rest| rest.split_once('['));
        let indexed = indexed.and_then(|(name, index)| Some((name.to_owned(), index.parse::<usize>().ok()?)));
        places.insert(indexed.unwrap_or((pin, 0)), bits);
    }
    for ((pin, place), bits) in places {
        let joined = cell.connections.entry(pin.clone()).or_default();
        if joined.len() != place {
            refuse!("a `{}` has nothing on its pin `{}[{}]`", shown(&cell.kind), shown(&pin), joined.len());
        }
        joined.extend(bits);
    }
    Ok(())
}

/// In Yosys's JSON, with a port for each pin.
fn module_around(cell: &Cell) -> String {
    let (mut ports, mut connections, mut next) = (Map::new(), Map::new(), 2);
    for (pin, bits) in &cell.connections {
        let numbers: Vec<usize> = (next..next + bits.len()).collect();
        next += bits.len();
        let direction = if OUTPUTS.contains(&pin.as_str()) { "output" } else { "input" };
        ports.insert(pin.clone(), json!({"direction": direction, "bits": numbers}));
        connections.insert(pin.clone(), Value::from(numbers));
    }
    let cell = json!({"type": cell.kind, "parameters": cell.parameters, "connections": connections});
    json!({"ports": ports, "cells": {"$cell": cell}}).to_string()
}

fn lowered(modules: &IndexSet<String>) -> Result<Library> {
    let (workspace, program) = (Workspace::empty(None)?, Tool::Yosys.find()?.remove(0));
    let named: Vec<String> =
        modules.iter().enumerate().map(|(index, module)| format!("\"votersmith_word{index}\": {module}")).collect();
    workspace.write("words.json", &format!("{{\"modules\": {{{}}}}}", named.join(",")))?;
    workspace.write("undefined.v", UNDEFINED_RESULTS)?;
    let script =
        "read_json words.json; memory_map; techmap -max_iter 1 -map undefined.v; techmap; write_json gates.json";
    let finished = workspace.run(&program, &["-q", "-p", script])?;
    if !finished.succeeded {
        return Err(workspace.failure(&program, &finished, "In Yosys, run `techmap` before write_blif"));
    }
    Library::read(&workspace.path("gates.json"))
}
