//! Some bits of a user's ports, with the text that names them.

use crate::design::import::Imported;
use crate::gates::Bus;

/// A bit of a port of the circuit, counted from the least significant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PortBit {
    pub is_output: bool,
    pub port: usize,
    pub place: usize,
}

/// Least significant first; the flag inverts a bit.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub text: String,
    pub bits: Vec<(PortBit, bool)>,
}

pub fn ports(circuit: &Imported, is_output: bool) -> &[Bus] {
    if is_output { &circuit.netlist.outputs } else { &circuit.netlist.inputs }
}

impl Selection {
    /// Least significant part first.
    pub fn joined(parts: &[Self]) -> Self {
        let texts: Vec<&str> = parts.iter().rev().map(|part| part.text.as_str()).collect();
        Self { text: texts.join(","), bits: parts.iter().flat_map(|part| part.bits.clone()).collect() }
    }

    pub fn inverted(self) -> Self {
        Self {
            text: format!("~{}", self.text.replace(',', ",~")).replace("~~", ""),
            bits: self.bits.into_iter().map(|(bit, inverted)| (bit, !inverted)).collect(),
        }
    }

    pub fn inverted_if(self, is_inverted: bool) -> Self {
        if is_inverted { self.inverted() } else { self }
    }

    pub fn width(&self) -> usize {
        self.bits.len()
    }

    pub fn port_bits(&self) -> impl Iterator<Item = PortBit> {
        self.bits.iter().map(|bit| bit.0)
    }
}
