//! Thresholds from AND and OR alone. With no inverter on the way, an input that does not decide
//! the result cannot disturb it, even by being unknown.

use super::selection::{merge, nth_largest, nth_of_two, sort};
use super::term::{Term, columns};
use crate::rtl::{Builder, Expr};

/// Up to this total, weights are met by feeding a channel in more than once.
const MOST_REPEATS: u64 = 9;

pub fn threshold(rtl: &mut Builder, terms: &[Term], need: u64) -> Expr {
    let exchange = &mut |a: &Expr, b: &Expr| match a == b {
        true => (a.clone(), a.clone()),
        false => (rtl.step("either", a | b), rtl.step("both", a & b)),
    };
    let total: u64 = terms.iter().map(|term| term.1).sum();
    if total <= MOST_REPEATS.max(terms.len() as u64 + 1) {
        let repeated: Vec<Expr> =
            terms.iter().flat_map(|term| std::iter::repeat_n(term.0.clone(), term.1 as usize)).collect();
        return nth_largest(&repeated, need as usize, exchange);
    }
    // A sorted column is its count in unary, and every second bit of that is a carry. Adding a
    // constant makes the threshold a whole number of the top column's unit.
    let mut columns = columns(terms);
    let top = columns.pop().expect("a term has a weight");
    let unit = 1 << columns.len();
    let offset = need.next_multiple_of(unit) - need;
    let mut carries = Vec::new();
    for (place, column) in columns.iter().enumerate() {
        let sorted = merge(&sort(column, exchange), &carries, exchange);
        carries = sorted.into_iter().skip(usize::from(offset >> place & 1 == 0)).step_by(2).collect();
    }
    nth_of_two(&sort(&top, exchange), &carries, need.div_ceil(unit) as usize, exchange)
}
