//! Thresholds from a tree of adders.

use super::{Names, Term, columns};
use crate::rtl::Expr;

pub fn threshold(names: &mut Names, terms: &[Term], need: u64) -> Expr {
    let sum = add(names, terms);
    let mut reached = Expr::constant(true);
    for place in 0..sum.len().max(crate::spec::bits_for(need)) {
        let digit = sum.get(place).and_then(|column| column.first()).cloned().unwrap_or(terms[0].0.zeros());
        reached = if need >> place & 1 == 1 { digit & reached } else { digit | reached };
    }
    reached
}

fn add(names: &mut Names, terms: &[Term]) -> Vec<Vec<Expr>> {
    if terms.len() < 2 {
        return columns(terms);
    }
    let (pair, carry_in) = terms.split_at(terms.len() - usize::from(terms.len() > 2));
    let (low, high) = pair.split_at(pair.len() / 2);
    let parts = [add(names, low), add(names, high), columns(carry_in)];
    let mut sum = Vec::new();
    let mut carries: Vec<Expr> = Vec::new();
    while !carries.is_empty() || parts.iter().any(|part| part.len() > sum.len()) {
        let mut column: Vec<Expr> = parts.iter().filter_map(|part| part.get(sum.len())).flatten().cloned().collect();
        column.append(&mut carries);
        while column.len() > 1 {
            let (a, b) = (column.remove(0), column.remove(0));
            let c = if column.is_empty() { a.zeros() } else { column.remove(0) };
            let odd = names.wire("odd", &a ^ &b);
            carries.push(names.wire("carry", (a & b) | (&odd & &c)));
            column.push(names.wire("sum", odd ^ c));
        }
        sum.push(column);
    }
    sum
}
