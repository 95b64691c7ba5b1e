//! Cycle-accurate, two-valued simulation, of gates in 64 cases at once or of whole words, and the files that go in
//! and out of it. Tables and traces are streamed, so memory does not grow with the number of cycles.

mod dump;
mod fst_blocks;
mod header;
mod levels;
pub mod limbs;
mod recording;
mod scenario;
mod simulator;
mod stimulus;
mod trace;
pub mod value;
mod word_level;

pub use crate::gates::lanes;
pub use levels::{Level, Levels};
pub use recording::{Probes, Recording};
pub use scenario::Scenario;
pub use simulator::{Simulator, one_in};
pub use stimulus::CsvStimulus;
pub use trace::Trace;
pub use word_level::{Slots, WordSimulator, WordTrace};

use std::ops::Range;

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
    /// Sets the pins' values for the next cycle, or returns false at the end. `values` has the limbs of one pin after another, and starts idle.
    fn next_cycle(&mut self, values: &mut [u64]) -> Result<bool>;

    /// Tells a source that keeps to a handshake which channels' words this cycle takes.
    fn take_words(&mut self, _is_ready: impl Fn(usize) -> bool) {}
}

impl Pins {
    pub fn idle_values(&self) -> Vec<u64> {
        self.driven.iter().flat_map(|pin| limbs::filled(pin.idle == Some(true), pin.width)).collect()
    }

    /// Where each pin's limbs are among those of all.
    pub fn places(&self) -> Vec<Range<usize>> {
        let place = |end: &mut usize, pin: &Pin| Some(std::mem::replace(end, *end + limbs::count(pin.width))..*end);
        self.driven.iter().scan(0, place).collect()
    }

    /// Finds a pin, whatever the letter case.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.driven.iter().position(|pin| pin.name.eq_ignore_ascii_case(name))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.driven.iter().map(|pin| pin.name.as_str())
    }
}
