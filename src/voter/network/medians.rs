//! The smallest median networks known, fitted to any count and rank by adding constant inputs.

use super::exchange::{Exchange, gate_count};

/// Inputs, and the pairs of wires to compare; the larger value goes to the second. The median ends
/// on the middle wire. From Bert Dobbelaere's tables (github.com/bertdobbelaere/SorterHunter).
#[rustfmt::skip]
const NETWORKS: [(usize, &str); 10] = [
    (5, "0,1 2,3 0,2 1,3 2,4 1,2 2,4"),
    (7, "0,6 1,2 3,4 0,2 1,4 3,5 0,1 2,5 4,6 1,3 2,4 3,4 2,3"),
    (9, "0,7 1,2 3,5 4,8 0,2 1,5 3,8 4,7 0,3 1,4 2,8 5,7 3,4 5,6 2,5 4,6 2,3 4,5 3,4"),
    (11, "0,1 2,3 4,5 6,7 8,9 0,2 1,3 4,6 5,7 1,2 5,6 0,5 1,4 2,7 3,6 2,5 3,4 2,8 4,9 8,10 3,8 5,10 4,5 4,8 5,8"),
    (13, "0,1 2,3 4,5 6,7 8,9 10,11 0,8 1,9 2,4 3,5 6,10 7,11 0,6 1,7 3,4 8,10 9,11 2,6 3,10 4,8 5,9 1,3 4,6 7,8 \
          3,12 5,6 3,5 6,12 5,7 6,10 5,6 6,7"),
    (15, "0,6 1,10 2,14 3,9 4,12 5,13 7,11 0,7 2,5 3,4 6,11 8,10 9,12 13,14 4,9 5,13 6,7 4,7 5,9 6,13 0,5 2,4 3,6 \
          7,14 9,11 12,13 1,4 5,8 6,12 1,6 4,7 8,9 4,8 5,6 7,12 9,10 6,8 7,9 4,6 7,8 6,7"),
    (17, "0,1 2,3 4,5 6,7 8,9 10,11 12,13 14,15 0,2 1,3 4,6 5,7 8,10 9,11 12,14 13,15 1,2 5,13 6,14 9,10 1,9 2,10 \
          5,6 13,14 1,4 2,13 5,8 6,9 7,10 11,14 2,6 4,7 8,11 9,13 0,8 3,11 4,12 7,15 9,16 3,8 6,9 7,12 3,7 8,16 \
          7,9 8,12 6,7 8,9 7,8"),
    (21, "0,1 2,3 4,5 6,7 8,9 10,11 12,13 14,15 16,17 18,19 0,2 1,3 4,6 5,7 8,10 9,11 12,14 13,15 16,18 17,19 1,5 \
          2,6 3,15 4,16 13,17 14,18 1,14 2,13 3,7 5,18 6,17 12,16 0,16 1,2 3,19 5,13 6,14 17,18 0,4 5,14 6,10 9,13 \
          15,19 5,8 6,12 7,13 11,14 2,12 7,17 8,9 10,11 3,9 7,11 8,12 10,16 3,10 4,12 7,15 9,16 7,10 9,12 7,9 \
          10,12 9,10 10,20 9,10"),
    (25, "0,1 2,3 4,5 6,7 8,9 10,11 12,13 14,15 16,17 18,19 20,21 22,23 0,2 1,3 4,6 5,7 8,10 9,11 12,14 13,15 16,18 \
          17,19 20,22 21,23 0,4 1,5 2,6 3,7 8,12 9,13 10,14 11,15 16,20 17,21 18,22 19,23 0,8 1,9 2,10 3,11 4,12 \
          5,13 6,14 7,15 3,19 5,21 6,22 7,23 8,16 9,17 10,18 12,20 1,12 2,9 3,5 4,10 11,21 13,22 14,19 18,20 9,10 \
          11,13 7,13 10,12 11,14 5,11 10,16 12,18 3,12 9,16 11,20 14,18 5,16 6,12 7,14 11,17 7,16 11,24 12,17 7,11 \
          16,24 6,11 12,16 11,12 12,16"),
    (31, "0,1 2,3 4,5 6,7 8,9 10,11 12,13 14,15 16,17 18,19 20,21 22,23 24,25 26,27 28,29 0,2 1,3 4,6 5,7 8,10 9,11 \
          12,16 13,17 18,20 19,21 22,24 23,25 26,28 27,29 0,4 1,5 2,6 3,7 8,18 10,19 11,21 22,26 23,27 24,28 25,29 \
          1,23 6,28 11,17 12,18 6,23 11,14 15,18 4,15 5,18 6,10 11,24 14,25 19,23 0,11 2,24 4,22 5,27 6,12 7,25 \
          10,13 16,19 17,23 18,29 2,14 5,20 7,18 9,24 10,16 11,22 13,19 15,27 2,8 3,14 5,9 11,12 15,26 17,18 20,24 \
          21,27 3,16 5,10 8,12 13,26 17,21 19,24 1,12 8,15 14,21 17,28 7,17 9,15 12,22 14,20 3,9 10,12 13,14 15,16 \
          17,19 20,26 1,13 7,12 9,15 14,20 16,28 17,22 7,13 12,14 15,17 16,22 9,13 12,15 14,17 16,20 13,15 14,16 \
          13,14 15,16 14,15 15,30 14,15"),
];

