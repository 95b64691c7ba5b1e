//! Turns circuits into text, through the templates in `templates/`.
//!
//! The circuit decides every gate; this module and the templates decide only how it is spelled.
//! The same circuit always gives the same bytes. Names are assumed to be valid identifiers.

mod aiger;
mod bench;
mod bench_port;
mod blif;
mod command;
pub mod dataflow;
mod formula;
#[cfg(test)]
mod formula_tests;
mod header;
mod layout;
mod replay;
mod rust_hdl;
mod sections;
mod template;
mod usage;
mod verilog;
mod vhdl;

pub use aiger::aiger;
pub use bench::{Bench, Moment};
pub use bench_port::{Parts, ReplayPort};
pub use blif::blif;
pub use command::command_line;
pub use header::{GENERATED_MARK, Header};
pub use layout::HeaderView;
pub use replay::Replay;
pub use rust_hdl::rust_hdl;
pub use template::{Template, render};
pub use verilog::verilog;
pub use vhdl::vhdl;
