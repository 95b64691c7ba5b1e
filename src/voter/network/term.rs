//! What the counting networks count.

use crate::rtl::Expr;
use crate::spec::bits_for;

/// A signal and its weight.
pub type Term = (Expr, u64);

/// The terms by the binary digits of their weights: column k holds those that count 2^k.
pub fn columns<T: Clone>(terms: &[(T, u64)]) -> Vec<Vec<T>> {
    let places = terms.iter().map(|term| bits_for(term.1)).max().unwrap_or(0);
    let column =
        |place: usize| terms.iter().filter(|term| term.1 >> place & 1 == 1).map(|term| term.0.clone()).collect();
    (0..places).map(column).collect()
}
