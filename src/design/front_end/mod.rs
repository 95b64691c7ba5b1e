//! The programs that read HDL for us, and the mends for their faults.

mod ghdl;
mod yosys;

pub use yosys::Unread;
