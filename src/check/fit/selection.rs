//! Some bits of a user's ports, and how they are written: `a`, `~a`, `a[7:4]`, `a(3 downto 0)`, `a,b,c`.

use crate::design::import::{Imported, IndexRange, UNKNOWNS};
use crate::error::{Result, refuse, shown, suggestion};
use crate::gates::Bus;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PortBit {
    pub is_output: bool,
    pub port: usize,
    pub place: usize,
}

/// Least significant first; the flag inverts a bit.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub text: String,
    pub bits: Vec<(PortBit, bool)>,
}

pub fn ports(design: &Imported, is_output: bool) -> &[Bus] {
    if is_output { &design.netlist.outputs } else { &design.netlist.inputs }
}

impl Selection {
    pub fn whole(design: &Imported, is_output: bool, port: usize) -> Self {
        Self::part(design, is_output, port, 0..ports(design, is_output)[port].bits.len())
    }

    pub fn part(design: &Imported, is_output: bool, port: usize, places: std::ops::Range<usize>) -> Self {
        let bus = &ports(design, is_output)[port];
        let index = |place| design.ranges.get(&bus.name).copied().unwrap_or_default().index(place, bus.bits.len());
        let text = match places.len() {
            length if length == bus.bits.len() => bus.name.clone(),
            1 => format!("{}[{}]", bus.name, index(places.start)),
            _ => format!("{}[{}:{}]", bus.name, index(places.end - 1), index(places.start)),
        };
        Self { text, bits: places.map(|place| (PortBit { is_output, port, place }, false)).collect() }
    }

    /// Least significant part first.
    pub fn joined(parts: &[Self]) -> Self {
        let texts: Vec<&str> = parts.iter().rev().map(|part| part.text.as_str()).collect();
        Self { text: texts.join(","), bits: parts.iter().flat_map(|part| part.bits.clone()).collect() }
    }

    pub fn inverted(self) -> Self {
        Self {
            text: format!("~{}", self.text),
            bits: self.bits.into_iter().map(|(bit, inverted)| (bit, !inverted)).collect(),
        }
    }

    pub fn parse(design: &Imported, is_output: bool, text: &str) -> Result<Self> {
        let parts = text.trim().trim_start_matches('{').trim_end_matches('}').rsplit(',');
        Ok(Self::joined(
            &parts.map(|part| Self::parse_one(design, is_output, part.trim())).collect::<Result<Vec<Self>>>()?,
        ))
    }

    fn parse_one(design: &Imported, is_output: bool, text: &str) -> Result<Self> {
        let plain = text.trim_start_matches(['~', '!']).trim_start();
        if plain.len() < text.len() {
            let inner = Self::parse_one(design, is_output, plain)?;
            return Ok(if text[..text.len() - plain.len()].matches(['~', '!']).count() % 2 == 1 {
                inner.inverted()
            } else {
                inner
            });
        }
        if let Ok(port) = find(design, is_output, text) {
            return Ok(Self::whole(design, is_output, port));
        }
        let (name, range) =
            text.strip_suffix([']', ')']).and_then(|rest| rest.rsplit_once(['[', '('])).unwrap_or((text, ""));
        let port = find(design, is_output, name.trim())?;
        let Bus { name, bits, .. } = &ports(design, is_output)[port];
        let indices: Vec<i64> = (0..bits.len())
            .map(|place| design.ranges.get(name).copied().unwrap_or_default().index(place, bits.len()))
            .collect();
        let range = range.to_lowercase().replace("downto", ":").replace("to", ":");
        let place = |index: &str| indices.iter().position(|&own| index.trim().parse() == Ok(own));
        let (left, right) = range.split_once(':').unwrap_or((&range, &range));
        match place(left).zip(place(right)) {
            Some((high, low)) if high >= low => Ok(Self::part(design, is_output, port, low..high + 1)),
            _ => refuse!("`{}` is not a slice of {name}[{}:{}]", shown(text), indices[bits.len() - 1], indices[0]),
        }
    }
}

/// By its exact name, or else in any letter case.
fn find(design: &Imported, is_output: bool, name: &str) -> Result<usize> {
    let names = |is_output| ports(design, is_output).iter().map(|bus| bus.name.as_str()).filter(|own| *own != UNKNOWNS);
    let loose: Vec<usize> =
        names(is_output).enumerate().filter(|(_, own)| own.eq_ignore_ascii_case(name)).map(|(port, _)| port).collect();
    let direction = |is_output| if is_output { "output" } else { "input" };
    match (names(is_output).position(|own| own == name), loose.as_slice()) {
        (Some(port), _) | (_, &[port]) => Ok(port),
        _ if names(!is_output).any(|own| own == name) => {
            refuse!("`{name}` is an {}, and an {} is needed", direction(!is_output), direction(is_output))
        }
        _ => refuse!(
            "{} has no {} `{}`; {}",
            design.netlist.name,
            direction(is_output),
            shown(name),
            suggestion(name, names(is_output))
        ),
    }
}

/// The first range of a VHDL type, if its lower bound is a number.
pub fn vhdl_range(data_type: &str) -> Option<IndexRange> {
    let lower = data_type.to_lowercase();
    let inside = lower.split_once('(')?.1;
    match (inside.split_once(" to "), inside.split_once(" downto ")) {
        (Some((left, _)), _) if !left.contains(" downto ") => {
            Some(IndexRange { lowest: left.trim().parse().ok()?, ascending: true })
        }
        (_, downto) => Some(IndexRange { lowest: downto?.1.split(')').next()?.trim().parse().ok()?, ascending: false }),
    }
}
