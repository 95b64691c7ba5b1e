//! Probability. Knows no circuits. Times are hours, and rates are per hour.
//!
//! Nothing here subtracts nearly equal numbers, so a failure probability of 1e-30 has as many good
//! digits as one of 0.1. Failures are independent, at constant rates.

pub mod blocks;
mod chain;
mod chance;
mod handbook;
pub mod intermittent;
pub mod retry;
mod solve;
mod system;
pub mod units;

pub use chance::Chance;
pub use handbook::handbook_rate;
pub use system::{Defined, Model, System};

#[cfg(test)]
mod tests;
