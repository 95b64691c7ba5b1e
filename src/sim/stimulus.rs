//! Stimulus tables: one column an input port, one row a clock cycle.

use std::path::Path;

use super::header::{self, Column};
use super::{Pins, Stimulus, value};
use crate::error::{Result, shown};
use crate::files::Rows;

pub struct CsvStimulus {
    rows: Rows,
    columns: Vec<Column>,
    pins: Pins,
    cycles: u64,
}

impl CsvStimulus {
    pub fn open(path: &Path, pins: &Pins) -> Result<Self> {
        let mut rows = Rows::open(path)?;
        let columns = header::find(&mut rows, pins)?;
        Ok(Self { rows, columns, pins: pins.clone(), cycles: 0 })
    }
}

impl Stimulus for CsvStimulus {
    fn next_cycle(&mut self, values: &mut [Vec<bool>]) -> Result<bool> {
        if !self.rows.advance()? {
            return if self.cycles == 0 {
                Err(self.rows.error("no row of values follows the header"))
            } else {
                Ok(false)
            };
        }
        self.cycles += 1;
        for index in 0..self.rows.cell_count().max(self.columns.len()) {
            let text = self.rows.cell(index);
            let problem = match self.columns.get(index) {
                Some(&Column::Pin(pin)) => {
                    let signed = self.pins.signed && self.pins.driven[pin].idle.is_none();
                    let problem = value::parse(text, signed, &mut values[pin]).err();
                    problem.map(|problem| format!("{} `{}` {problem}", self.pins.driven[pin].name, shown(text)))
                }
                Some(Column::PassedOver) => None,
                _ => (!text.is_empty()).then(|| format!("`{}` stands in a column that has no name", shown(text))),
            };
            problem.map_or(Ok(()), |message| Err(self.rows.error(format!("column {}: {message}", index + 1))))?;
        }
        Ok(true)
    }
}
