//! Gates over any kind of value, so that a fault means the same in a run, a proof and a trace.

use super::{Aig, Kind, Lit, Net, Netlist};

/// Bit k of the numbers 0 to 63.
pub const COUNTING: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// The same bit in all 64 cases.
pub fn lanes(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

pub trait Logic {
    type Bit: Copy + Ord;

    fn constant(value: bool) -> Self::Bit;
    fn gate(&mut self, kind: Kind, pins: &[Self::Bit]) -> Self::Bit;

    /// May say no when in doubt.
    fn is_same(&mut self, a: Self::Bit, b: Self::Bit) -> bool {
        a == b
    }

    fn or(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit {
        self.gate(Kind::Or, &[a, b])
    }

    fn xor(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit {
        self.gate(Kind::Xor, &[a, b])
    }

    fn and_not(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit {
        let inverted = self.gate(Kind::Not, &[b]);
        self.gate(Kind::And, &[a, inverted])
    }
}

/// 64 runs side by side.
pub struct Lanes;

impl Logic for Lanes {
    type Bit = u64;

    fn constant(value: bool) -> u64 {
        lanes(value)
    }

    #[inline(always)]
    fn gate(&mut self, kind: Kind, pins: &[u64]) -> u64 {
        kind.evaluate(pins.len(), |pin| pins[pin])
    }
}

impl Logic for Aig {
    type Bit = Lit;

    fn constant(value: bool) -> Lit {
        Lit::constant(value)
    }

    fn gate(&mut self, kind: Kind, pins: &[Lit]) -> Lit {
        Aig::gate(self, kind, pins)
    }
}

impl Logic for Netlist {
    type Bit = Net;

    fn constant(value: bool) -> Net {
        Net::constant(value)
    }

    fn gate(&mut self, kind: Kind, pins: &[Net]) -> Net {
        Netlist::gate(self, kind, pins)
    }
}
