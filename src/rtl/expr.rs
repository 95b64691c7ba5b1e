//! Expressions over signals. Constants fold as they are built; nothing else is rewritten.
//!
//! An expression that is used twice is printed and counted twice: name it with `Builder::wire`.

use std::sync::Arc;

use super::size::{Shape, Size};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SignalId(pub(super) u32);

/// The name under which a number stands in the HDL.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Constant {
    pub name: String,
    pub meaning: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Expr(Arc<(Op, Shape, Option<Box<Constant>>)>);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Signal(SignalId),
    /// The bits of a signal from this position up.
    Part(SignalId, Size),
    /// All bits 0, or all 1.
    Fill(bool),
    /// A number of fixed width that is neither of those.
    Number(u64),
    Not(Expr),
    /// One gate a bit, of any fan-in.
    Gate(Logic, Vec<Expr>),
    Nand(Vec<Expr>),
    Reduce(Logic, Expr),
    /// Select, value when 1, value when 0. The select is one bit, or as wide as the values.
    Mux([Expr; 3]),
    /// A look-up table a bit, over signals. Operand k is bit k of the index. It is the whole of an assignment.
    Table(u64, Vec<Expr>),
    /// Least significant part first.
    Concat(Vec<Expr>),
    Repeat(Expr),
    /// Zeros on top.
    Extend(Expr),
    /// Shifted down one place.
    Halve(Expr),
    /// Unsigned.
    Compare(Relation, [Expr; 2]),
    Add([Expr; 2]),
    Sub([Expr; 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Logic {
    And,
    Or,
    Xor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Below,
}

impl SignalId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Expr {
    pub(super) fn new(op: Op, shape: Shape) -> Self {
        Self(Arc::new((op, shape, None)))
    }

    pub fn op(&self) -> &Op {
        &self.0.0
    }

    pub fn shape(&self) -> Shape {
        self.0.1
    }

    pub fn size(&self) -> Size {
        self.shape().size()
    }

    pub fn constant(value: bool) -> Self {
        Self::fill(value, Shape::Bit)
    }

    pub fn fill(value: bool, shape: Shape) -> Self {
        Self::new(Op::Fill(value), shape)
    }

    pub fn number(value: u64, size: impl Into<Size>) -> Self {
        let size = size.into();
        let needed = (u64::BITS - value.leading_zeros()) as usize;
        match size.fixed() {
            _ if value == 0 => Self::fill(false, Shape::of(size)),
            Some(bits) if bits <= 64 => {
                assert!(needed <= bits, "{value} does not fit in {bits} bits");
                let all_ones = value.count_ones() as usize == bits;
                Self::new(if all_ones { Op::Fill(true) } else { Op::Number(value) }, Shape::of(size))
            }
            _ => Self::new(Op::Extend(Self::number(value, needed)), Shape::of(size)),
        }
    }

    /// A number that is printed by name. A single bit needs none.
    pub fn named(self, name: &str, meaning: impl Into<String>) -> Self {
        match self.op() {
            Op::Extend(number) => number.clone().named(name, meaning).widened(self.shape()),
            _ if self.shape() == Shape::Bit => self,
            op => Self(Arc::new((
                op.clone(),
                self.shape(),
                Some(Constant { name: name.into(), meaning: meaning.into() }.into()),
            ))),
        }
    }

    fn widened(self, shape: Shape) -> Self {
        Self::new(Op::Extend(self), shape)
    }

    pub fn constant_name(&self) -> Option<&Constant> {
        self.0.2.as_deref()
    }

    pub fn as_fill(&self) -> Option<bool> {
        if let Op::Fill(value) = *self.op() { Some(value) } else { None }
    }

    pub fn as_number(&self) -> Option<u64> {
        match (self.op(), self.size().fixed()) {
            (Op::Number(value), _) => Some(*value),
            (Op::Fill(false), _) => Some(0),
            (Op::Fill(true), Some(bits @ 1..=64)) => Some(u64::MAX >> (64 - bits)),
            _ => None,
        }
    }

    /// The signal that this expression is, or is a part of.
    pub fn signal(&self) -> Option<SignalId> {
        if let Op::Signal(id) | Op::Part(id, _) = *self.op() { Some(id) } else { None }
    }

    pub fn operands(&self) -> &[Expr] {
        match self.op() {
            Op::Signal(_) | Op::Part(..) | Op::Fill(_) | Op::Number(_) => &[],
            Op::Not(one) | Op::Reduce(_, one) | Op::Repeat(one) | Op::Extend(one) | Op::Halve(one) => {
                std::slice::from_ref(one)
            }
            Op::Gate(_, many) | Op::Nand(many) | Op::Table(_, many) | Op::Concat(many) => many,
            Op::Mux(three) => three,
            Op::Compare(_, two) | Op::Add(two) | Op::Sub(two) => two,
        }
    }

    /// Whether two expressions differ at most in their operands.
    pub fn is_same_operation(&self, other: &Self) -> bool {
        self.operands().len() == other.operands().len()
            && match (self.op(), other.op()) {
                (Op::Gate(a, _), Op::Gate(b, _)) | (Op::Reduce(a, _), Op::Reduce(b, _)) => a == b,
                (Op::Table(a, _), Op::Table(b, _)) => a == b,
                (Op::Compare(a, _), Op::Compare(b, _)) => a == b,
                _ if self.operands().is_empty() => self == other,
                (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
            }
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        self.operands().iter().for_each(|operand| operand.walk(visit));
    }

    pub fn bit(&self, position: impl Into<Size>) -> Self {
        self.part(position.into(), Shape::Bit)
    }

    /// Every bit of a signal or constant of fixed width.
    pub fn bits(&self) -> Vec<Self> {
        (0..self.size().fixed().expect("a fixed width")).map(|position| self.bit(position)).collect()
    }

    pub fn slice(&self, low: impl Into<Size>, size: impl Into<Size>) -> Self {
        self.part(low.into(), Shape::of(size.into()))
    }

    pub fn part(&self, low: Size, shape: Shape) -> Self {
        match *self.op() {
            _ if shape == self.shape() => self.clone(),
            _ if shape.size() == Size::default() => Self::fill(false, shape),
            _ if self.shape() == Shape::Bit => self.repeat(shape),
            Op::Fill(value) => Self::fill(value, shape),
            Op::Signal(id) => Self::new(Op::Part(id, low), shape),
            Op::Part(id, base) => Self::new(Op::Part(id, base + low), shape),
            Op::Number(value) => {
                let shifted = value >> low.at(0);
                match shape {
                    Shape::Bit => Self::constant(shifted & 1 == 1),
                    Shape::Vector(size) => Self::number(shifted & (u64::MAX >> (64 - size.at(0))), size),
                }
            }
            _ => panic!("only a signal or a constant can be sliced"),
        }
    }

    /// Joins parts, least significant first, into a vector.
    pub fn concat(parts: impl IntoIterator<Item = Expr>) -> Self {
        let mut joined: Vec<Self> = Vec::new();
        for part in parts.into_iter().filter(|part| part.size() != Size::default()) {
            match (joined.last().map(|last| (last.op(), last.size())), part.op()) {
                (Some((&Op::Part(id, low), size)), &Op::Part(same, next)) if (id, low + size) == (same, next) => {
                    joined.pop();
                    joined.push(Self::new(Op::Part(id, low), Shape::of(size + part.size())));
                }
                _ => joined.push(part),
            }
        }
        Self::side_by_side(joined)
    }

    /// The same, but neighbouring parts of one signal stay apart.
    pub(super) fn side_by_side(parts: Vec<Self>) -> Self {
        let size = parts.iter().fold(Size::default(), |size, part| size + part.size());
        let shape = Shape::of(size);
        match parts.as_slice() {
            [only] => only.clone(),
            _ if parts.iter().all(|part| part.as_fill() == Some(false)) => Self::fill(false, shape),
            _ if parts.iter().all(|part| part.as_fill() == Some(true)) => Self::fill(true, shape),
            _ => Self::new(Op::Concat(parts), shape),
        }
    }

    /// A single bit, repeated to fill `shape`.
    pub fn repeat(&self, shape: Shape) -> Self {
        if self.shape() == shape {
            return self.clone();
        }
        assert_eq!(self.shape(), Shape::Bit, "only a bit can be repeated");
        Self::new(self.as_fill().map_or_else(|| Op::Repeat(self.clone()), Op::Fill), shape)
    }

    pub fn extend(&self, size: impl Into<Size>) -> Self {
        let size = size.into();
        match self.as_number() {
            Some(value) => Self::number(value, size),
            None if self.size() == size => self.clone(),
            None => Self::new(Op::Extend(self.clone()), Shape::of(size)),
        }
    }
}
