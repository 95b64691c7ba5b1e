//! The gates that stand for word-level `+`, `-`, `<` and `==`. Carries ripple.

use super::{Kind, Net, Netlist};

impl Netlist {
    pub(super) fn add(&mut self, left: &[Net], right: &[Net]) -> Vec<Net> {
        self.ripple(left, right, false).0
    }

    pub(super) fn subtract(&mut self, left: &[Net], right: &[Net]) -> Vec<Net> {
        self.ripple(left, right, true).0
    }

    pub(super) fn is_below(&mut self, left: &[Net], right: &[Net]) -> Net {
        self.ripple(left, right, true).1
    }

    pub(super) fn is_equal(&mut self, left: &[Net], right: &[Net]) -> Net {
        let differences: Vec<Net> = left.iter().zip(right).map(|(&a, &b)| self.gate(Kind::Xor, &[a, b])).collect();
        let differs = self.gate(Kind::Or, &differences);
        self.not(differs)
    }

    /// The sum or difference, and the last carry or borrow. The sweep drops whichever is not read.
    fn ripple(&mut self, left: &[Net], right: &[Net], subtract: bool) -> (Vec<Net>, Net) {
        let mut carry = Net::ZERO;
        let mut result = Vec::new();
        for (&a, &b) in left.iter().zip(right) {
            result.push(self.gate(Kind::Xor, &[a, b, carry]));
            let a = if subtract { self.not(a) } else { a };
            carry = self.majority([a, b, carry]);
        }
        (result, carry)
    }

    fn majority(&mut self, mut nets: [Net; 3]) -> Net {
        // A constant sorts first, and as the lone operand it leaves one gate.
        nets.sort();
        let [lone, a, b] = nets;
        if let Some(value) = lone.as_constant() {
            return self.gate(if value { Kind::Or } else { Kind::And }, &[a, b]);
        }
        let (both, either) = (self.gate(Kind::And, &[lone, a]), self.gate(Kind::Or, &[lone, a]));
        let carried = self.gate(Kind::And, &[either, b]);
        self.gate(Kind::Or, &[both, carried])
    }
}
