//! What one flipped bit can do to any design, in any cycle and under any inputs.

pub mod analysis;
mod basis;
mod findings;
mod job;
mod ports;

pub use basis::Basis;
pub use findings::Finding;
pub use job::{Options, Upsets, judge};
