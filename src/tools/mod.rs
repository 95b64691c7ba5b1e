//! The only place that starts another program: it finds one, and runs it under a time limit.

mod program;
pub mod simulators;
mod survey;

pub use program::{Finished, Program, Tool};
pub use survey::{Sighting, survey};
