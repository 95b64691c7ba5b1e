//! Reads the types of ports from GHDL's run-time type information (`--dump-rti`), in which every bound is a literal.
//!
//! Names are in lower case there, and without their package. A name that two packages define differently is not read.

use rustc_hash::FxHashMap;

use super::data_type::{Bounds, DataType};
use crate::design::header::{Hdl, tokens};

const DEEPEST_TYPE: usize = 32;

/// A line such as `ghdl_rtik_type_e8: state is (idle, run)`, with a record's elements.
struct Definition<'a> {
    package: &'a str,
    kind: &'a str,
    text: &'a str,
    fields: Vec<(&'a str, &'a str)>,
}

#[derive(Default)]
struct Dump<'a> {
    definitions: FxHashMap<&'a str, Vec<Definition<'a>>>,
    /// Each package's name with its library.
    packages: FxHashMap<&'a str, &'a str>,
}

type Words<'a, 'b> = &'b mut &'a [&'a str];

/// The ports of the only entity. `--disp-tree` in the same output tells the libraries.
pub fn port_types(output: &str) -> FxHashMap<String, DataType> {
    let (mut dump, mut ports) = (Dump::default(), Vec::new());
    let (mut package, mut latest) = ("", "");
    for line in output.lines() {
        if let Some(full) = line.strip_suffix(" [package]") {
            dump.packages.insert(full.rsplit('.').next().unwrap_or_default(), full);
        }
        let Some(line) = line.trim_start().strip_prefix("ghdl_rtik_") else { continue };
        let kind = line.split([',', ':']).next().unwrap_or_default();
        let Some((_, rest)) = line.split_once(if kind == "port" { "; " } else { ": " }) else { continue };
        match kind {
            "package" => package = rest,
            "package_body" | "architecture" => package = "",
            "port" => ports.extend(rest.split(" :=").next().and_then(|port| port.split_once(": "))),
            _ if ["", "textio"].contains(&package) => {}
            "element" => {
                if let Some(record) = dump.definitions.get_mut(latest).and_then(|all| all.last_mut()) {
                    record.fields.extend(rest.split_once(": "));
                }
            }
            _ if kind.contains("type_") => {
                let Some((name, text)) = rest.split_once(" is ") else { continue };
                dump.definitions.entry(name).or_default().push(Definition { package, kind, text, fields: Vec::new() });
                latest = name;
            }
            _ => {}
        }
    }
    ports.into_iter().filter_map(|(name, text)| Some((name.to_owned(), dump.subtype(text, 0)?))).collect()
}

impl Dump<'_> {
    /// A name with its constraints, as in `words (1 to 3) (7 downto 0)`. An array that lacks bounds has no dimensions.
    fn subtype(&self, text: &str, depth: usize) -> Option<DataType> {
        let words = words(text);
        let (name, mut rest) = words.split_first()?;
        let data_type = self.constrained(self.named(name, depth + 1)?, &mut rest)?;
        (rest.is_empty() && (depth > 0 || is_bounded(&data_type))).then_some(data_type)
    }

    fn named(&self, name: &str, depth: usize) -> Option<DataType> {
        let all = self.definitions.get(name).filter(|_| depth < DEEPEST_TYPE)?;
        let Definition { package, kind, text, fields } = all.first()?;
        if all.iter().any(|other| other.text != *text || other.fields != *fields) {
            return None;
        }
        let base = format!("{}.{name}", self.packages.get(package)?);
        let words = words(text);
        match (base.as_str(), *kind) {
            ("ieee.std_logic_1164.std_ulogic", _) => Some(DataType::Logic),
            ("std.standard.bit", _) => Some(DataType::Bit),
            (_, "type_b1" | "type_e8" | "type_e32") => {
                let literals = text.strip_prefix('(')?.strip_suffix(')')?.split(", ").map(String::from).collect();
                Some(DataType::Enumeration { base, first: 0, literals })
            }
            (_, "type_record" | "type_unbounded_record") => {
                let field = |(name, text): &(&str, &str)| Some((name.to_string(), self.subtype(text, depth)?));
                fields.iter().map(field).collect::<Option<_>>().map(DataType::Record)
            }
            _ if text.contains(") of ") => {
                let element = Box::new(self.subtype(text.split_once(") of ")?.1, depth)?);
                let dimensions = if *kind == "type_array" { Vec::new() } else { self.dimensions(&mut &words[1..])? };
                Some(DataType::Array { dimensions, element })
            }
            _ if !text.starts_with(char::is_alphabetic) => {
                let (low, high) = self.bounds(&mut &words[..], &[])?.low_and_high();
                Some(DataType::Integer { base, low, high })
            }
            _ => self.subtype(text, depth),
        }
    }

    fn constrained(&self, data_type: DataType, words: Words) -> Option<DataType> {
        Some(match (data_type, words.first().copied()) {
            (DataType::Array { element, .. }, Some("(")) => {
                let dimensions = self.dimensions(words)?;
                DataType::Array { dimensions, element: Box::new(self.constrained(*element, words)?) }
            }
            (DataType::Record(mut fields), Some("(")) => {
                while words.split_off_first()? != &")" {
                    let name = words.split_off_first()?;
                    let field = fields.iter_mut().find(|field| field.0 == *name)?;
                    field.1 = self.constrained(field.1.clone(), words)?;
                }
                DataType::Record(fields)
            }
            (bit @ (DataType::Logic | DataType::Bit), Some("range")) => {
                *words = words.get(4..)?;
                bit
            }
            (DataType::Integer { base, .. }, Some("range")) => {
                *words = &words[1..];
                let (low, high) = self.bounds(words, &[])?.low_and_high();
                DataType::Integer { base, low, high }
            }
            (DataType::Enumeration { base, mut literals, .. }, Some("range")) => {
                *words = &words[1..];
                let (low, high) = self.bounds(words, &literals)?.low_and_high();
                literals.truncate(usize::try_from(high).ok()? + 1);
                DataType::Enumeration { base, first: usize::try_from(low).ok()?, literals }
            }
            (data_type, _) => data_type,
        })
    }

    /// As in `(0 to 1, 3 downto 2)`.
    fn dimensions(&self, words: Words) -> Option<Vec<Bounds>> {
        let mut dimensions = Vec::new();
        while words.split_off_first()? != &")" {
            dimensions.push(self.bounds(words, &[])?);
        }
        Some(dimensions)
    }

    fn bounds(&self, words: Words, literals: &[String]) -> Option<Bounds> {
        let left = self.position(words, literals)?;
        let ascending = words.split_off_first()? == &"to";
        Some(Bounds { left, right: self.position(words, literals)?, ascending })
    }

    /// A number, or the place of a literal: among `literals`, or without them in the only enumeration that has it.
    fn position(&self, words: Words, literals: &[String]) -> Option<i64> {
        let word = *words.split_off_first()?;
        if word == "-" {
            return format!("-{}", words.split_off_first()?).parse().ok();
        }
        let place = literals.iter().position(|literal| literal == word);
        if let Some(number) = word.parse().ok().or(place.map(|place| place as i64)) {
            return Some(number);
        }
        let all = self.definitions.values().flatten();
        let lists = all.filter_map(|definition| definition.text.strip_prefix('(')?.strip_suffix(')'));
        let places: Vec<usize> = lists.filter_map(|list| list.split(", ").position(|own| own == word)).collect();
        places.first().filter(|&first| places.iter().all(|place| place == first)).map(|&place| place as i64)
    }
}

fn words(text: &str) -> Vec<&str> {
    tokens(Hdl::Vhdl, text).iter().map(|token| token.text).collect()
}

fn is_bounded(data_type: &DataType) -> bool {
    match data_type {
        DataType::Array { dimensions, element } => !dimensions.is_empty() && is_bounded(element),
        DataType::Record(fields) => fields.iter().all(|field| is_bounded(&field.1)),
        _ => true,
    }
}
