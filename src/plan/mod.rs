//! Where circuits meet probability: the model of a described voter, the choice of a design, and
//! random fault histories run through the gates.

mod choice;
mod described;
mod histories;

pub use choice::{Design, Mission, Plan};
pub use described::{Described, ModuleRate, Wishes};
pub use histories::{Estimate, Trial};

#[cfg(test)]
mod tests;
