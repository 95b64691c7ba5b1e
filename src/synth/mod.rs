//! Synthesis with Yosys, as a user would run it, and what it does to redundancy.

mod flat;
mod mapped;
mod nextpnr;
mod target;
mod timing;

pub use flat::{Flat, Wire, below};
pub use mapped::{Mapped, Replica};
pub use target::Target;
pub use timing::{DEVICE, clock_rate};

#[cfg(test)]
mod tests;
