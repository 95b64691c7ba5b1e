//! Any design as a machine that moves in steps, so that the engines need to know no clocks.
//!
//! In a step the data inputs change, all settles, and the outputs are looked at. Then any of the
//! clocks move, each free of the others, and all settles again. Gates have no delay. Whatever has no
//! initial value starts at 0.

mod compile;
mod contents;
mod definition;
mod trim;

pub use contents::Contents;
pub use definition::{Drive, Read, Source, Store, System, Write};
