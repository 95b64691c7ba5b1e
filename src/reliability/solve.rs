//! Roots, minima and integrals of smooth functions.

use crate::error::Result;

/// Where `is_past` turns true, between two positive numbers at which it is false and true.
pub fn boundary([mut before, mut past]: [f64; 2], mut is_past: impl FnMut(f64) -> Result<bool>) -> Result<f64> {
    while past / before > 1.0 + 1e-14 {
        let middle = before.sqrt() * past.sqrt();
        *if is_past(middle)? { &mut past } else { &mut before } = middle;
    }
    Ok(past)
}

/// The first whole number up to `most` for which `holds`, which must stay true from there on.
pub fn first_whole(most: u64, mut holds: impl FnMut(u64) -> bool) -> Option<u64> {
    let (mut low, mut high) = (0, most + 1);
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    (low <= most).then_some(low)
}

/// Where a function with one dip in the range is least.
pub fn lowest([mut low, mut high]: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..80 {
        let (left, right) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
        if value(left) <= value(right) { high = right } else { low = left }
    }
    low
}

/// Gauss and Legendre's five-point rule, on pieces that are halved until halving changes less than `tolerance`.
pub fn integral(range: [f64; 2], tolerance: f64, mut value: impl FnMut(f64) -> Result<f64>) -> Result<f64> {
    let root = (10.0f64 / 7.0).sqrt();
    let side = |sign: f64| ((5.0 + sign * 2.0 * root).sqrt() / 3.0, (322.0 - sign * 13.0 * 70f64.sqrt()) / 900.0);
    let (inner, outer) = (side(-1.0), side(1.0));
    let points = [(-outer.0, outer.1), (-inner.0, inner.1), (0.0, 128.0 / 225.0), inner, outer];
    let mut rule = |[from, to]: [f64; 2]| -> Result<f64> {
        let half = (to - from) / 2.0;
        points.iter().map(|(place, weight)| Ok(weight * half * value(from + half + place * half)?)).sum()
    };
    let (mut total, mut pending) = (0.0, vec![(range, rule(range)?)]);
    while let Some(([from, to], whole)) = pending.pop() {
        let halves = [[from, from.midpoint(to)], [from.midpoint(to), to]];
        let parts = [rule(halves[0])?, rule(halves[1])?];
        match (parts[0] + parts[1] - whole).abs() > tolerance {
            true => pending.extend(halves.into_iter().zip(parts)),
            false => total += parts[0] + parts[1],
        }
    }
    Ok(total)
}