#[derive(Clone)]
pub struct Fitted {
    comparators: Vec<(usize, usize)>,
    /// For each wire: the lowest or the highest value, or None for an input.
    pads: Vec<Option<bool>>,
}

/// Each network that is large enough to find the value at `rank`, from the largest, among `count`.
pub fn fitted(count: usize, rank: usize) -> impl Iterator<Item = Fitted> {
    let least = 2 * rank.max(count + 1 - rank) - 1;
    NETWORKS.iter().filter(move |network| network.0 >= least).take(2).map(move |&(size, text)| {
        let wire = |number: &str| number.parse().expect("the table holds numbers");
        let comparators =
            text.split_whitespace().filter_map(|pair| pair.split_once(',')).map(|(a, b)| (wire(a), wire(b))).collect();
        let mut network = Fitted { comparators, pads: vec![None; size] };
        let highs = size / 2 + 1 - rank;
        // Each constant goes where it removes the most gates.
        for level in (0..size - count).map(|pad| pad < highs) {
            let with = |wire: usize| {
                let mut padded = network.clone();
                padded.pads[wire] = Some(level);
                padded
            };
            let free: Vec<usize> = (0..size).filter(|&wire| network.pads[wire].is_none()).collect();
            let cost = |padded: &Fitted| gate_count(free.len() - 1, |values, exchange| padded.select(values, exchange));
            network = free.iter().map(|&wire| with(wire)).min_by_key(cost).expect("a wire is free");
        }
        network
    })
}

impl Fitted {
    pub fn select<T: Clone>(&self, values: &[T], exchange: &mut Exchange<T>) -> T {
        let mut values = values.iter().cloned();
        let mut wires: Vec<Result<T, bool>> =
            self.pads.iter().map(|pad| pad.map_or_else(|| values.next().ok_or(false), Err)).collect();
        for &(low, high) in &self.comparators {
            match (&wires[low], &wires[high]) {
                (Ok(a), Ok(b)) => {
                    let (larger, smaller) = exchange(a, b);
                    (wires[low], wires[high]) = (Ok(smaller), Ok(larger));
                }
                (Err(true), _) | (_, Err(false)) => wires.swap(low, high),
                _ => {}
            }
        }
        wires
            .swap_remove(self.pads.len() / 2)
            .unwrap_or_else(|_| unreachable!("fewer than half of the wires hold each constant"))
    }
}
