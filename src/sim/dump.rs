//! Writes a trace file: FST if its name ends in `.fst`, and else VCD. There is a scope for each instance, with its ports first.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use fst_writer::{
    FstBodyWriter, FstFileType, FstInfo, FstScopeType, FstSignalId, FstSignalType, FstVarDirection, FstVarType,
};
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, VarType};

use super::limbs;
use crate::error::{Error, Result};
use crate::files::PendingFile;

/// Inputs change at the start of a cycle, and the clock rises in its middle.
pub const PERIOD_NS: u64 = 10;
/// What is gathered before it is written, in bytes.
const VCD_BLOCK: usize = 1 << 16;
const FST_BLOCK: usize = 1 << 20;

pub struct Variable<'a> {
    /// Instance names below the top, joined by dots.
    pub instance: &'a str,
    pub name: &'a str,
    pub is_vector: bool,
    pub width: usize,
    /// Its place among the ports of its instance.
    pub port: Option<usize>,
    /// The number by which its changes are given. Variables that are one signal share it.
    pub signal: usize,
}

pub struct Dump {
    file: PendingFile,
    path: PathBuf,
    format: Format,
    widths: Vec<usize>,
    /// VCD that is not yet written, or one value for FST.
    text: Vec<u8>,
    is_at_start: bool,
}

enum Format {
    /// With what follows each signal's value.
    Vcd(Vec<Ending>),
    Fst(Box<FstBodyWriter<BufWriter<File>>>, Vec<Option<FstSignalId>>),
}

/// A signal's code and the end of the line.
#[derive(Clone, Copy, Default)]
struct Ending {
    bytes: [u8; 8],
    length: usize,
    is_vector: bool,
}

enum Declaration<'a> {
    Scope(String),
    Variable(&'a Variable<'a>),
    End,
}

impl Dump {
    pub fn create(path: &Path, top: &str, variables: &[Variable]) -> Result<Self> {
        let mut widths = vec![0; variables.iter().map(|variable| variable.signal + 1).max().unwrap_or(0)];
        variables.iter().for_each(|variable| widths[variable.signal] = variable.width);
        let (mut file, declarations) = (PendingFile::create(path)?, declarations(top, variables));
        let format = match path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("fst")) {
            true => declare_fst(&file, &declarations, widths.len()),
            false => declare_vcd(&mut file, &declarations, widths.len()),
        };
        let format = format.map_err(|cause| Error::io("write", path, cause))?;
        Ok(Self { file, path: path.into(), format, widths, text: Vec::new(), is_at_start: false })
    }

    /// The first time must be 0, and every signal must be given a value then.
    pub fn time(&mut self, time_ns: u64) -> Result<()> {
        self.write_time(time_ns).map_err(|cause| Error::io("write", &self.path, cause))
    }

    #[inline]
    pub fn change(&mut self, signal: usize, value: &[u64]) {
        let (text, width) = (&mut self.text, self.widths[signal]);
        match &mut self.format {
            Format::Vcd(endings) => {
                let Ending { bytes, length, is_vector } = endings[signal];
                if is_vector {
                    text.push(b'b');
                    limbs::write_binary(text, value, width);
                } else {
                    text.push(b'0' + value[0] as u8);
                }
                text.extend_from_slice(&bytes);
                text.truncate(text.len() - bytes.len() + length);
            }
            Format::Fst(writer, ids) => {
                text.clear();
                limbs::write_binary(text, value, width);
                let id = ids[signal].expect("a signal is declared");
                writer.signal_change(id, text).expect("a change is only gathered in memory");
            }
        }
    }

    pub fn finish(mut self, time_ns: u64) -> Result<()> {
        self.time(time_ns)?;
        let written = match self.format {
            Format::Vcd(_) => self.file.write_all(&self.text),
            Format::Fst(writer, _) => writer.finish().map_err(io::Error::other).and_then(|mut file| file.flush()),
        };
        written.map_err(|cause| Error::io("write", &self.path, cause))?;
        self.file.commit()
    }

    fn write_time(&mut self, time_ns: u64) -> io::Result<()> {
        if let Format::Fst(writer, _) = &mut self.format {
            if writer.size() > FST_BLOCK {
                writer.flush().map_err(io::Error::other)?;
            }
            return writer.time_change(time_ns).map_err(io::Error::other);
        }
        if self.text.len() > VCD_BLOCK {
            self.file.write_all(&self.text)?;
            self.text.clear();
        }
        if std::mem::replace(&mut self.is_at_start, time_ns == 0) {
            self.text.extend_from_slice(b"$end\n");
        }
        self.text.push(b'#');
        self.text.extend_from_slice(itoa::Buffer::new().format(time_ns).as_bytes());
        self.text.extend_from_slice(if time_ns == 0 { b"\n$dumpvars\n" } else { b"\n" });
        Ok(())
    }
}

