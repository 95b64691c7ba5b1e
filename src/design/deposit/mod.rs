//! HDL with which a testbench sets, flips and reads what a design stores. The user's files are not changed.

mod declarations;
mod layout;
mod script;
mod tree;
mod variables;
mod verilog;
mod vhdl;

pub use script::{Bit, Deposits, Script};

use super::Design;
use super::header::Hdl;
use crate::error::{Result, refuse, shown};

/// A testbench that was made with a [`Script`], with its upset switched off.
pub fn without_upset(testbench: &str) -> String {
    testbench.replacen(verilog::SWITCH, "0", 1).replacen(vhdl::SWITCH, "tb_has_upset : boolean := false", 1)
}

impl Design {
    pub fn script(&self, deposits: &Deposits) -> Result<Script> {
        let Some(workspace) = &self.workspace else { refuse!("a netlist has no source to simulate") };
        if workspace.compile_order().any(|copy| copy.language != workspace.language) {
            refuse!("a testbench cannot reach into a design that mixes Verilog and VHDL");
        }
        if let Some(black_box) = self.instances.iter().find(|instance| instance.is_black_box) {
            refuse!("no simulator can run the black box `{}`; use --vcd", shown(&black_box.origin.name));
        }
        match workspace.language {
            Hdl::Vhdl if workspace.top.ports.iter().any(|port| port.keyword == "inout") => {
                refuse!("a VHDL testbench cannot drive an inout port of the top; use --vcd")
            }
            Hdl::Verilog => verilog::script(self, deposits),
            Hdl::Vhdl => vhdl::script(workspace, deposits),
        }
    }
}
