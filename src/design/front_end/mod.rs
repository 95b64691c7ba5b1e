//! The programs that read HDL for us, and the mends for their faults.

mod architectures;
mod ghdl;
mod ghdl_source;
mod ghdl_verilog;
mod keep;
mod mixed;
mod names;
mod scopes;
mod unread;
mod yosys;

pub use unread::Unread;

#[cfg(test)]
mod tests;
