//! How a port is built from bits.

#[derive(Debug, Clone, PartialEq)]
pub struct DeclaredPort {
    pub name: String,
    pub is_output: bool,
    pub shape: Shape,
}

/// A bit of the circuit: the name of one of its ports, and a place there, counted from the least significant.
pub type CircuitBit = (String, usize);

/// A front end may flatten one declared port into one port of the circuit, or into several.
#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    /// A Verilog bit, a `std_logic`, a `std_ulogic` or a `bit`.
    Bit(String, usize),
    /// A vector or an array: each declared index with its element, from left to right. Further
    /// dimensions nest, and a VHDL index that is an enumeration counts by position.
    Array(Vec<(i64, Shape)>),
    /// A record or a struct: each field, in the order of its declaration.
    Record(Vec<(String, Shape)>),
    /// A VHDL integer, from its least significant bit up. With a negative bound it is in two's complement.
    Integer { bits: Vec<CircuitBit>, low: i64, high: i64 },
    /// A VHDL `boolean` or other enumeration: the position of a literal, from its least significant bit up.
    Enumeration { bits: Vec<CircuitBit>, literals: Vec<String> },
}

impl Shape {
    /// From the least significant up: the rightmost element and the last field come first.
    pub fn bits(&self) -> Vec<CircuitBit> {
        match self {
            Self::Bit(port, place) => vec![(port.clone(), *place)],
            Self::Array(elements) => elements.iter().rev().flat_map(|element| element.1.bits()).collect(),
            Self::Record(fields) => fields.iter().rev().flat_map(|field| field.1.bits()).collect(),
            Self::Integer { bits, .. } | Self::Enumeration { bits, .. } => bits.clone(),
        }
    }
}
