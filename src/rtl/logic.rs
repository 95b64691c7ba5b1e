//! The operators of [`Expr`]: gates, selection and arithmetic.

use std::borrow::Borrow;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::expr::{Expr, Logic, Op, Relation};
use super::size::{Shape, Size};

impl Expr {
    /// One gate over all operands. Single bits among vectors are repeated to fit.
    pub fn gate(logic: Logic, operands: impl IntoIterator<Item = impl Borrow<Expr>>) -> Self {
        let operands: Vec<Self> = operands.into_iter().map(|operand| operand.borrow().clone()).collect();
        let shape = operands.iter().map(Self::shape).find(|&shape| shape != Shape::Bit).unwrap_or(Shape::Bit);
        let neutral = logic == Logic::And;
        let mut invert = false;
        let mut kept = Vec::new();
        for operand in operands.iter().map(|operand| operand.repeat(shape)) {
            match operand.op() {
                Op::Fill(value) if *value == neutral => {}
                Op::Fill(_) if logic == Logic::Xor => invert = !invert,
                Op::Fill(_) => return operand,
                // `a & b & c` reads as one gate, so it is one.
                Op::Gate(inner, nested) if *inner == logic => kept.extend(nested.iter().cloned()),
                _ => kept.push(operand),
            }
        }
        let result = match kept.len() {
            0 => Self::fill(neutral, shape),
            1 => kept.remove(0),
            _ => Self::new(Op::Gate(logic, kept), shape),
        };
        if invert { !result } else { result }
    }

    pub fn all(operands: impl IntoIterator<Item = impl Borrow<Expr>>) -> Self {
        Self::gate(Logic::And, operands)
    }

    pub fn any(operands: impl IntoIterator<Item = impl Borrow<Expr>>) -> Self {
        Self::gate(Logic::Or, operands)
    }

    /// A NAND that counts as one gate, where `!Expr::all(..)` is two.
    pub fn nand(operands: impl IntoIterator<Item = impl Borrow<Expr>>) -> Self {
        let product = Self::all(operands);
        match product.op() {
            Op::Gate(Logic::And, factors) => Self::new(Op::Nand(factors.clone()), product.shape()),
            _ => !product,
        }
    }

    pub fn table(entries: u64, inputs: Vec<Expr>) -> Self {
        let shape = inputs[0].shape();
        assert!(inputs.iter().all(|input| input.signal().is_some() && input.shape() == shape));
        Self::new(Op::Table(entries, inputs), shape)
    }

    pub fn reduce(&self, logic: Logic) -> Self {
        match self.as_fill() {
            _ if self.shape() == Shape::Bit => self.clone(),
            _ if self.size() == Size::default() => Self::constant(logic == Logic::And),
            Some(value) if logic != Logic::Xor || !value => Self::constant(value),
            _ => Self::new(Op::Reduce(logic, self.clone()), Shape::Bit),
        }
    }

    pub fn is_nonzero(&self) -> Self {
        self.reduce(Logic::Or)
    }

    /// `self ? one : zero`.
    pub fn select(&self, one: &Expr, zero: &Expr) -> Self {
        assert_eq!((self.shape(), one.shape()), (Shape::Bit, zero.shape()));
        match self.as_fill() {
            Some(value) => (if value { one } else { zero }).clone(),
            None if one == zero => one.clone(),
            None => Self::new(Op::Mux([self.clone(), one.clone(), zero.clone()]), one.shape()),
        }
    }

    /// The same choice for each bit on its own.
    pub fn select_bits(&self, one: &Expr, zero: &Expr) -> Self {
        assert_eq!([one.shape(), zero.shape()], [self.shape(); 2]);
        Self::new(Op::Mux([self.clone(), one.clone(), zero.clone()]), self.shape())
    }

