//! Synthesis with Yosys, as a user would run it, and what it does to redundancy.

mod flat;
mod likeness;
mod mapped;
mod names;
mod nextpnr;
mod synthesis;
mod target;
mod timing;

pub use flat::{Flat, Wire, below};
pub use likeness::first_difference;
pub use mapped::{Mapped, Replica};
pub use names::ADDED;
pub use synthesis::{Size, Synthesis, synthesise};
pub use target::Target;
pub use timing::{DEVICE, clock_rate, design_clock_rate};

#[cfg(test)]
mod tests;
