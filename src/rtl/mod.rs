//! Word-level circuits: modules, instances, loops, named vectors and registers. Knows no voters.
//!
//! Widths may depend on one parameter, `WIDTH`, so a description does not grow with it. Every
//! signal has one driver and is driven whole, and outputs are never read back; that is what lets
//! one description print as clean Verilog and VHDL-93. Shapes are asserted as expressions are
//! built. Combinational loops are not looked for.

mod builder;
mod design;
mod expr;
mod flat;
mod logic;
mod prune;
mod size;
mod unit;

pub use builder::Builder;
pub use design::{Clocking, Design, Instance, Item, Loop, Module, Stage, WidthRule};
pub use expr::{Expr, Logic, Op, Relation, SignalId};
pub use flat::{Flat, Register, Step, Value, Wire};
pub use size::{Shape, Size};
pub use unit::{Output, Unit};
