//! The VHDL that turns an output of any type into bits for the voter, and the vote back into that type.
//!
//! Bounds are taken from attributes, so they follow the generics. The leftmost element and the first field get
//! the high bits.

use serde::Serialize;

use crate::design::header::Declaration;
use crate::design::ports::DataType;

/// The statements of two functions. Both count `at` down through `bits`, and go through `value`.
#[derive(Serialize)]
pub struct Conversion<'a> {
    name: &'a str,
    data_type: &'a str,
    size: String,
    to_bits: Vec<String>,
    from_bits: Vec<String>,
    /// It needs the wrapper's functions for integers and enumerations.
    pub has_numbers: bool,
    #[serde(skip)]
    context: &'a [String],
    #[serde(skip)]
    stem: &'a str,
}

impl<'a> Conversion<'a> {
    pub fn new(port: &'a Declaration, data_type: &DataType, context: &'a [String], stem: &'a str) -> Self {
        let (size, to_bits, from_bits, has_numbers) = Default::default();
        let mut conversion =
            Self { name: &port.name, data_type: &port.data_type, size, to_bits, from_bits, has_numbers, context, stem };
        conversion.size = conversion.size(data_type, &format!("{stem}0_{}", port.name), true);
        conversion.convert(data_type, &format!("{stem}_value"), 0, true);
        conversion
    }

    /// `signal` is a part of the first copy's output, and `is_whole` if it is all of it.
    fn size(&self, data_type: &DataType, signal: &str, is_whole: bool) -> String {
        match data_type {
            DataType::Array { dimensions, element } => {
                let each = |attribute: &str| -> Vec<String> {
                    (0..dimensions.len()).map(|index| format!("{signal}'{attribute}{}", which(index))).collect()
                };
                let element = self.size(element, &format!("{signal}({})", each("left").join(", ")), false);
                let length = each("length").join(" * ");
                if element == "1" { length } else { format!("{length} * ({element})") }
            }
            DataType::Record(fields) => {
                let size = |(name, field): &(String, DataType)| self.size(field, &format!("{signal}.{name}"), false);
                fields.iter().map(size).collect::<Vec<_>>().join(" + ")
            }
            DataType::Integer { .. } if is_whole => format!("{}_width({})", self.stem, self.own_bounds()),
            other => other.width().unwrap_or_default().to_string(),
        }
    }

    fn own_bounds(&self) -> String {
        format!("integer({0}_type_{1}'low), integer({0}_type_{1}'high)", self.stem, self.name)
    }

    fn convert(&mut self, data_type: &DataType, value: &str, depth: usize, is_whole: bool) {
        let stem = self.stem;
        let (at, size) = (format!("{stem}_at"), self.size(data_type, value, is_whole));
        let bit = format!("{stem}_bits({at})");
        let slice = format!("{stem}_bits({at} + {size} - 1 downto {at})");
        let number = |number: String, bounds: String, conversion: String| {
            (
                format!("{slice} := {stem}_encode({number}, {bounds});"),
                format!("{value} := {conversion}({stem}_decode({slice}, {bounds}));"),
            )
        };
        let (to_bits, from_bits) = match data_type {
            DataType::Array { dimensions, element } => {
                let indices: Vec<String> =
                    (depth..depth + dimensions.len()).map(|own| format!("{stem}_index{own}")).collect();
                for (place, index) in indices.iter().enumerate() {
                    self.both(depth + place, format!("for {index} in {value}'range{} loop", which(place)));
                }
                self.convert(element, &format!("{value}({})", indices.join(", ")), depth + indices.len(), false);
                return (0..indices.len()).rev().for_each(|place| self.both(depth + place, "end loop;".into()));
            }
            DataType::Record(fields) => {
                return fields
                    .iter()
                    .for_each(|(name, field)| self.convert(field, &format!("{value}.{name}"), depth, false));
            }
            DataType::Unpacked(inner) => return self.convert(inner, value, depth, is_whole),
            DataType::Logic => (format!("{bit} := {value};"), format!("{value} := {bit};")),
            DataType::Bit => (
                format!("if {value} = '1' then {bit} := '1'; else {bit} := '0'; end if;"),
                format!("if {bit} = '1' then {value} := '1'; else {value} := '0'; end if;"),
            ),
            DataType::Enumeration { base, .. } if base == "std.standard.boolean" => (
                format!("if {value} then {bit} := '1'; else {bit} := '0'; end if;"),
                format!("{value} := {bit} = '1';"),
            ),
            DataType::Enumeration { base, first, literals } => {
                let base = self.visible(base);
                self.has_numbers = true;
                number(
                    format!("{base}'pos({value})"),
                    format!("{first}, {}", literals.len() - 1),
                    format!("{base}'val"),
                )
            }
            DataType::Integer { base, low, high } => {
                // The lowest integer has no literal.
                let low = if *low == i64::from(i32::MIN) { "integer'low".into() } else { low.to_string() };
                let bounds = if is_whole { self.own_bounds() } else { format!("{low}, {high}") };
                self.has_numbers = true;
                number(format!("integer({value})"), bounds, self.visible(base))
            }
        };
        self.both(depth, format!("{at} := {at} - {size};"));
        self.to_bits.push("  ".repeat(depth) + &to_bits);
        self.from_bits.push("  ".repeat(depth) + &from_bits);
    }

    fn both(&mut self, depth: usize, line: String) {
        self.to_bits.push("  ".repeat(depth) + &line);
        self.from_bits.push("  ".repeat(depth) + &line);
    }

    /// A type's full name, with the library under which the entity knows its package.
    fn visible(&self, base: &str) -> String {
        let [library, package, name] = base.split('.').collect::<Vec<_>>()[..] else { return base.into() };
        let used = |clause: &String| {
            let clause = clause.to_lowercase();
            Some(clause.split_once(&format!(".{package}."))?.0.rsplit([' ', ',']).next()?.to_owned())
        };
        match library {
            "std" => name.into(),
            "ieee" => base.into(),
            _ => format!("{}.{package}.{name}", self.context.iter().find_map(used).unwrap_or("work".into())),
        }
    }
}

/// What selects a dimension in an attribute.
fn which(index: usize) -> String {
    if index == 0 { String::new() } else { format!("({})", index + 1) }
}
