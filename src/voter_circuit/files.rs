//! The files that are made for a voter.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::{Circuit, testbench};
use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::emit::{self, GENERATED_MARK, Template, render};
use crate::error::{Error, Result};
use crate::gates::Netlist;
use crate::spec::{Port, word_for};

/// Stands in the header of a voter that was written without a proof.
const INCONCLUSIVE_MARK: &str = "NOT PROVED: the check of this voter was inconclusive.";

/// A language that a voter can be written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Language {
    /// Verilog-2005
    Verilog,
    /// VHDL, valid as 93 and as 2008
    Vhdl,
    /// BLIF, with one table for each gate
    Blif,
    /// AIGER
    Aiger,
    /// A block for the Rust crate rust-hdl
    RustHdl,
    /// SystemVerilog assertions about the voter, to bind into a simulation or a proof
    Sva,
}

impl Language {
    /// The one that a file's ending stands for.
    pub(crate) fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "blif" => Some(Self::Blif),
            "aig" | "aag" => Some(Self::Aiger),
            "rs" => Some(Self::RustHdl),
            _ => Hdl::of(path).map(|hdl| if hdl == Hdl::Vhdl { Self::Vhdl } else { Self::Verilog }),
        }
    }
}

pub struct GeneratedFile {
    /// Relative to the output folder.
    pub path: PathBuf,
    pub text: String,
}

impl Circuit {
    pub fn emit(&self, language: Language) -> Result<String> {
        let header = self.header(&word_for(language));
        match language {
            Language::Verilog => emit::verilog(&self.design, &header),
            Language::Vhdl => emit::vhdl(&self.design, &header),
            Language::RustHdl => emit::rust_hdl(&self.netlist, &self.emit(Language::Verilog)?, &header),
            Language::Sva => render(Template::ASSERTIONS, &testbench::values(&self.spec)),
            Language::Blif => Ok(emit::blif(&self.netlist, &header)),
            Language::Aiger => Ok(String::from_utf8_lossy(&emit::aiger(&self.netlist, &header, false)).into()),
        }
    }

    pub fn binary_aiger(&self) -> Vec<u8> {
        emit::aiger(&self.netlist, &self.header("aiger"), true)
    }

    /// The emitted text, ready for other programs.
    pub fn workspace(&self, language: Hdl, time_limit: Option<Duration>) -> Result<Workspace> {
        let text = self.emit(if language == Hdl::Vhdl { Language::Vhdl } else { Language::Verilog })?;
        Workspace::of_text(language, &self.spec.name, text, time_limit)
    }

    /// The gates that Yosys, or GHDL and Yosys, find in the emitted text.
    pub fn read_back(&self, language: Hdl, time_limit: Option<Duration>) -> Result<Netlist> {
        let imported = self.workspace(language, time_limit)?.import()?;
        let has_port = |port: &Port| imported.netlist.port(&port.name).is_some_and(|bus| bus.bits.len() == port.width);
        match (imported.defects.first(), self.spec.ports().into_iter().find(|port| !has_port(port))) {
            (Some(defect), _) => Err(Error::bug(format!("in the emitted {language:?}, {defect}"))),
            (_, Some(port)) => {
                Err(Error::bug(format!("the emitted {language:?} has no {} of the right width", port.name)))
            }
            _ => Ok(imported.netlist),
        }
    }

    /// All that `build` writes for this voter.
    pub fn files(&self, inconclusive: bool) -> Result<Vec<GeneratedFile>> {
        let name = &self.spec.name;
        let mark =
            |comment: &str| if inconclusive { format!("{comment} {INCONCLUSIVE_MARK}\n") } else { String::new() };
        let bench = testbench::values(&self.spec);
        let script = json!({"name": name, "mark": GENERATED_MARK, "flags": self.spec.to_flags()});
        let files = [
            (format!("generated/{name}.v"), mark("//") + &self.emit(Language::Verilog)?),
            (format!("generated/{name}.vhd"), mark("--") + &self.emit(Language::Vhdl)?),
            (format!("testbenches/{name}_tb.v"), render(Template::VERILOG_TESTBENCH, &bench)?),
            (format!("testbenches/{name}_tb.vhd"), render(Template::VHDL_TESTBENCH, &bench)?),
            (format!("synth/{name}.ys"), render(Template::YOSYS_SCRIPT, &script)?),
        ];
        Ok(files.into_iter().map(|(path, text)| GeneratedFile { path: path.into(), text }).collect())
    }

    pub fn assertions_file(&self) -> Result<GeneratedFile> {
        Ok(GeneratedFile {
            path: format!("testbenches/{}_sva.sv", self.spec.name).into(),
            text: self.emit(Language::Sva)?,
        })
    }
}

/// The FuseSoC core and the file list of a folder that holds these voters in Verilog, and those in VHDL.
pub fn index_files([names, vhdl_names]: &[BTreeSet<String>; 2]) -> Result<Vec<GeneratedFile>> {
    let file = |path: &str, template| {
        Ok(GeneratedFile {
            path: path.into(),
            text: render(template, &json!({"mark": GENERATED_MARK, "names": names, "vhdl_names": vhdl_names}))?,
        })
    };
    let list = (!names.is_empty()).then(|| file("voters.f", Template::FILE_LIST));
    std::iter::once(file("voters.core", Template::FUSESOC_CORE)).chain(list).collect()
}

/// A file's text without the mark of an inconclusive check, which depends on the machine's speed.
pub fn without_mark(text: &str) -> &str {
    text.split_once('\n').filter(|(first, _)| first.ends_with(INCONCLUSIVE_MARK)).map_or(text, |(_, rest)| rest)
}
