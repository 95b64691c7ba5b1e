//! The only place that starts another program.
//!
//! A program runs in a temporary folder, under a time limit, on copies of the user's files with
//! names of our choosing. No text of the user's is put in a script unless it is an identifier or a number.

mod ghdl;
mod nextpnr;
mod program;
mod sources;
mod survey;
mod workspace;
mod yosys;

pub use program::Tool;
pub use sources::Sources;
pub use survey::{Sighting, survey};
pub use workspace::Workspace;
pub use yosys::to_gates;
