//! The engines: SAT, decision diagrams, counting, enumeration, equal registers, induction and search.
//!
//! They take graphs and state machines, and know no voters. Simulation only ever suggests what to
//! try, or finds a counterexample; whatever is called equal was proved.

pub mod any_width;
mod choice;
mod classes;
mod copies;
mod correspondence;
mod deadline;
mod engine;
mod exhaustive;
mod induction;
mod machine;
mod oracle;
mod proof;
mod settings;
mod shrink;
pub mod system;
mod twins;
mod verdict;
mod wave;
mod window;

pub use classes::Classes;
pub use copies::{Copies, Frame, lopsided};
pub use correspondence::{Guess, Prover, Step, weaken};
pub use engine::{Answer, Engine, Evidence};
pub use exhaustive::counting;
pub use induction::{Outcome, for_all_time};
pub use machine::{Claim, Latch, Machine, Pair, Witness};
pub use oracle::Oracle;
pub use proof::{compare as without_enumeration, constants, easy_difference};
pub use settings::{Method, Settings, Shard};
pub use shrink::shrink;
pub use twins::Twins;
pub use verdict::Verdict;
pub use wave::{Fanouts, Wave};
pub use window::are_locally_equal;
