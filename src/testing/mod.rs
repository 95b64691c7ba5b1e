//! Helpers for the tests of all modules.

pub mod simulators;
mod specs;

pub use specs::for_random_specs;

use crate::circuit::Circuit;
use crate::spec::{Options, Spec};

pub fn spec(flags: &str) -> Spec {
    Options::from_flags(flags).unwrap().validate().unwrap()
}

pub fn circuit(flags: &str) -> Circuit {
    Circuit::new(spec(flags)).unwrap()
}

/// The voters of the root `votersmith.toml`.
pub fn catalogue() -> Vec<Circuit> {
    let document = crate::files::Document::new("votersmith.toml".into(), include_str!("../../votersmith.toml").into());
    crate::spec::read_specs(&document).unwrap().into_iter().map(|spec| Circuit::new(spec).unwrap()).collect()
}