    /// A choice for each bit in AND and OR, as neither language has an operator for it.
    pub fn spelled_out(&self) -> Option<Self> {
        match self.op() {
            Op::Mux([select, one, zero]) if select.shape() != Shape::Bit => Some((select & one) | (!select & zero)),
            _ => None,
        }
    }

    pub fn equals(&self, other: &Expr) -> Self {
        match (self.as_number(), other.as_number()) {
            (Some(left), Some(right)) => Self::constant(left == right),
            _ if self.shape() == Shape::Bit => !(self ^ other),
            _ => self.compare(Relation::Equal, other),
        }
    }

    /// Unsigned `self < other`.
    pub fn is_below(&self, other: &Expr) -> Self {
        match (self.as_number(), other.as_number()) {
            (Some(left), Some(right)) => Self::constant(left < right),
            _ if other.as_fill() == Some(false) || self.as_fill() == Some(true) => Self::constant(false),
            _ if self.shape() == Shape::Bit => !self & other,
            _ => self.compare(Relation::Below, other),
        }
    }

    /// Unsigned `self >= limit`, for a limit that fits, and that gets this name.
    pub fn reaches(&self, limit: u64, name: &str, meaning: impl Into<String>) -> Self {
        !self.is_below(&Self::number(limit, self.size()).named(name, meaning))
    }

    fn compare(&self, relation: Relation, other: &Expr) -> Self {
        assert_eq!(self.shape(), other.shape());
        Self::new(Op::Compare(relation, [self.clone(), other.clone()]), Shape::Bit)
    }

    /// A sum as wide as its operands: the caller makes room for the carry.
    pub fn plus(&self, other: &Expr) -> Self {
        assert_eq!(self.shape(), other.shape());
        match (self.as_number(), other.as_number()) {
            (Some(0), _) => other.clone(),
            (_, Some(0)) => self.clone(),
            (Some(left), Some(right)) => Self::number(left + right, self.size()),
            _ if self.shape() == Shape::Bit => self ^ other,
            _ => Self::new(Op::Add([self.clone(), other.clone()]), self.shape()),
        }
    }

    pub fn minus(&self, other: &Expr) -> Self {
        assert_eq!(self.shape(), other.shape());
        match (self.as_number(), other.as_number()) {
            (_, Some(0)) => self.clone(),
            (Some(left), Some(right)) if left >= right => Self::number(left - right, self.size()),
            _ if self.shape() == Shape::Bit => self ^ other,
            _ => Self::new(Op::Sub([self.clone(), other.clone()]), self.shape()),
        }
    }

    /// A counter of no bits stays as it is.
    pub fn incremented(&self) -> Self {
        if self.size() == Size::default() { self.clone() } else { self.plus(&Self::number(1, self.size())) }
    }

    pub fn decremented(&self) -> Self {
        if self.size() == Size::default() { self.clone() } else { self.minus(&Self::number(1, self.size())) }
    }

    pub fn halved(&self) -> Self {
        Self::new(Op::Halve(self.clone()), self.shape())
    }

    pub fn zeros(&self) -> Self {
        Self::fill(false, self.shape())
    }
}

impl Not for &Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        match self.op() {
            Op::Fill(value) => Expr::fill(!value, self.shape()),
            Op::Not(inner) => inner.clone(),
            // One inverter in front of the fan-out, not one a bit.
            Op::Repeat(bit) => (!bit).repeat(self.shape()),
            _ => Expr::new(Op::Not(self.clone()), self.shape()),
        }
    }
}

impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        !&self
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $logic:ident, $($left:ty),*) => {$(
        impl<T: Borrow<Expr>> $trait<T> for $left {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                Expr::gate(Logic::$logic, [<Self as Borrow<Expr>>::borrow(&self), other.borrow()])
            }
        }
    )*};
}

operator!(BitAnd, bitand, And, Expr, &Expr);
operator!(BitOr, bitor, Or, Expr, &Expr);
operator!(BitXor, bitxor, Xor, Expr, &Expr);
