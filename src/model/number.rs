//! Natural numbers over any kind of bit. They grow as needed, so the model's arithmetic never wraps.

use std::ops::{BitAnd, BitOr, BitXor, Not};

pub trait Bit:
    Copy + From<bool> + Not<Output = Self> + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// `self ? one : zero`.
    fn choose(self, one: Self, zero: Self) -> Self {
        (self & one) | (!self & zero)
    }
}

impl Bit for bool {}

pub fn any<B: Bit>(bits: impl IntoIterator<Item = B>) -> B {
    by_halves(&bits.into_iter().collect::<Vec<B>>(), &|a, b| *a | *b).unwrap_or(B::from(false))
}

pub fn all<B: Bit>(bits: impl IntoIterator<Item = B>) -> B {
    !any(bits.into_iter().map(|bit| !bit))
}

/// Joins neighbours first, which keeps symbolic results shallow and easy to enumerate.
fn by_halves<T: Clone>(items: &[T], join: &impl Fn(&T, &T) -> T) -> Option<T> {
    if items.len() < 2 {
        return items.first().cloned();
    }
    let (low, high) = items.split_at(items.len() / 2);
    Some(join(&by_halves(low, join)?, &by_halves(high, join)?))
}

/// Least significant bit first.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Number<B>(pub Vec<B>);

impl<B: Bit> Number<B> {
    pub fn of(value: u64) -> Self {
        Self((0..digits(value)).map(|bit| B::from(value >> bit & 1 == 1)).collect())
    }

    /// How many of the bits are 1.
    pub fn count(bits: &[B]) -> Self {
        Self::sum(bits.iter().map(|&bit| Self(vec![bit])))
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        by_halves(&terms.into_iter().collect::<Vec<Self>>(), &Self::plus).unwrap_or(Self::of(0))
    }

    pub fn choose(condition: B, one: &Self, zero: &Self) -> Self {
        Self(one.paired(zero).map(|(one, zero)| condition.choose(one, zero)).collect())
    }

    pub fn bits(&self) -> &[B] {
        &self.0
    }

    pub fn bit(&self, position: usize) -> B {
        self.0.get(position).copied().unwrap_or(B::from(false))
    }

    /// Cut or padded to the width of a register.
    pub fn resized(&self, width: usize) -> Self {
        Self((0..width).map(|position| self.bit(position)).collect())
    }

    /// This number, or 0.
    pub fn when(&self, condition: B) -> Self {
        Self(self.0.iter().map(|&bit| bit & condition).collect())
    }

    pub fn shifted_down(&self, places: usize) -> Self {
        Self(self.0.iter().skip(places).copied().collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut carry = B::from(false);
        let mut sum = Vec::new();
        for (a, b) in self.paired(other) {
            sum.push(a ^ b ^ carry);
            carry = (a & b) | ((a ^ b) & carry);
        }
        sum.push(carry);
        Self(sum)
    }

    /// One more if `step` holds.
    pub fn stepped(&self, step: B) -> Self {
        self.plus(&Self(vec![step]))
    }

    /// One less, stopping at 0.
    pub fn counted_down(&self) -> Self {
        let mut borrow = !self.is_zero();
        let mut lower = Vec::new();
        for &bit in &self.0 {
            lower.push(bit ^ borrow);
            borrow = borrow & !bit;
        }
        Self(lower)
    }

    pub fn is_below(&self, other: &Self) -> B {
        self.paired(other).fold(B::from(false), |below, (a, b)| (!a & b) | ((!a | b) & below))
    }

    pub fn reaches(&self, limit: u64) -> B {
        !self.is_below(&Self::of(limit))
    }

    pub fn equals(&self, other: &Self) -> B {
        !any(self.paired(other).map(|(a, b)| a ^ b))
    }

    pub fn is_zero(&self) -> B {
        !any(self.0.iter().copied())
    }

    fn paired(&self, other: &Self) -> impl Iterator<Item = (B, B)> {
        (0..self.0.len().max(other.0.len())).map(|position| (self.bit(position), other.bit(position)))
    }
}

/// The binary digits of a number. The generator has its own way to count them, so that one mistake cannot hit both.
pub fn digits(number: u64) -> usize {
    (0..64).take_while(|place| number >> place > 0).count()
}
