//! A user's ports as they were declared, down to their elements and fields.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::selection::{PortBit, Selection, ports};
use crate::design::Design;
use crate::design::import::Imported;
use crate::design::ports::Shape;
use crate::error::{Error, Result};

/// A port, or an element or a field of one.
pub struct Part {
    pub whole: Selection,
    /// From left to right, each with its index.
    pub elements: Vec<(i64, Part)>,
    pub fields: Vec<(String, Part)>,
}

pub struct Ports {
    pub module: String,
    inputs: Vec<Part>,
    outputs: Vec<Part>,
}

impl Ports {
    pub fn new(design: &Design, circuit: &Imported) -> Result<Self> {
        let side = |is_output: bool| {
            let numbers = ports(circuit, is_output).iter().enumerate().map(|(port, bus)| (bus.name.as_str(), port));
            let numbers: FxHashMap<&str, usize> = numbers.collect();
            let declared = design.ports.iter().filter(|port| port.is_output == is_output);
            let parts = declared.map(|port| Part::new(port.name.clone(), &port.shape, is_output, &numbers));
            let mut parts = parts.collect::<Result<Vec<Part>>>()?;
            parts.retain(|part| part.whole.width() > 0);
            Ok::<_, Error>(parts)
        };
        Ok(Self { module: circuit.netlist.name.clone(), inputs: side(false)?, outputs: side(true)? })
    }

    pub fn side(&self, is_output: bool) -> &[Part] {
        if is_output { &self.outputs } else { &self.inputs }
    }

    /// The outermost part that is exactly these bits.
    pub fn part_with(&self, bits: &[(PortBit, bool)]) -> Option<&Part> {
        let mut parts: Vec<&Part> = self.side(bits.first()?.0.is_output).iter().collect();
        loop {
            let part = parts.into_iter().find(|part| part.whole.bits.contains(&bits[0]))?;
            if part.whole.bits == bits {
                return Some(part);
            }
            parts = part.children().collect();
        }
    }
}

impl Part {
    fn new(text: String, shape: &Shape, is_output: bool, numbers: &FxHashMap<&str, usize>) -> Result<Self> {
        let (mut elements, mut fields) = (Vec::new(), Vec::new());
        match shape {
            Shape::Array(inner) => {
                for (index, shape) in inner {
                    elements.push((*index, Self::new(format!("{text}[{index}]"), shape, is_output, numbers)?));
                }
            }
            Shape::Record(inner) => {
                for (name, shape) in inner {
                    fields.push((name.clone(), Self::new(format!("{text}.{name}"), shape, is_output, numbers)?));
                }
            }
            _ => {}
        }
        let bit = |(name, place): (String, usize)| match numbers.get(name.as_str()) {
            Some(&port) => Ok((PortBit { is_output, port, place }, false)),
            None => Err(Error::bug(format!("the circuit lacks the port {name}"))),
        };
        let bits = shape.bits().into_iter().map(bit).collect::<Result<_>>()?;
        Ok(Self { whole: Selection { text, bits }, elements, fields })
    }

    pub fn name(&self) -> &str {
        &self.whole.text
    }

    /// From left to right.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Self> {
        self.elements.iter().map(|element| &element.1).chain(self.fields.iter().map(|field| &field.1))
    }

    /// Whether it is a record or an array of words, and not just a row of bits.
    pub fn is_composite(&self) -> bool {
        !self.fields.is_empty()
            || self.elements.iter().any(|element| element.1.children().next().is_some())
            || self.elements.iter().any(|element| element.1.whole.width() > 1)
    }

    /// Whether the lowest index stands on the left, in the high bits.
    pub fn ascends(&self) -> bool {
        matches!(self.elements.as_slice(), [first, second, ..] if first.0 < second.0)
    }

    /// The elements from the lowest index up, or the fields as declared.
    pub fn in_order(&self) -> Vec<Selection> {
        let mut children: Vec<Selection> = self.children().map(|child| child.whole.clone()).collect();
        if self.fields.is_empty() && !self.ascends() {
            children.reverse();
        }
        children
    }

    /// Bits counted from the least significant, under the indices of their declaration if they have any.
    pub fn slice(&self, places: Range<usize>) -> Selection {
        let index = |place: usize| match self.elements.len() == self.whole.width() {
            true => self.elements[self.elements.len() - 1 - place].0,
            false => place as i64,
        };
        let text = match places.len() {
            length if length == self.whole.width() => self.name().into(),
            1 if !self.is_composite() => format!("{}[{}]", self.name(), index(places.start)),
            _ => format!("{}[{}:{}]", self.name(), index(places.end - 1), index(places.start)),
        };
        Selection { text, bits: self.whole.bits[places].to_vec() }
    }

    /// The largest pieces of which every bit is free.
    pub fn leftovers(&self, is_free: &impl Fn(PortBit) -> bool) -> Vec<Selection> {
        if self.is_composite() && !self.whole.port_bits().all(is_free) {
            return self.children().flat_map(|child| child.leftovers(is_free)).collect();
        }
        let places: Vec<usize> = (0..self.whole.width()).filter(|&place| is_free(self.whole.bits[place].0)).collect();
        places.chunk_by(|a, b| a + 1 == *b).map(|run| self.slice(run[0]..run[0] + run.len())).collect()
    }
}
