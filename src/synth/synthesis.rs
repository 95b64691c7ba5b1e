//! Any design after synthesis: its circuit, with all clocks and memories, and its size.

use std::collections::BTreeMap;

use serde::Serialize;

use super::names::take_names;
use super::target::{Target, is_block_ram, is_dsp, is_flip_flop, is_lut_ram, luts_in};
use crate::design::Design;
use crate::design::cells::FLATTEN;
use crate::design::import::Module;
use crate::error::{Result, refuse};
use crate::gates::Schematic;

pub struct Synthesis {
    /// It has the ports of the source, and its registers have the source's names where they can.
    pub netlist: Schematic,
    pub size: Size,
}

/// Counts of cells.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Size {
    /// For logic and shift registers, and not for RAM.
    pub luts: u64,
    pub flip_flops: u64,
    pub block_rams: u64,
    pub lut_rams: u64,
    pub dsps: u64,
    pub cells: BTreeMap<String, u64>,
}

pub fn synthesise(design: &Design, target: Target) -> Result<Synthesis> {
    let source = design.sound_schematic()?;
    let Some(workspace) = &design.workspace else {
        refuse!("--target synthesises Verilog or VHDL, and {} is a netlist already", source.logic.name)
    };
    let top = &workspace.top.name;
    // Without `autoname`, a net keeps a name of the source's or has none.
    workspace.yosys(&format!(
        "{} -run :check; blackbox =A:whitebox; {FLATTEN}; hierarchy -purge_lib -top {top}; write_json netlist.json",
        target.command(top)
    ))?;
    let library = workspace.library("netlist.json")?;
    let size = Size::of(library.top(Some(top))?.1);
    let after = |error: crate::error::Error| error.within("after synthesis");
    let undeclared: Vec<&String> = design.primitives().map(|cell| &cell.module).collect();
    let marked = design.instances.iter().filter(|cell| cell.is_black_box && !undeclared.contains(&&cell.module));
    let marked: Vec<&str> = marked.map(|cell| cell.module.as_str()).collect();
    let mut netlist = target.family().elaborate(library, top, &marked).map_err(after)?;
    netlist.sound_schematic().map_err(after)?;
    take_names(&mut netlist, source);
    Ok(Synthesis { netlist: netlist.schematic, size })
}

impl Size {
    fn of(flat: &Module) -> Self {
        let mut size = Self::default();
        for kind in flat.cells.values().map(|cell| cell.kind.as_str()).filter(|&kind| kind != "$scopeinfo") {
            size.luts += luts_in(kind);
            size.flip_flops += u64::from(is_flip_flop(kind));
            size.block_rams += u64::from(is_block_ram(kind));
            size.lut_rams += u64::from(is_lut_ram(kind));
            size.dsps += u64::from(is_dsp(kind));
            *size.cells.entry(kind.into()).or_default() += 1;
        }
        size
    }
}
