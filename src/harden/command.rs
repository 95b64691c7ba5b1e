//! The files of a hardened design, and the command that makes them again.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::options::{Flag, Options};
use crate::design::Sources;
use crate::emit::command_line;
use crate::error::{Result, refuse};

/// Where the component declaration goes, beside the Verilog.
pub fn component_path(verilog: &Path) -> Result<PathBuf> {
    if verilog.extension().is_some_and(|ending| ["vhd", "vhdl"].iter().any(|vhdl| ending.eq_ignore_ascii_case(vhdl))) {
        refuse!(
            "a hardened design is always Verilog, so name its file with .v and not {}; a VHDL design gets a component declaration beside it",
            verilog.display()
        );
    }
    let mut name = verilog.file_stem().unwrap_or_default().to_owned();
    name.push("_pkg.vhd");
    Ok(verilog.with_file_name(name))
}

/// Where a hardened design comes from and goes to, for its header.
pub struct Recipe<'a> {
    pub sources: &'a Sources,
    /// Paths are written as seen from here.
    pub folder: &'a Path,
    /// None for a file that is named after the module.
    pub out: Option<&'a Path>,
}

impl Recipe<'_> {
    /// It has only what bears on the circuit, in a fixed order, so that the same design gives the same bytes wherever it is written.
    pub fn command(&self, options: &Options, name: &str) -> String {
        let (sources, mut words) = (self.sources, vec![OsString::from("harden")]);
        let short = |path: &PathBuf| match path.strip_prefix(self.folder).unwrap_or(path).as_os_str() {
            empty if empty.is_empty() => OsString::from("."),
            path => path.into(),
        };
        words.extend(sources.files.iter().chain(&sources.libraries).map(short));
        let mut add = |option: &str, values: Vec<OsString>| {
            words.extend(values.into_iter().flat_map(|value| [option.into(), value]))
        };
        let texts = |values: &[String]| values.iter().map(OsString::from).collect();
        add("--top", texts(sources.top.as_slice()));
        add("--param", texts(&sources.parameters));
        add("--include", sources.includes.iter().map(short).collect());
        add("--define", texts(&sources.defines));
        add("--name", texts(options.name.as_slice()));
        add("--voters", unless_default(options.voters));
        add("--ports", unless_default(options.ports));
        add(
            "--flags",
            [Flag::Mismatch, Flag::Err].into_iter().filter(|flag| options.flags.contains(flag)).map(spelled).collect(),
        );
        add("--memories", unless_default(options.memories));
        add("--single", texts(&options.single));
        add("--out", vec![self.out.and_then(Path::file_name).map_or_else(|| format!("{name}.v").into(), Into::into)]);
        command_line(words)
    }
}

fn spelled(choice: impl Serialize) -> OsString {
    serde_json::to_value(choice).unwrap_or_default().as_str().unwrap_or_default().into()
}

fn unless_default<T: Serialize + Default + PartialEq>(choice: T) -> Vec<OsString> {
    if choice == T::default() { Vec::new() } else { vec![spelled(choice)] }
}
