//! Proves two literals equal from the few gates before them, by a truth table. That is all that a voter needs.

use super::exhaustive::counting;
use crate::gates::{Aig, Lit, Node};

const MOST_LEAVES: usize = 8;
const MOST_GATES: usize = 40;
/// The changed side holds the voter, so it is opened this much deeper before the other is touched.
const HEAD_START: usize = 3;

type Table = [u64; 1 << (MOST_LEAVES - 6)];

/// May say no when in doubt.
pub fn are_locally_equal(aig: &Aig, changed: Lit, original: Lit) -> bool {
    let (mut leaves, mut gates) = (vec![(changed.node(), 0), (original.node(), HEAD_START)], Vec::new());
    leaves.dedup_by_key(|leaf| leaf.0);
    while gates.len() < MOST_GATES {
        let is_new = |lit: &Lit| !gates.contains(&lit.node()) && leaves.iter().all(|leaf| leaf.0 != lit.node());
        let growth = |node: usize| Some(aig.nodes()[node].operands()?.map(|lit| is_new(&lit).then_some(lit.node())));
        let options =
            leaves.iter().enumerate().filter_map(|(index, &(node, depth))| Some((index, depth, growth(node)?)));
        let cost = |new: &[Option<usize>; 2]| new.iter().flatten().count();
        let best = options.min_by_key(|(_, depth, new)| (cost(new) == 2, *depth));
        let Some((index, depth, new)) = best.filter(|best| leaves.len() - 1 + cost(&best.2) <= MOST_LEAVES) else {
            break;
        };
        gates.push(leaves.swap_remove(index).0);
        leaves.extend(new.into_iter().flatten().map(|node| (node, depth + 1)));
    }
    gates.sort_unstable();
    let mut tables: Vec<(usize, Table)> = vec![(0, Table::default())];
    tables.extend(
        leaves
            .iter()
            .enumerate()
            .map(|(place, leaf)| (leaf.0, std::array::from_fn(|word| counting(word as u64, place)))),
    );
    let table = |tables: &[(usize, Table)], lit: Lit| {
        let plain = tables.iter().find(|entry| entry.0 == lit.node()).map(|entry| entry.1);
        plain
            .expect("every operand is a leaf or an earlier gate")
            .map(|word| if lit.is_inverted() { !word } else { word })
    };
    for node in gates {
        let gate = aig.nodes()[node];
        let Some([a, b]) = gate.operands().map(|pair| pair.map(|lit| table(&tables, lit))) else { continue };
        let is_and = matches!(gate, Node::And(..));
        tables.push((node, std::array::from_fn(|word| if is_and { a[word] & b[word] } else { a[word] ^ b[word] })));
    }
    table(&tables, changed) == table(&tables, original)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_whole_truth_table() {
        let (mut rng, mut proved) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..300 {
            let mut aig = Aig::default();
            let mut lits = aig.input_word(rng.usize(2..=6));
            let inputs = &crate::gates::COUNTING[..lits.len()];
            for _ in 0..40 {
                let [a, b] = [0; 2].map(|_| lits[rng.usize(..lits.len())] ^ rng.bool());
                lits.push(if rng.u8(..4) == 0 { aig.xor(a, b) } else { aig.and(a, b) });
            }
            let values = aig.simulate(inputs);
            for (&a, &b) in lits.iter().zip(&lits[1..]).filter(|(a, b)| a != b) {
                let is_proved = are_locally_equal(&aig, a, b);
                assert!(!is_proved || a.lanes(&values) == b.lanes(&values));
                proved += usize::from(is_proved);
            }
        }
        assert!(proved > 20, "{proved}");
    }
}
