//! Widths and bit positions of the form `words * WIDTH + bits`.

use std::fmt;
use std::ops::{Add, Mul, Sub};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Size {
    words: i64,
    bits: i64,
}

/// A vector of a fixed size has at least two bits: [`Shape::of`] makes one bit a plain wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Bit,
    Vector(Size),
}

impl Size {
    pub const WIDTH: Self = Self { words: 1, bits: 0 };

    /// The number of bits, if it does not depend on `WIDTH`.
    pub fn fixed(self) -> Option<usize> {
        (self.words == 0).then_some(self.bits as usize)
    }

    /// So many whole words and further bits, unless either is negative.
    pub fn words_and_bits(self) -> Option<(usize, usize)> {
        self.words.try_into().ok().zip(self.bits.try_into().ok())
    }

    pub fn at(self, width: usize) -> usize {
        usize::try_from(self.words * width as i64 + self.bits).expect("a size is not negative")
    }
}

impl Shape {
    pub const WORD: Self = Self::Vector(Size::WIDTH);

    pub fn bits(count: usize) -> Self {
        Self::of(count.into())
    }

    pub fn of(size: Size) -> Self {
        if size == 1.into() { Self::Bit } else { Self::Vector(size) }
    }

    pub fn size(self) -> Size {
        match self {
            Self::Bit => 1.into(),
            Self::Vector(size) => size,
        }
    }
}

impl From<usize> for Size {
    fn from(bits: usize) -> Self {
        Self { words: 0, bits: bits as i64 }
    }
}

impl<T: Into<Size>> Add<T> for Size {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        Self { words: self.words + other.words, bits: self.bits + other.bits }
    }
}

impl<T: Into<Size>> Sub<T> for Size {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self { words: self.words - other.words, bits: self.bits - other.bits }
    }
}

impl Mul<usize> for Size {
    type Output = Self;

    fn mul(self, factor: usize) -> Self {
        Self { words: self.words * factor as i64, bits: self.bits * factor as i64 }
    }
}

/// The same text is valid in Verilog and VHDL.
impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.words {
            0 => return write!(formatter, "{}", self.bits),
            1 => write!(formatter, "WIDTH")?,
            words => write!(formatter, "{words}*WIDTH")?,
        }
        if self.bits == 0 { Ok(()) } else { write!(formatter, "{:+}", self.bits) }
    }
}
