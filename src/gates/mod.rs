//! Flat bit-level circuits, in two forms.
//!
//! A [`Netlist`] is the circuit as it is written, gate for gate, with its names; replicas stay
//! apart. It is what gets simulated, counted and faulted. An [`Aig`] keeps only the function:
//! equal nodes are shared, which suits enumeration and proof.

mod aig;
mod expand;
mod influence;
mod logic;
mod lower;
mod netlist;
mod operators;
mod schematic;
mod sweep;
mod transition;

pub use aig::{Aig, Hint, Lit, Node};
pub use logic::{COUNTING, Lanes, Logic, lanes};
pub use lower::{gate_bound, lower};
pub use netlist::{Bus, Cell, Flop, FlopReset, Kind, NamedSignal, Net, Netlist};
pub use operators::operate;
pub use schematic::{Edge, Element, Load, Memory, Origin, ReadPort, Register, Schematic, WritePort};
pub use transition::Transition;

/// The largest circuit that is built or read, in two-input gates and flip-flops.
pub const MOST_GATES: u64 = 10_000_000;
