//! Where circuits meet probability: the model of a described voter, the choice of a design, and
//! random fault histories run through the gates.

mod choice;
mod described;
mod histories;
mod module_rate;

pub use choice::{Design, Mission, Plan};
pub use described::{Described, INDEPENDENT, Wishes};
pub use histories::{Estimate, Trial};
pub use module_rate::{Origin, Rate};

#[cfg(test)]
mod tests;
