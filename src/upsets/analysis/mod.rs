//! Gives every register and memory of a circuit its class.
//!
//! `heals`, and the masking in `stays`, are proved for all inputs and all time. `escapes`, and the
//! staying in `stays`, were seen in a run from power-up. Not modelled: metastability, delays, the
//! clock and reset trees, an FPGA's configuration, and a second upset before the first is gone.

mod classify;
mod closure;
mod longest;
mod memories;
mod outcome;
mod paths;
mod rewriting;
mod run;
mod spread;
mod states;
mod stimulus;
mod subject;
mod trials;
mod unrolled;

pub use classify::{Analysis, classify};
pub use outcome::{Class, Ending, LONG_STAY, Run, Site};
pub use subject::{Ports, Subject};

#[cfg(test)]
mod tests;
