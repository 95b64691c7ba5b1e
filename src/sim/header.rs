//! Finds the header of a stimulus table, and which port each column feeds.

use super::Pins;
use crate::error::{Result, shown, suggestion};
use crate::files::Rows;

/// Rows of titles and notes that may stand above the header.
const MOST_ROWS_ABOVE: usize = 100;
/// Columns that number the rows.
const ROW_LABELS: [&str; 4] = ["cycle", "time", "row", "index"];

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Pin(usize),
    PassedOver,
    Unnamed,
}

/// Reads up to and including the header: the first row with a cell that names an input port.
pub fn find(rows: &mut Rows, pins: &Pins) -> Result<Vec<Column>> {
    let mut nothing_found = rows.error("the file is empty; it needs a header row of port names");
    for above in 0..MOST_ROWS_ABOVE {
        if !rows.advance()? {
            break;
        }
        let known = |names: &[String]| names.iter().filter(|name| pins.position(name).is_some()).count();
        let names = rows.split_best(known);
        if known(&names) > 0 {
            return columns(&names, pins).map_err(|message| rows.error(message));
        }
        if let Some(name) = names.iter().find(|name| above == 0 && !name.is_empty()) {
            let advice = suggestion(name, pins.names());
            nothing_found =
                rows.error(format!("no row names an input port. The first starts with `{}`; {advice}", shown(name)));
        }
    }
    Err(nothing_found)
}

fn columns(names: &[String], pins: &Pins) -> std::result::Result<Vec<Column>, String> {
    let mut columns = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let mut harmless = pins.others.iter().map(String::as_str).chain(ROW_LABELS);
        let column = match pins.position(name) {
            Some(pin) if columns.contains(&Column::Pin(pin)) => Err(format!("`{name}` stands twice; remove one")),
            Some(pin) => Ok(Column::Pin(pin)),
            None if name.is_empty() => Ok(Column::Unnamed),
            None if name.starts_with('#') || harmless.any(|other| other.eq_ignore_ascii_case(name)) => {
                Ok(Column::PassedOver)
            }
            None => Err(format!(
                "the voter has no port `{}`; {} (to keep a column of notes, start its name with #)",
                shown(name),
                suggestion(name, pins.names())
            )),
        };
        columns.push(column.map_err(|message| format!("column {}: {message}", index + 1))?);
    }
    let missing = |(index, pin): &(usize, &super::Pin)| pin.idle.is_none() && !columns.contains(&Column::Pin(*index));
    match pins.driven.iter().enumerate().find(missing) {
        Some((_, pin)) => Err(format!("the header has no column `{}`; every channel needs one", pin.name)),
        None => Ok(columns),
    }
}
