//! Stimulus tables: one column an input port, one row a clock cycle.

use std::ops::Range;
use std::path::Path;

use super::header::{self, Column};
use super::{Pin, Pins, Stimulus, limbs, value};
use crate::error::{Result, shown};
use crate::files::Rows;

pub struct CsvStimulus {
    rows: Rows,
    columns: Vec<Column>,
    pins: Pins,
    places: Vec<Range<usize>>,
    cycles: u64,
}

impl CsvStimulus {
    pub fn open(path: &Path, pins: &Pins) -> Result<Self> {
        let mut rows = Rows::open(path)?;
        let columns = header::find(&mut rows, pins)?;
        Ok(Self { rows, columns, pins: pins.clone(), places: pins.places(), cycles: 0 })
    }

    /// The error completes a sentence that starts with the text.
    fn read(&self, pin: usize, text: &str, values: &mut [u64]) -> std::result::Result<(), String> {
        let (Pin { width, idle, .. }, value) = (&self.pins.driven[pin], &mut values[self.places[pin].clone()]);
        let signed = self.pins.signed && idle.is_none();
        value::parse(text, signed, *width, value)?;
        if signed && *width == self.pins.width && limbs::bit(value, width - 1) && value::is_unsigned_decimal(text) {
            let [least, most] = [true, false].map(|is_least| {
                let mut end = limbs::filled(!is_least, *width);
                end[(width - 1) / 64] ^= 1 << ((width - 1) % 64);
                value::signed_decimal(&end, *width)
            });
            return Err(format!(
                "is outside the range of a signed port of {width} bits, {least} to {most}; write a pattern of bits in hex"
            ));
        }
        Ok(())
    }
}

impl Stimulus for CsvStimulus {
    fn next_cycle(&mut self, values: &mut [u64]) -> Result<bool> {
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
                    let problem = self.read(pin, text, values).err();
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
