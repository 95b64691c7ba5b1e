//! Every port in every cycle, as CSV. Names and numbers never need quoting.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};
use crate::files::PendingFile;
use crate::sim::{Slots, WordSimulator, limbs, value};
use crate::spec::{Span, Spec};

pub struct PortTable<'a> {
    file: PendingFile,
    path: &'a Path,
    /// Each port, and whether it is written as a signed decimal number.
    columns: Vec<(Slots, bool)>,
    line: Vec<u8>,
    value: Vec<u64>,
}

impl<'a> PortTable<'a> {
    pub fn create(path: &'a Path, spec: &Spec, simulator: &WordSimulator, is_decimal: bool) -> Result<Self> {
        let ports = spec.ports();
        let columns =
            ports.iter().map(|port| (simulator.port(&port.name).clone(), is_decimal && port.span == Span::Words(1)));
        let line = ports.iter().flat_map(|port| format!("{},", port.name).into_bytes()).collect();
        let mut table =
            Self { file: PendingFile::create(path)?, path, columns: columns.collect(), line, value: Vec::new() };
        table.end_line().map(|()| table)
    }

    pub fn row(&mut self, simulator: &WordSimulator) -> Result<()> {
        for (slots, is_decimal) in &self.columns {
            self.value.clear();
            self.value.extend(slots.limbs.iter().map(|&slot| simulator.get(slot)));
            match is_decimal {
                true => self.line.extend(value::signed_decimal(&self.value, slots.width).bytes()),
                false => limbs::write_hex(&mut self.line, &self.value, slots.width),
            }
            self.line.push(b',');
        }
        self.end_line()
    }

    pub fn finish(mut self) -> Result<()> {
        self.file.commit()
    }

    fn end_line(&mut self) -> Result<()> {
        self.line.last_mut().into_iter().for_each(|comma| *comma = b'\n');
        self.file.write_all(&self.line).map_err(|cause| Error::io("write", self.path, cause))?;
        self.line.clear();
        Ok(())
    }
}
