//! Data words, and all that the model may do with one.
//!
//! A [`Word`] keeps its bits to itself. What treats every bit alike is here, and what looks at a
//! word as a whole is in [`WholeWords`]. So no rule of the model can depend on the width.

use super::{Bit, Number};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Word<B>(Number<B>);

impl<B: Bit> Word<B> {
    pub fn from_bits(bits: &[B]) -> Self {
        Self(Number(bits.to_vec()))
    }

    pub fn zero(width: usize) -> Self {
        Self(Number::of(0).resized(width))
    }

    /// For a port or a register.
    pub fn bits(&self) -> &[B] {
        self.0.bits()
    }

    pub(super) fn bits_mut(&mut self) -> &mut [B] {
        &mut self.0.0
    }

    pub fn choose(condition: B, one: &Self, zero: &Self) -> Self {
        Self(Number::choose(condition, &one.0, &zero.0))
    }

    /// This word, or 0.
    pub fn when(&self, condition: B) -> Self {
        Self(self.0.when(condition))
    }

    pub fn without_low_bits(&self, count: usize) -> Self {
        Self(self.0.shifted_down(count))
    }

    /// Each bit is what `rule` makes of the bits that the words have in its place.
    pub fn bit_by_bit(words: &[Self], rule: impl Fn(&[B]) -> B) -> Self {
        let column = |place: usize| words.iter().map(|word| word.0.bit(place)).collect::<Vec<B>>();
        Self(Number((0..words[0].bits().len()).map(|place| rule(&column(place))).collect()))
    }
}

/// The questions about unsigned words that take in all their bits.
pub trait WholeWords<B> {
    fn are_equal(&self, a: &Word<B>, b: &Word<B>) -> B;

    /// Whether `high` is more than `margin` above `low`.
    fn exceeds(&self, high: &Word<B>, low: &Word<B>, margin: u64) -> B;

    fn with_top_bit_inverted(&self, word: &Word<B>) -> Word<B>;

    /// The largest value that enough of the words reach, or 0. `are_enough` is told which words
    /// reach a value, and may not turn false as more of them do.
    fn largest_reached(&self, words: &[Word<B>], are_enough: &dyn Fn(&[B]) -> B) -> Word<B>;
}

/// Answers from the bits themselves.
pub struct ByBits;

impl<B: Bit> WholeWords<B> for ByBits {
    fn are_equal(&self, a: &Word<B>, b: &Word<B>) -> B {
        a.0.equals(&b.0)
    }

    fn exceeds(&self, high: &Word<B>, low: &Word<B>, margin: u64) -> B {
        low.0.plus(&Number::of(margin)).is_below(&high.0)
    }

    fn with_top_bit_inverted(&self, word: &Word<B>) -> Word<B> {
        let mut word = word.clone();
        word.bits_mut().last_mut().into_iter().for_each(|top| *top = !*top);
        word
    }

    /// Found from the top bit down.
    fn largest_reached(&self, words: &[Word<B>], are_enough: &dyn Fn(&[B]) -> B) -> Word<B> {
        let mut largest = Word::zero(words[0].bits().len());
        // The words that are already known to lie above the answer, or below it.
        let mut above = vec![B::from(false); words.len()];
        let mut below = above.clone();
        for (place, bit) in largest.bits_mut().iter_mut().enumerate().rev() {
            let reaches: Vec<B> = (0..words.len()).map(|c| above[c] | (!below[c] & words[c].0.bit(place))).collect();
            *bit = are_enough(&reaches);
            for c in 0..words.len() {
                above[c] = above[c] | (reaches[c] & !*bit);
                below[c] = below[c] | (!reaches[c] & *bit);
            }
        }
        largest
    }
}
