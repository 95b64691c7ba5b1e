//! A design at word level as a module of Verilog-2005. Only what its ports depend on is written.

mod boundary;
mod logic;
mod module;
mod spelling;
mod storage;

pub use module::Module;
pub use spelling::{exact, flattened};

use self::module::Writer;
use crate::dataflow::Dataflow;

/// Names are given out in this order, so a port's is always its own and a register's nearly always.
pub fn module(design: &Dataflow, is_kept: bool) -> Module {
    let mut writer = Writer::new(design, is_kept);
    writer.declare_ports();
    let registers = writer.declare_registers();
    writer.declare_memories();
    let instances = writer.declare_instances();
    let logic = writer.declare_logic();
    writer.write_logic(&logic);
    registers.iter().for_each(|flops| writer.write_register(flops));
    writer.write_memories();
    writer.write_instances(&instances);
    writer.write_outputs();
    writer.module
}
