//! What one flipped bit can do to any design, in any cycle and under any inputs.

pub mod analysis;
mod basis;
mod cause;
mod findings;
mod hints;
mod holding;
mod job;
mod merges;
mod names;
mod ports;
mod replay;
mod stage;
mod testbench;

pub use basis::Basis;
pub use cause::Cause;
pub use findings::Finding;
pub use job::{Options, Upsets, judge};
pub use replay::Replay;
pub use stage::Stage;
