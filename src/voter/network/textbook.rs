//! The two-level circuits of the textbooks, gate for gate.

use super::term::Term;
use crate::rtl::{Builder, Expr};
use crate::spec::Style;

/// The sets of terms that reach `need` and have no term to spare, or None if they hold more than
/// `most_members` in all.
pub fn winning_sets(terms: &[Term], need: u64, most_members: u64) -> Option<Vec<Vec<usize>>> {
    // Heaviest first, so that a set is minimal as soon as it wins.
    let mut order: Vec<usize> = (0..terms.len()).collect();
    order.sort_by_key(|&term| std::cmp::Reverse(terms[term].1));
    let mut weight_from = vec![0; terms.len() + 1];
    (0..terms.len()).rev().for_each(|place| weight_from[place] = weight_from[place + 1] + terms[order[place]].1);

    let (mut sets, mut members) = (Vec::new(), 0);
    let (mut chosen, mut weight, mut place) = (Vec::new(), 0, 0);
    loop {
        if weight < need && weight + weight_from[place] >= need {
            chosen.push(place);
            weight += terms[order[place]].1;
            place += 1;
            continue;
        }
        if weight >= need {
            members += chosen.len() as u64;
            if members > most_members {
                return None;
            }
            sets.push(chosen.iter().map(|&place| order[place]).collect());
        }
        let Some(last) = chosen.pop() else { return Some(sets) };
        weight -= terms[order[last]].1;
        place = last + 1;
    }
}

pub fn sum_of_products(rtl: &mut Builder, style: Style, terms: &[Term], sets: &[Vec<usize>]) -> Expr {
    let kind = if style == Style::Nand { "product_n" } else { "product" };
    let products = sets.iter().map(|set| rtl.step(kind, product(style, set.iter().map(|&term| &terms[term].0))));
    sum(style, products.collect())
}

/// Each word XOR the vote, as two minterms. A plain majority of three needs no vote for that:
/// a channel errs when it differs from both others.
pub fn differences(rtl: &mut Builder, style: Style, words: &[Expr], vote: &Expr, is_plain_majority: bool) -> Vec<Expr> {
    let inverted = rtl.wires("inverted", words.iter().map(|word| !word));
    let inverted_vote = rtl.wire("inverted_vote", !vote);
    let suffix = if style == Style::Nand { "_n" } else { "" };
    let mut differences = Vec::new();
    for c in 0..words.len() {
        let (lone_one, lone_zero) = if is_plain_majority && words.len() == 3 {
            let lone = |own: &[Expr], others: &[Expr]| {
                product(style, (0..3).map(|k| if k == c { &own[k] } else { &others[k] }))
            };
            (lone(words, &inverted), lone(&inverted, words))
        } else {
            (product(style, [&words[c], &inverted_vote]), product(style, [&inverted[c], vote]))
        };
        let minterms = vec![
            rtl.wire(&format!("lone_one{suffix}_{c}"), lone_one),
            rtl.wire(&format!("lone_zero{suffix}_{c}"), lone_zero),
        ];
        differences.push(rtl.wire(&format!("diff_{c}"), sum(style, minterms)));
    }
    differences
}

fn product<'a>(style: Style, factors: impl IntoIterator<Item = &'a Expr>) -> Expr {
    if style == Style::Nand { Expr::nand(factors) } else { Expr::all(factors) }
}

fn sum(style: Style, products: Vec<Expr>) -> Expr {
    if style == Style::Nand { Expr::nand(products) } else { Expr::any(products) }
}
