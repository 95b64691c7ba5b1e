//! Runs a word-level design on machine words, and skips what has not changed. A property test holds it equal to the gates.

mod compile;
mod graph;
mod schedule;
mod simulator;
mod trace;

pub use simulator::{Slots, WordSimulator};
pub use trace::WordTrace;
