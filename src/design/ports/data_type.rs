//! A port's type with every bound known, and how a front end lays it out in bits.

use super::shape::{CircuitBit, Shape};
use crate::design::header::Hdl;
use crate::gates::Bus;

#[derive(Debug, Clone, PartialEq)]
pub enum DataType {
    /// A Verilog bit, a `std_logic` or a `std_ulogic`.
    Logic,
    /// VHDL's `bit`.
    Bit,
    Array {
        dimensions: Vec<Bounds>,
        element: Box<DataType>,
    },
    Record(Vec<(String, DataType)>),
    /// A SystemVerilog array or struct that is no vector of bits.
    Unpacked(Box<DataType>),
    /// `base` is the full name of its VHDL type, such as `std.standard.integer`.
    Integer {
        base: String,
        low: i64,
        high: i64,
    },
    /// It may hold the literals from the position `first` on. Those after its last one are left out.
    Enumeration {
        base: String,
        first: usize,
        literals: Vec<String>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub left: i64,
    pub right: i64,
    pub ascending: bool,
}

impl Bounds {
    /// As Verilog has them: never empty.
    pub fn between(left: i64, right: i64) -> Self {
        Self { left, right, ascending: left < right }
    }

    pub fn low_and_high(self) -> (i64, i64) {
        if self.ascending { (self.left, self.right) } else { (self.right, self.left) }
    }

    fn length(self) -> Option<usize> {
        let (low, high) = self.low_and_high();
        usize::try_from(high.checked_sub(low)?.checked_add(1)?.max(0)).ok()
    }

    fn indices(self) -> Vec<i64> {
        let (low, high) = self.low_and_high();
        if self.ascending { (low..=high).collect() } else { (low..=high).rev().collect() }
    }
}

impl DataType {
    pub(super) fn vector(bounds: Bounds) -> Self {
        Self::Array { dimensions: vec![bounds], element: Box::new(Self::Logic) }
    }

    /// None if it is too large to count.
    pub fn width(&self) -> Option<usize> {
        let bits_of = |number: i64| (i64::BITS - number.max(0).leading_zeros()) as usize;
        match self {
            Self::Logic | Self::Bit => Some(1),
            Self::Unpacked(inner) => inner.width(),
            Self::Array { dimensions, element } => {
                dimensions.iter().try_fold(element.width()?, |width, bounds| width.checked_mul(bounds.length()?))
            }
            Self::Record(fields) => fields.iter().try_fold(0usize, |width, field| width.checked_add(field.1.width()?)),
            Self::Integer { low, high, .. } if *low < 0 => Some(bits_of(!*low).max(bits_of(*high)) + 1),
            Self::Integer { high, .. } => Some(bits_of(*high)),
            Self::Enumeration { literals, .. } => Some(bits_of(literals.len() as i64 - 1)),
        }
    }

    /// What selects each packed part of a SystemVerilog type, as in `.lanes[0]`, inside its first `skipped` dimensions.
    pub fn packed_parts(&self, skipped: usize) -> Vec<String> {
        let within = |selector: String, parts: Vec<String>| parts.into_iter().map(move |part| selector.clone() + &part);
        let Self::Unpacked(inner) = self else { return vec![String::new()] };
        match inner.as_ref() {
            Self::Array { element, .. } if skipped > 0 => element.packed_parts(skipped - 1),
            Self::Array { dimensions, element } => {
                let indices = dimensions.iter().flat_map(|bounds| bounds.indices());
                indices.flat_map(|index| within(format!("[{index}]"), element.packed_parts(0))).collect()
            }
            Self::Record(fields) => {
                fields.iter().flat_map(|(name, field)| within(format!(".{name}"), field.packed_parts(0))).collect()
            }
            _ => vec![String::new()],
        }
    }

    /// Its shape on one port of the netlist; None unless the widths agree.
    pub(super) fn on(&self, bus: &Bus, language: Hdl) -> Option<Shape> {
        let mut bits = (0..bus.bits.len()).map(|place| (bus.name.clone(), place));
        (self.width()? == bus.bits.len()).then(|| self.laid_out(&mut bits, language))
    }

    /// Takes its bits from the least significant up. The leftmost element is the most significant in both
    /// languages. So is a struct's first field, but GHDL gives a record's first field the lowest bits.
    fn laid_out(&self, bits: &mut dyn Iterator<Item = CircuitBit>, language: Hdl) -> Shape {
        let width = self.width().unwrap_or_default();
        match self {
            _ if width == 0 => Shape::Array(Vec::new()),
            Self::Unpacked(inner) => inner.laid_out(bits, language),
            Self::Logic | Self::Bit => {
                let (port, place) = bits.next().expect("the widths agree");
                Shape::Bit(port, place)
            }
            Self::Array { dimensions, element } => {
                let Some((outer, inner)) = dimensions.split_first() else { return element.laid_out(bits, language) };
                let row = Self::Array { dimensions: inner.to_vec(), element: element.clone() };
                let from_right = outer.indices().into_iter().rev();
                let mut elements: Vec<_> = from_right.map(|index| (index, row.laid_out(bits, language))).collect();
                elements.reverse();
                Shape::Array(elements)
            }
            Self::Record(fields) => {
                let field = |(name, field): &(String, Self)| (name.clone(), field.laid_out(bits, language));
                if language == Hdl::Vhdl {
                    return Shape::Record(fields.iter().map(field).collect());
                }
                let mut fields: Vec<_> = fields.iter().rev().map(field).collect();
                fields.reverse();
                Shape::Record(fields)
            }
            &Self::Integer { low, high, .. } => Shape::Integer { bits: bits.take(width).collect(), low, high },
            Self::Enumeration { literals, .. } => {
                Shape::Enumeration { bits: bits.take(width).collect(), literals: literals.clone() }
            }
        }
    }
}
