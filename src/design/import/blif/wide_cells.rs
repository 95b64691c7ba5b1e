//! Yosys's own cells in BLIF, whose pins of several bits are written one bit at a time.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::design::import::{Cell, Library};
use crate::error::{Result, refuse, shown};

/// They drive nothing.
const NOTES: [&str; 7] = ["$assert", "$assume", "$cover", "$live", "$check", "$print", "$scopeinfo"];

/// Gives each of Yosys's cells the pins that it has in JSON.
pub fn with_whole_pins(mut library: Library) -> Result<Library> {
    let models = library.modules.iter().filter(|(_, module)| !module.attributes.contains_key("blackbox"));
    let models: FxHashSet<String> = models.map(|(name, _)| name.clone()).collect();
    let cells = library.modules.values_mut().flat_map(|module| module.cells.values_mut());
    for cell in cells.filter(|cell| !models.contains(&cell.kind)) {
        as_buffer(cell);
        if !cell.kind.starts_with('$') || cell.kind.starts_with("$_") || NOTES.contains(&cell.kind.as_str()) {
            continue;
        }
        let kind = shown(&cell.kind);
        if cell.parameters.is_empty() {
            refuse!(
                "the cell `{kind}` has no parameters; write the file with `write_blif -param`, or run `techmap` first"
            );
        }
        if cell.kind.starts_with("$mem") {
            refuse!(
                "the cell `{kind}` is part of a memory, which BLIF cannot describe; in Yosys, run `memory` before write_blif"
            );
        }
        join_pins(cell)?;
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
