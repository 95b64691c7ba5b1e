//! A voter that somebody else wrote, fitted with our ports so that it can be judged like our own.
//!
//! Only wires and inverters are added. An input that is neither bound nor tied may take any value.

mod adapter;
mod alternatives;
mod binding;
mod channels;
mod clocking;
mod cone;
mod draft;
pub mod evidence;
mod families;
mod fields;
mod flags;
mod flaw;
mod judge;
mod judgement;
mod links;
mod names;
mod notation;
mod parts;
mod reading;
mod selection;
mod simulated;
mod trial;

pub use flaw::Flaw;
pub use judge::{Finding, Judged, judge};
pub use judgement::Judgement;
pub use links::{Binding, Link, Wishes};
