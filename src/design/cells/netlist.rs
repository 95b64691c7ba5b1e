//! A structural netlist in a user's files.

use super::family::Family;
use super::primitives::makes_clocks;
use crate::design::header::Hdl;
use crate::design::import::{Elaborated, Format};
use crate::design::{Sources, TO_CELLS, Workspace};
use crate::error::{Error, Result, refuse};
use crate::tools::Tool;

/// Merges and removes nothing. Instances lose their source lines first, so that cells keep their own.
pub const FLATTEN: &str =
    "setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; setattr -unset src * %C; flatten";

pub fn read_netlist(sources: &Sources, family: Family) -> Result<Elaborated> {
    if !sources.parameters.is_empty() {
        refuse!("--param cannot be combined with --cells: a netlist has no parameters left");
    }
    if let Some(path) = sources.files.iter().find(|path| Hdl::of(path) == Some(Hdl::Vhdl) || Format::of(path).is_some())
    {
        refuse!("--cells reads Verilog, and {} is not; have your tool write the netlist in Verilog", path.display());
    }
    let mut workspace = Workspace::of_netlist(sources)?;
    workspace.declare_primitives(&[family], makes_clocks)?;
    let (top, files) = (&workspace.top.name, workspace.files_in(Hdl::Verilog));
    let dialect = if files.iter().any(|file| file.ends_with(".sv")) { "-sv" } else { "" };
    let commands = format!(
        "{}read_verilog -noblackbox {dialect} {}; hierarchy -purge_lib -top {top}; {TO_CELLS}; {FLATTEN}; insbuf; write_json cells.json",
        workspace.reading_of_primitives(),
        files.join(" ")
    );
    workspace.script(&Tool::Yosys.find()?[0], &commands)?.map_err(Error::new)?;
    family.elaborate(workspace.library("cells.json")?, top, &[])
}
