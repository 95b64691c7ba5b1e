//! Helpers for the tests of all modules.

pub mod simulators;
mod specs;

pub use specs::for_random_specs;

use crate::spec::{Options, Spec};
use crate::voter_circuit::Circuit;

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

/// A sample with a few bytes changed, dropped or repeated, to fuzz a parser.
pub fn mangled(sample: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..bytes.len());
        let end = (start + rng.usize(1..12)).min(bytes.len());
        match rng.u8(..5) {
            0 => bytes[start] = rng.u8(..),
            1 => bytes[start] = sample[rng.usize(..sample.len())],
            2 if end - start < bytes.len() => _ = bytes.drain(start..end),
            3 => _ = bytes.splice(start..start, b"4294967297".iter().copied().take(end - start)),
            _ => _ = bytes.splice(start..start, sample[rng.usize(..sample.len())..].iter().copied().take(end - start)),
        }
    }
    bytes
}
