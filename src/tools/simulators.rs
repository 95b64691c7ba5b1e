//! The Verilog simulators. No command needs one, so to find none is no error.

use super::program::Program;
use crate::error::{Result, refuse};

/// The compiler, and the program that runs what it writes.
pub fn icarus() -> Result<Option<[Program; 2]>> {
    let Some(compiler) = find("iverilog")? else { return Ok(None) };
    let runner = Program::locate(&compiler.0.with_file_name("vvp")).or_else(|| Program::locate("vvp".as_ref()));
    Ok(runner.map(|runner| [compiler, runner]))
}

pub fn verilator() -> Result<Option<Program>> {
    find("verilator")
}

fn find(name: &str) -> Result<Option<Program>> {
    let setting = format!("VOTERSMITH_{}", name.to_uppercase());
    let Some(chosen) = std::env::var_os(&setting).filter(|value| !value.is_empty()) else {
        return Ok(Program::locate(name.as_ref()));
    };
    match Program::locate(chosen.as_ref()) {
        None => refuse!(
            "{setting} is `{}`, which is no program; set it to the path of {name}, or unset it",
            chosen.display()
        ),
        found => Ok(found),
    }
}
