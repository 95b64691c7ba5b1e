//! The one door for a user's files. Out comes a circuit with its names, source lines, clocks and memories.
//!
//! A front end runs in a temporary folder, under a time limit, on copies of the user's files with
//! names of our choosing. No text of the user's is put in a script unless it is an identifier or a number.

pub mod cells;
pub mod comparison;
mod copies;
pub mod deposit;
mod door;
mod file_list;
mod front_end;
pub mod header;
pub mod import;
mod lowering;
mod pattern;
pub mod port_names;
pub mod ports;
mod sources;
mod workspace;

pub use door::Design;
pub use lowering::TO_CELLS;
pub use pattern::Pattern;
pub use sources::Sources;
pub use workspace::Workspace;
