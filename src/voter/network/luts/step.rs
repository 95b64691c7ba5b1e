//! One step of compression: a few bits of the heap are replaced by the digits of their sum.
//!
//! The sum is cut down to what can still matter. Digits finer than the rest of the heap are dropped,
//! and so are values that decide the result whatever the rest holds.

use super::tables::Signal;

pub const COLUMNS: usize = 32;
/// How many bits stand in each column.
pub type Counts = [u16; COLUMNS];

/// The question whether some bits weigh at least `need`. Column k holds those that count 2^k.
#[derive(Clone)]
pub struct Heap {
    pub columns: Vec<Vec<Signal>>,
    pub need: u64,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub taken: Counts,
    /// The column of the lowest digit.
    pub column: usize,
    pub digits: usize,
    /// What is needed of the heap after this step.
    pub need: u64,
    /// Added to the sum before it is cut to whole units of its lowest digit.
    rounding: u64,
    /// The range of such units that matters.
    window: (u64, u64),
}

pub fn weight(counts: &Counts) -> u64 {
    counts.iter().enumerate().map(|(column, &count)| u64::from(count) << column).sum()
}

impl Step {
    /// `heap` includes the bits that are taken.
    pub fn new(heap: &Counts, need: u64, taken: Counts) -> Self {
        let (most, rest) = (weight(&taken), weight(heap) - weight(&taken));
        if rest == 0 {
            let column = (most.max(need).ilog2() + 1) as usize;
            return Self {
                taken,
                column,
                digits: 1,
                need: 1 << column,
                rounding: (1 << column) - need,
                window: (0, 1),
            };
        }
        let own = taken.iter().position(|&count| count > 0).unwrap_or(0);
        let column = own.max((0..COLUMNS).position(|column| heap[column] > taken[column]).unwrap_or(0));
        let unit = 1 << column;
        let rounding = if column > own { need.next_multiple_of(unit) - need } else { 0 };
        let need = need + rounding;
        let low = need.saturating_sub(rest + 1) / unit;
        let high = need.div_ceil(unit).min((most + rounding) / unit).max(low);
        Self {
            taken,
            column,
            digits: crate::spec::bits_for(high - low),
            need: need - low * unit,
            rounding,
            window: (low, high),
        }
    }

    /// The number that the digits hold when the taken bits weigh `sum`.
    pub fn value(&self, sum: u64) -> u64 {
        ((sum + self.rounding) >> self.column).clamp(self.window.0, self.window.1) - self.window.0
    }
}
