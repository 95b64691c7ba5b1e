//! Comparator networks over anything that has a larger and a smaller: bits, or whole words.
//!
//! Both results of every comparison are asked for; the caller drops those that nothing reads.

use super::exchange::{Exchange, gate_count};
use super::medians;

/// Largest first.
pub fn sort<T: Clone>(values: &[T], exchange: &mut Exchange<T>) -> Vec<T> {
    if values.len() < 2 {
        return values.to_vec();
    }
    let (low, high) = values.split_at(values.len() / 2);
    let (low, high) = (sort(low, exchange), sort(high, exchange));
    merge(&low, &high, exchange)
}

/// Batcher's odd-even merge of two sorted lists of any lengths.
pub fn merge<T: Clone>(left: &[T], right: &[T], exchange: &mut Exchange<T>) -> Vec<T> {
    match (left, right) {
        ([], rest) | (rest, []) => return rest.to_vec(),
        ([a], [b]) => return <[T; 2]>::from(exchange(a, b)).into(),
        _ => {}
    }
    let every_other = |list: &[T], first: usize| list.iter().skip(first).step_by(2).cloned().collect::<Vec<T>>();
    let even = merge(&every_other(left, 0), &every_other(right, 0), exchange);
    let odd = merge(&every_other(left, 1), &every_other(right, 1), exchange);
    let mut merged = vec![even[0].clone()];
    for index in 0..odd.len().max(even.len() - 1) {
        match (odd.get(index), even.get(index + 1)) {
            (Some(a), Some(b)) => merged.extend(<[T; 2]>::from(exchange(a, b))),
            (a, b) => merged.extend(a.or(b).cloned()),
        }
    }
    merged
}

/// The value that would stand at `rank`, counted from 1, if all were sorted largest first.
pub fn nth_largest<T: Clone>(values: &[T], rank: usize, exchange: &mut Exchange<T>) -> T {
    let known = medians::fitted(values.len(), rank)
        .map(|network| (gate_count(values.len(), |values, exchange| network.select(values, exchange)), network));
    let is_smaller = |(gates, _): &(usize, _)| {
        *gates < gate_count(values.len(), |values, exchange| by_sorting(values, rank, exchange))
    };
    match known.min_by_key(|network| network.0).filter(is_smaller) {
        Some((_, network)) => network.select(values, exchange),
        None => by_sorting(values, rank, exchange),
    }
}

fn by_sorting<T: Clone>(values: &[T], rank: usize, exchange: &mut Exchange<T>) -> T {
    let (low, high) = values.split_at(values.len().div_ceil(2));
    let (low, high) = (sort(low, exchange), sort(high, exchange));
    nth_of_two(&low, &high, rank, exchange)
}

/// The value at `rank` among two sorted lists: the best way to take `rank` values from their heads.
pub fn nth_of_two<T: Clone>(left: &[T], right: &[T], rank: usize, exchange: &mut Exchange<T>) -> T {
    let ways = rank.saturating_sub(right.len())..=rank.min(left.len());
    let mut candidates: Vec<T> = ways
        .map(|from_left| match (from_left, rank - from_left) {
            (0, from_right) => right[from_right - 1].clone(),
            (_, 0) => left[from_left - 1].clone(),
            (_, from_right) => exchange(&left[from_left - 1], &right[from_right - 1]).1,
        })
        .collect();
    while candidates.len() > 1 {
        candidates = candidates
            .chunks(2)
            .map(|pair| pair.get(1).map_or(pair[0].clone(), |second| exchange(&pair[0], second).0))
            .collect();
    }
    candidates.remove(0)
}
