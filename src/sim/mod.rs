//! Cycle-accurate, two-valued simulation of a netlist, 64 cases at once, and the files that go in
//! and out of it. Tables and traces are streamed, so memory does not grow with the number of cycles.

mod header;
mod levels;
mod recording;
mod scenario;
mod simulator;
mod stimulus;

mod trace;
pub mod value;

pub use crate::gates::lanes;
pub use levels::{Level, Levels};
pub use recording::{Probes, Recording};
pub use scenario::Scenario;
pub use simulator::{Simulator, one_in};
pub use stimulus::CsvStimulus;
pub use trace::Trace;

use crate::error::Result;

/// An input port as a stimulus sees it.
#[derive(Debug, Clone)]
pub struct Pin {
    pub name: String,
    pub width: usize,
    /// The level of every bit when nothing drives the port; None if something must.
    pub idle: Option<bool>,
}

/// The ports that a stimulus may name.
#[derive(Debug, Clone)]
pub struct Pins {
    pub driven: Vec<Pin>,
    /// Ports that a recorded trace holds too, and that are passed over.
    pub others: Vec<String>,
    pub channels: usize,
    pub width: usize,
    pub signed: bool,
}

/// A source of inputs, one cycle at a time.
pub trait Stimulus {
    /// Sets the pins' values for the next cycle, or returns false at the end. `values` starts idle.
    fn next_cycle(&mut self, values: &mut [Vec<bool>]) -> Result<bool>;
}

impl Pins {
    pub fn idle_values(&self) -> Vec<Vec<bool>> {
        self.driven.iter().map(|pin| vec![pin.idle.unwrap_or(false); pin.width]).collect()
    }

    /// Finds a pin, whatever the letter case.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.driven.iter().position(|pin| pin.name.eq_ignore_ascii_case(name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.driven.iter().map(|pin| pin.name.as_str())
    }
}
