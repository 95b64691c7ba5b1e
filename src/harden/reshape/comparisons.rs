//! Writes a wide comparison as the carry out of an addition.
//!
//! A carry chain needs one operand inverted. A voter inverts for free, but only if nothing else needs its plain value
//! on a chain, so it matters which operand that is. Synthesis does not weigh this.

use rustc_hash::FxHashSet;

use crate::dataflow::{Bit, Dataflow, Gate, Node, Operator};

/// Fewer bits than this are compared in LUTs.
const LEAST_WIDTH: usize = 8;

pub fn as_carries(design: &mut Dataflow) {
    let (live, _) = design.live();
    let is_live = |results: &[Option<Bit>]| results.iter().flatten().any(|bit| live[bit.index()]);
    let sums = design.operations.iter().filter(|sum| sum.operator.only_carries_up() && is_live(&sum.results));
    let mut on_chains: FxHashSet<Bit> = sums.flat_map(|sum| sum.operands.concat()).collect();
    for index in 0..design.operations.len() {
        let operation = design.operations[index].clone();
        let (Operator::Less { signed: false }, [less, more], Some(&Some(result))) =
            (operation.operator, &operation.operands[..], operation.results.first())
        else {
            continue;
        };
        let is_wide = |word: &[Bit]| word.iter().filter(|bit| bit.as_constant().is_none()).count() >= LEAST_WIDTH;
        if !live[result.index()] || !is_wide(less) || !is_wide(more) {
            continue;
        }
        let plain_uses = |word: &[Bit]| word.iter().filter(|bit| on_chains.contains(bit)).count();
        let inverts_less = plain_uses(less) <= plain_uses(more);
        let (inverted, plain) = if inverts_less { (less, more) } else { (more, less) };
        on_chains.extend(plain);
        design.owners.push(design.owners[operation.owner].clone());
        let owner = design.owners.len() - 1;
        let inverted: Vec<Bit> = inverted.iter().map(|&bit| design.gate(Gate::Not, &[bit], owner)).collect();
        // more + ~less carries if less < more. less + ~more + 1 carries if not, and its 1 comes from a place below.
        let below = if inverts_less { &[][..] } else { &[Bit::ONE] };
        let [a, b] = [plain, &inverted].map(|word| [below, word, &[Bit::ZERO]].concat());
        let carry = design.operate(Operator::Add, &[&a, &b], a.len(), owner)[a.len() - 1];
        let is_less = if inverts_less { carry } else { design.gate(Gate::Not, &[carry], operation.owner) };
        design.replace(result, Node::Same(is_less));
    }
}
