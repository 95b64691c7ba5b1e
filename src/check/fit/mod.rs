//! A voter that somebody else wrote, fitted with our ports so that it can be judged like our own.
//!
//! Only wires and inverters are added. An input that is neither bound nor tied may take any value.

mod adapter;
mod binding;
mod declared;
pub mod evidence;
mod infer;
mod judge;
mod judgement;
mod links;
mod selection;
mod simulated;

pub use judge::{Finding, Judged, judge};
pub use judgement::Judgement;
pub use links::{Binding, Link, Wishes};
