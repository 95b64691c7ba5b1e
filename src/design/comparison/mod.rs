//! The gates that a front end made, held against a simulator's run of the source.
//!
//! A difference is real: both were run on the steps that it shows. Agreement is a test and no
//! proof. Nothing is compared where the gates give `x`, nor are delays, assertions and messages.

mod bench;
mod directed;
mod inputs;
mod job;
mod outcome;
mod presets;
mod simulator;
mod tally;
mod trial;
mod vectors;
mod weaknesses;

pub use inputs::Step;
pub use job::Focus;
pub use outcome::{Comparison, Difference, Symptom};
pub use trial::Trial;

#[cfg(test)]
mod tests;
