//! Voter hardware for fault-tolerant FPGA and ASIC designs: describe a voter, prove it, write it
//! as Verilog or VHDL, simulate it and count its cost.
//!
//! ```
//! use votersmith::{Language, Verdict, Voter};
//!
//! let voter = Voter::from_flags("--name tmr8 --inputs 3 --width 8")?;
//! assert_eq!(voter.check()?.verdict(), Verdict::Pass);
//! assert!(voter.emit(Language::Verilog)?.contains("module tmr8"));
//! # Ok::<(), votersmith::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod audit;
mod check;
mod cleanup;
mod cli;
mod cost;
mod dataflow;
mod design;
mod emit;
mod error;
mod faults;
mod files;
mod gates;
mod harden;
mod jobs;
mod keywords;
mod model;
mod numbers;
mod plan;
mod prove;
mod reliability;
mod report;
mod rtl;
mod sim;
mod spec;
mod synth;
#[cfg(test)]
mod testing;
mod tools;
mod upsets;
mod voter;
mod voter_circuit;
mod wrap;

pub use api::{Check, Hardened, Hardening, Reliability, Simulation, UpsetCheck, Upsets, Voter};
pub use check::Verdict;
pub use cost::Cost;
pub use error::Error;
pub use voter_circuit::Language;

/// The entry point of the `votersmith` program. Not part of the library's interface.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
