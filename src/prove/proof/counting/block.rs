//! A few signals, the values that they can take together, and what each says about the sum.
//!
//! The invariant of a set of blocks: for every input, each block has a row that holds its signals'
//! values, and the sum S lies within the total of those rows' ranges. Joining and splitting keep it.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::gates::COUNTING;
use crate::gates::{Aig, Lit, Node};
use crate::prove::engine::Engine;
use crate::sim::lanes;

/// About 200 MB.
const MOST_ROWS: usize = 1 << 21;

/// Most blocks have few signals, and their rows are looked up a hundred million times.
type Bits = SmallVec<[u64; 2]>;

/// Whole numbers, both ends included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Range {
    low: i64,
    high: i64,
}

impl Range {
    pub const EMPTY: Self = Self { low: i64::MAX / 4, high: i64::MIN / 4 };

    pub fn at(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    pub fn is_apart_from(self, other: Self) -> bool {
        self.high < other.low || other.high < self.low
    }
}

/// When to take a signal out of its block. Every way is sound; they differ in what they forget.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Splitting {
    /// Exact, and enough for any tree that joins neighbours.
    Never,
    /// Before anything reads it, if this percentage of the rows occurs with both of its values.
    Unread { freedom: usize },
    /// When it parts from the rest of its block, if that adds few sums but those beyond the block's range.
    Parting,
}

#[derive(Default)]
pub struct Block {
    pub signals: Vec<usize>,
    /// Bit k of a row's words is the value of signal k.
    pub rows: Vec<(Bits, Range)>,
}

impl Block {
    pub fn single(signal: usize, weight: i64) -> Self {
        Self { signals: vec![signal], rows: vec![(smallvec![0], Range::at(0)), (smallvec![1], Range::at(weight))] }
    }

    /// Pairs each row of one block with each of the other, evaluates `gates`, and keeps `signals`. None at a limit.
    pub fn join(
        aig: &Aig,
        [few, many]: [&Self; 2],
        gates: &[usize],
        signals: Vec<usize>,
        engine: &Engine,
    ) -> Option<Self> {
        let all = few.signals.iter().chain(&many.signals).chain(gates);
        let slots: FxHashMap<usize, usize> = all.enumerate().map(|(slot, &node)| (node, slot)).collect();
        let place = |lit: Lit| (slots[&lit.node()], lanes(lit.is_inverted()));
        let step = |&gate: &usize| {
            (matches!(aig.nodes()[gate], Node::Xor(..)), aig.nodes()[gate].operands().expect("a gate").map(place))
        };
        let steps: Vec<(bool, [(usize, u64); 2])> = gates.iter().map(step).collect();
        let kept: Vec<usize> = signals.iter().map(|signal| slots[signal]).collect();
        let mut values = vec![0; slots.len()];
        // For each word of the keys, its value in each of 64 rows.
        let (mut words, mut key) = (vec![[0; 64]; kept.len().div_ceil(64)], vec![0; kept.len().div_ceil(64)]);
        let mut rows: FxHashMap<Bits, Range> = FxHashMap::default();
        for chunk in many.rows.chunks(64) {
            if rows.len() > MOST_ROWS || (few.rows.len() > 64 && engine.is_out_of_time()) {
                return None;
            }
            for signal in 0..many.signals.len() {
                values[few.signals.len() + signal] =
                    chunk.iter().rev().fold(0, |word, row| word << 1 | u64::from(bit(&row.0, signal)));
            }
            for (bits, range) in &few.rows {
                (0..few.signals.len()).for_each(|signal| values[signal] = lanes(bit(bits, signal)));
                for (slot, &(is_xor, [a, b])) in (slots.len() - steps.len()..).zip(&steps) {
                    let (a, b) = (values[a.0] ^ a.1, values[b.0] ^ b.1);
                    values[slot] = if is_xor { a ^ b } else { a & b };
                }
                for (word, slots) in words.iter_mut().zip(kept.chunks(64)) {
                    *word = transposed(std::array::from_fn(|place| slots.get(place).map_or(0, |&slot| values[slot])));
                }
                for (lane, (_, other)) in chunk.iter().enumerate() {
                    key.iter_mut().zip(&words).for_each(|(part, word)| *part = word[lane]);
                    let sum = range.plus(*other);
                    match rows.get_mut(key.as_slice()) {
                        Some(known) => *known = known.hull(sum),
                        None => _ = rows.insert(Bits::from_slice(&key), sum),
                    }
                }
            }
        }
        Some(Self { signals, rows: rows.into_iter().collect() })
    }