fn declarations<'a>(top: &str, variables: &'a [Variable]) -> Vec<Declaration<'a>> {
    let path_of =
        |variable: &'a Variable| variable.instance.split('.').filter(|name| !name.is_empty()).collect::<Vec<_>>();
    let mut sorted: Vec<&Variable> = variables.iter().collect();
    sorted.sort_by_cached_key(|variable| (path_of(variable), variable.port.unwrap_or(usize::MAX)));
    let (mut all, mut open) = (vec![Declaration::Scope(one_word(top))], Vec::new());
    for variable in sorted {
        let path = path_of(variable);
        while !path.starts_with(&open) {
            open.pop();
            all.push(Declaration::End);
        }
        all.extend(path[open.len()..].iter().map(|name| Declaration::Scope(one_word(name))));
        all.push(Declaration::Variable(variable));
        open = path;
    }
    all.extend((0..=open.len()).map(|_| Declaration::End));
    all
}

fn declare_vcd(file: &mut PendingFile, declarations: &[Declaration], signals: usize) -> io::Result<Format> {
    let (mut writer, mut endings) = (vcd::Writer::new(file), vec![Ending::default(); signals]);
    writer.version("votersmith")?;
    writer.timescale(1, TimescaleUnit::NS)?;
    for declaration in declarations {
        match *declaration {
            Declaration::Scope(ref name) => writer.add_module(name)?,
            Declaration::End => writer.upscope()?,
            Declaration::Variable(&Variable { name, is_vector, width, signal, .. }) => {
                let (code, range) = (IdCode::from(signal as u32), ReferenceIndex::Range(width as i32 - 1, 0));
                writer.var_def(VarType::Wire, width as u32, code, &one_word(name), is_vector.then_some(range))?;
                let text = format!("{}{code}\n", if is_vector { " " } else { "" });
                endings[signal] = Ending { bytes: [0; 8], length: text.len(), is_vector };
                endings[signal].bytes[..text.len()].copy_from_slice(text.as_bytes());
            }
        }
    }
    writer.enddefinitions().map(|()| Format::Vcd(endings))
}

fn declare_fst(file: &PendingFile, declarations: &[Declaration], signals: usize) -> io::Result<Format> {
    let (version, file_type) = ("votersmith".into(), FstFileType::Verilog);
    let info = FstInfo { start_time: 0, timescale_exponent: -9, version, date: String::new(), file_type };
    let (out, mut ids) = (BufWriter::new(file.handle()?), vec![None; signals]);
    let declare = || {
        let mut writer = fst_writer::FstHeaderWriter::new(out, &info)?;
        for declaration in declarations {
            match *declaration {
                Declaration::Scope(ref name) => writer.scope(name, "", FstScopeType::Module)?,
                Declaration::End => writer.up_scope()?,
                Declaration::Variable(&Variable { name, is_vector, width, signal, .. }) => {
                    let name = one_word(name) + &if is_vector { format!(" [{}:0]", width - 1) } else { String::new() };
                    let (bits, direction) = (FstSignalType::bit_vec(width as u32), FstVarDirection::Implicit);
                    ids[signal] = Some(writer.var(name, bits, FstVarType::Wire, direction, ids[signal])?);
                }
            }
        }
        writer.finish()
    };
    let writer = declare().map_err(io::Error::other)?;
    Ok(Format::Fst(Box::new(writer), ids))
}

/// A name ends at the first space, and in VCD `$` would start a keyword. FST has room for 512 bytes.
fn one_word(name: &str) -> String {
    let plain = |character: char| if character.is_ascii_graphic() && character != '$' { character } else { '_' };
    name.chars().take(480).map(plain).collect()
}
