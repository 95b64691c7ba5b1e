//! The top's ports as their declarations have them: vectors, arrays and records, and where their bits are.
//!
//! Bounds come from the tools that elaborate the design. A port whose type is not understood, or does not
//! have the bits that the netlist has, stays the flat vector that the front end made of it.

mod data_type;
mod rti;
mod shape;
mod slang;
mod verilog;
mod vhdl;

use rustc_hash::FxHashMap;

pub use data_type::DataType;
pub use shape::{DeclaredPort, Shape};
pub use verilog::elaborated_types as verilog_types;
pub use vhdl::elaborated_types as vhdl_types;

use super::Workspace;
use super::header::Hdl;
use super::import::{IndexRange, UNKNOWNS};
use crate::error::Result;
use crate::gates::{Bus, Netlist};

/// The inputs, then the outputs. `ranges` says how the front end numbers the bits of each port of the netlist.
pub fn declared(
    workspace: Option<&Workspace>,
    netlist: &Netlist,
    ranges: &FxHashMap<String, IndexRange>,
) -> Result<Vec<DeclaredPort>> {
    let shapes = match workspace {
        Some(_) if netlist.inputs.is_empty() && netlist.outputs.is_empty() => Vec::new(),
        Some(workspace) if workspace.language == Hdl::Vhdl => vhdl::shapes(workspace, netlist)?,
        Some(workspace) => verilog::shapes(workspace, netlist, ranges)?,
        None => Vec::new(),
    };
    let mut owners = FxHashMap::default();
    for (index, (_, shape)) in shapes.iter().enumerate() {
        owners.extend(shape.bits().into_iter().map(|(bus, _)| (bus, index)));
    }
    let mut shapes: Vec<Option<(String, Shape)>> = shapes.into_iter().map(Some).collect();
    let mut ports = Vec::new();
    for (is_output, buses) in [(false, &netlist.inputs), (true, &netlist.outputs)] {
        for bus in buses.iter().filter(|bus| bus.name != UNKNOWNS) {
            let port = match owners.get(&bus.name) {
                Some(&owner) => shapes[owner].take(),
                None => Some((bus.name.clone(), flat(bus, ranges.get(&bus.name).copied().unwrap_or_default()))),
            };
            ports.extend(port.map(|(name, shape)| DeclaredPort { name, is_output, shape }));
        }
    }
    Ok(ports)
}

fn flat(bus: &Bus, range: IndexRange) -> Shape {
    let width = bus.bits.len();
    let bit = |place| (range.index(place, width), Shape::Bit(bus.name.clone(), place));
    if width == 1 && !bus.is_vector { bit(0).1 } else { Shape::Array((0..width).rev().map(bit).collect()) }
}

#[cfg(test)]
mod tests;