    /// Takes a signal out if it only adds a weight of its own, and returns that weight.
    ///
    /// What is forgotten is which of its values go with which of the others'.
    pub fn split_off(&mut self, place: usize, splitting: Splitting) -> Option<i64> {
        let freedom = if let Splitting::Unread { freedom } = splitting { freedom } else { 1 };
        if !(2..=64).contains(&self.signals.len()) {
            return None;
        }
        let below = (1 << place) - 1;
        let mut rests: FxHashMap<u64, [Option<Range>; 2]> = FxHashMap::default();
        for (bits, range) in &self.rows {
            rests.entry(bits[0] & below | bits[0] >> 1 & !below).or_default()[usize::from(bit(bits, place))] =
                Some(*range);
        }
        let pairs: Vec<(Range, Range)> = rests.values().filter_map(|[zero, one]| zero.zip(*one)).collect();
        if 200 * pairs.len() < freedom * self.rows.len() {
            return None;
        }
        let all = self.rows.iter().fold(Range::EMPTY, |all, row| all.hull(row.1));
        let grows_outward = |old: Range, new: Range| {
            (new.low == old.low || old.low == all.low) && (new.high == old.high || old.high == all.high)
        };
        // A binary digit may carry the slack of lower digits that were dropped.
        let is_digit = |weight: i64, slack: Range| {
            weight.unsigned_abs().is_power_of_two() && slack.high - slack.low < weight.abs()
        };
        let fits = |&weight: &i64| {
            pairs.iter().all(|&(zero, one)| {
                let shifted = one.plus(Range::at(-weight));
                let hull = zero.hull(shifted);
                match splitting {
                    Splitting::Parting if zero == shifted => true,
                    Splitting::Parting => {
                        is_digit(weight, hull)
                            && grows_outward(zero, hull)
                            && grows_outward(one, hull.plus(Range::at(weight)))
                    }
                    _ => [zero, shifted].contains(&hull),
                }
            })
        };
        let is_beyond = |range: Range| range.is_apart_from(all);
        let invents_a_sum = |weight: i64| {
            rests.values().any(|ranges| match *ranges {
                [Some(zero), None] => !is_beyond(zero.plus(Range::at(weight))),
                [None, Some(one)] => !is_beyond(one.plus(Range::at(-weight))),
                _ => false,
            })
        };
        let (zero, one) = pairs[0];
        let weight = [one.low - zero.low, one.high - zero.high]
            .into_iter()
            .find(fits)
            .filter(|&weight| weight != 0 || freedom == 100)?;
        let is_nearly_free = 200 * pairs.len() >= 90 * self.rows.len();
        if splitting == Splitting::Parting && !is_nearly_free && invents_a_sum(weight) {
            return None;
        }
        let without = |[zero, one]: [Option<Range>; 2]| {
            zero.into_iter().chain(one.map(|one| one.plus(Range::at(-weight)))).fold(Range::EMPTY, Range::hull)
        };
        self.rows = rests.into_iter().map(|(rest, ranges)| (smallvec![rest], without(ranges))).collect();
        self.signals.remove(place);
        Some(weight)
    }
}

fn bit(words: &[u64], place: usize) -> bool {
    words[place / 64] >> (place % 64) & 1 == 1
}

/// Bit j of word i becomes bit i of word j, by swapping ever smaller squares.
fn transposed(mut words: [u64; 64]) -> [u64; 64] {
    for (level, pattern) in COUNTING.iter().enumerate().rev() {
        let side = 1 << level;
        for square in words.chunks_exact_mut(2 * side) {
            let (upper, lower) = square.split_at_mut(side);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let moved = (*upper >> side ^ *lower) & !pattern;
                (*upper, *lower) = (*upper ^ moved << side, *lower ^ moved);
            }
        }
    }
    words
}
