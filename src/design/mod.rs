//! The one door for a user's files. Out comes a circuit with its names and source lines.
//!
//! A front end runs in a temporary folder, under a time limit, on copies of the user's files with
//! names of our choosing. No text of the user's is put in a script unless it is an identifier or a number.

mod ghdl;
pub mod header;
pub mod import;
mod sources;
mod workspace;
mod yosys;

pub use sources::Sources;
pub use workspace::Workspace;
pub use yosys::to_gates;
