//! Synthesis with Yosys, as a user would run it, and what it does to redundancy.

mod audit;
mod flat;
mod mapped;
mod target;
mod timing;
mod wrap;

pub use audit::{Merge, audit};
pub use mapped::{Mapped, Replica};
pub use target::Target;
pub use timing::{DEVICE, clock_rate};
pub use wrap::wrap;

#[cfg(test)]
mod tests;
