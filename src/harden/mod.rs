//! Puts voters into a user's design: three copies, and three voters wherever state feeds back.
//!
//! Nothing rests on the inserter's word. The text is read back as a stranger's would be, and proved from there.

mod command;
mod draft;
mod job;
mod options;
mod place;
mod points;
mod proof;
mod registers;
mod reshape;
mod singles;
mod synthesis;
mod table;
mod text;
mod triplicate;
mod verdict;

pub use command::{Recipe, component_path};
pub use job::{Hardened, harden, read_design};
pub use options::{Flag, Memories, Options, Ports, Voters};
pub use place::PlacedMemory;
pub use points::{PointKind, SinglePoint};
pub use synthesis::{Cost, STEPS_COMPARED, Synthesised};
pub use table::{Entry, design_schema, read_designs};

#[cfg(test)]
mod tests;
