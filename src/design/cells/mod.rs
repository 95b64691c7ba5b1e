//! The cells of FPGA families, as plain gates, registers and memories.
//!
//! A model has to account for every pin and parameter that a cell is given. What it does not is
//! refused by name, as is a cell that has no model. Nothing is passed over as harmless.

mod block_ram;
mod builder;
mod family;
mod gowin;
mod ice40;
mod ice40_dsp;
mod lattice;
mod memory;
mod model;
mod names;
mod netlist;
mod nets;
mod primitives;
mod replace;
mod xilinx;
mod xilinx_dsp;
mod xilinx_ram;

pub use family::Family;
pub use netlist::{FLATTEN, read_netlist};
pub use primitives::is_peripheral;

pub const ICE40: Family = Family { name: "ice40", model: ice40::model, libraries: &["cells_sim.v"] };
pub const ECP5: Family = Family { name: "ecp5", model: lattice::model, libraries: &["cells_sim.v", "cells_bb.v"] };
pub const XILINX: Family = Family { name: "xilinx", model: xilinx::model, libraries: &["cells_sim.v", "cells_xtra.v"] };
pub const GOWIN: Family = Family { name: "gowin", model: gowin::model, libraries: &["cells_sim.v"] };
pub(super) const FAMILIES: [Family; 4] = [ICE40, ECP5, GOWIN, XILINX];

#[cfg(test)]
mod tests;
