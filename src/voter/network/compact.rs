//! Thresholds in the fewest two-input gates: about 4.5 for each input.
//!
//! Column by column, full adders turn bits into carries, and the last sum is never built. Two bits
//! travel as one of them and their XOR, which lets two adders share a gate: the MDFA block of
//! Demenkov, Kojevnikov, Kulikov and Yaroslavtsev.

use super::term::{Term, columns};
use crate::rtl::{Builder, Expr};

/// Two bits of one weight. While they are equal, both are `bit`.
#[derive(Clone)]
struct Pair {
    bit: Expr,
    differ: Expr,
}

#[derive(Default)]
struct Column {
    singles: Vec<Expr>,
    pairs: Vec<Pair>,
}

pub fn threshold(rtl: &mut Builder, terms: &[Term], mut need: u64) -> Expr {
    let (zero, mut inputs) = (terms[0].0.zeros(), columns(terms).into_iter());
    let mut column = Column::default();
    loop {
        column.singles.extend(inputs.next().unwrap_or_default());
        let count = column.count() as u64;
        match (inputs.len(), need) {
            (0, 1) => {
                return Expr::any(
                    column.pairs.iter().map(|pair| &pair.bit | &pair.differ).chain(column.singles).chain([zero]),
                );
            }
            (0, _) if need == count => {
                return Expr::all(column.pairs.iter().map(|pair| &pair.bit & !&pair.differ).chain(column.singles));
            }
            (0, 2 | 3) if count == 4 || (need, count) == (3, 5) => {
                column.singles.extend((count == 4).then(|| Expr::fill(need == 2, zero.shape())));
                return three_of_five(rtl, column);
            }
            _ => {}
        }
        // Adding 1 to an odd need lets both sides be halved.
        match (count % 2 == 1, need % 2 == 1) {
            (false, is_odd) => column.singles.insert(0, Expr::fill(is_odd, zero.shape())),
            (true, true) => column.pairs.insert(0, Pair { bit: zero.clone(), differ: !&zero }),
            (true, false) => {}
        }
        (column, need) = (carries(rtl, column), need.div_ceil(2));
    }
}

impl Column {
    fn count(&self) -> usize {
        self.singles.len() + 2 * self.pairs.len()
    }

    /// Of an odd count: one bit, and the rest in pairs.
    fn paired(mut self, rtl: &mut Builder) -> (Expr, Vec<Pair>) {
        self.pairs.extend(self.singles[1..].chunks(2).map(|two| pair(rtl, two)));
        (self.singles.swap_remove(0), self.pairs)
    }
}

fn pair(rtl: &mut Builder, two: &[Expr]) -> Pair {
    Pair { bit: two[0].clone(), differ: rtl.step("differ", &two[0] ^ &two[1]) }
}

/// Half of an odd number of bits, rounded down.
fn carries(rtl: &mut Builder, mut column: Column) -> Column {
    let mut next = Column::default();
    // A lone adder goes first, since the next column's chain starts from its carry.
    if column.count() % 4 == 3 {
        let two = match column.singles.len() {
            1 => column.pairs.remove(usize::from(column.pairs.len() > 1 && column.pairs[0].differ.as_fill().is_some())),
            _ => pair(rtl, &column.singles.drain(1..3).collect::<Vec<Expr>>()),
        };
        let first = column.singles[0].clone();
        next.singles.push(match first.as_fill() {
            Some(true) => rtl.step("carry", &two.bit | &two.differ),
            _ => {
                let outvotes = outvotes(rtl, &two, &first);
                rtl.step("carry", &first ^ outvotes)
            }
        });
        column.singles[0] = rtl.step("sum", first ^ two.differ);
    }
    // Plain bits cost the same in any order, so neighbours are joined in a shallow tree.
    let mut tree: Vec<(Expr, u32)> = Vec::new();
    for single in column.singles.drain(..) {
        tree.push((single, 0));
        while let Some(five) = tree.last_chunk::<5>().filter(|five| five[0].1 == five[4].1).cloned() {
            tree.truncate(tree.len() - 5);
            let bits = five.clone().map(|node| node.0);
            let pairs = [pair(rtl, &bits[1..3]), pair(rtl, &bits[3..])];
            tree.push((add_five(rtl, &bits[0], &pairs, &mut next), five[0].1 + 1));
        }
    }
    column.singles = tree.into_iter().map(|node| node.0).collect();
    let (first, pairs) = column.paired(rtl);
    pairs.chunks(2).fold(first, |sum, two| add_five(rtl, &sum, two, &mut next));
    next
}

/// Whether both bits of a pair differ from a third.
fn outvotes(rtl: &mut Builder, pair: &Pair, third: &Expr) -> Expr {
    rtl.step("outvoted", (&pair.bit ^ third) & !&pair.differ)
}

/// Whether three bits are not all equal, and their sum bit.
fn mixed_and_sum(rtl: &mut Builder, single: &Expr, pair: &Pair) -> (Expr, Expr) {
    (rtl.step("mixed", (&pair.bit ^ single) | &pair.differ), rtl.step("sum", single ^ &pair.differ))
}

/// Returns the sum bit, and adds the two carries to `next` as a pair.
fn add_five(rtl: &mut Builder, single: &Expr, pairs: &[Pair], next: &mut Column) -> Expr {
    let (mixed, sum) = mixed_and_sum(rtl, single, &pairs[0]);
    let bit = if pairs[0].differ.as_fill() == Some(true) { single.clone() } else { rtl.step("carry", &mixed ^ &sum) };
    let outvotes = outvotes(rtl, &pairs[1], &sum);
    next.pairs.push(Pair { bit, differ: rtl.step("carries_differ", mixed ^ outvotes) });
    rtl.step("sum", sum ^ &pairs[1].differ)
}

/// Three equal bits decide. Otherwise they hold one or two ones, and the other pair tips the balance.
fn three_of_five(rtl: &mut Builder, mut column: Column) -> Expr {
    column.singles.rotate_right(1);
    let (single, pairs) = column.paired(rtl);
    let (mixed, sum) = mixed_and_sum(rtl, &single, &pairs[0]);
    let tips = rtl.step("tips", (&pairs[1].bit ^ &sum) | &pairs[1].differ);
    sum ^ (mixed & tips)
}
