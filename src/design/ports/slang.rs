//! Reads the types of ports from slang's dump of an elaborated design.
//!
//! A type is a string such as `1670 q::pair_t[1:0]$[0:2]`: the address and name of a typedef, the packed
//! dimensions, and after `$` the unpacked ones.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::data_type::{Bounds, DataType};

const DEEPEST_TYPE: usize = 32;

#[derive(Deserialize)]
struct Root {
    members: Vec<Unit>,
}

/// The top's instance, or a compilation unit with its packages.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Unit {
    name: String,
    members: Vec<Symbol>,
    body: Option<Symbol>,
}

/// The bodies of statements and of further instances are passed over, however deep they are.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Symbol {
    name: String,
    kind: String,
    addr: u64,
    r#type: Option<String>,
    target: Option<String>,
    base_type: Option<String>,
    members: Vec<Symbol>,
}

#[derive(Default)]
struct Definitions<'a> {
    by_address: FxHashMap<u64, &'a str>,
    /// The top's type parameters, as `top.name`. The address in a use of one is not in the dump.
    by_name: FxHashMap<String, &'a str>,
}

pub fn port_types(dump: &str, top: &str) -> Option<FxHashMap<String, DataType>> {
    let json = &dump[dump.find("{\n")?..];
    let root = Root::deserialize(&mut serde_json::Deserializer::from_str(json)).ok()?;
    let body = root.members.iter().filter(|unit| unit.name == top).find_map(|unit| unit.body.as_ref())?;
    let mut definitions = Definitions::default();
    root.members.iter().flat_map(|unit| &unit.members).chain([body]).for_each(|symbol| definitions.gather(symbol));
    for parameter in body.members.iter().filter(|symbol| symbol.kind == "TypeParameter") {
        definitions.by_name.insert(format!("{top}.{}", parameter.name), parameter.r#type.as_deref()?);
    }
    let typed = |port: &Symbol| {
        let mut text = port.r#type.as_deref()?;
        let data_type = definitions.data_type(&mut text, 0)?;
        text.is_empty().then(|| (port.name.clone(), data_type))
    };
    Some(body.members.iter().filter(|symbol| symbol.kind == "Port").filter_map(typed).collect())
}

impl<'a> Definitions<'a> {
    fn gather(&mut self, symbol: &'a Symbol) {
        let meaning = match symbol.kind.as_str() {
            "TypeAlias" => &symbol.target,
            "EnumType" => &symbol.base_type,
            _ => &None,
        };
        if let Some(meaning) = meaning {
            self.by_address.insert(symbol.addr, meaning);
        }
        symbol.members.iter().for_each(|member| self.gather(member));
    }

    /// Takes one type from the front of the text.
    fn data_type(&self, text: &mut &str, depth: usize) -> Option<DataType> {
        if depth > DEEPEST_TYPE {
            return None;
        }
        let element = self.element(text, depth)?;
        skip_sign(text);
        let array = |element, bounds| DataType::Array { dimensions: vec![bounds], element: Box::new(element) };
        let packed = dimensions(text)?.into_iter().rev().fold(element, array);
        let unpacked = if take(text, "$") { dimensions(text)? } else { Vec::new() };
        Some(
            unpacked
                .into_iter()
                .rev()
                .fold(packed, |element, bounds| DataType::Unpacked(Box::new(array(element, bounds)))),
        )
    }

    fn element(&self, text: &mut &str, depth: usize) -> Option<DataType> {
        let vector = |width: usize| DataType::vector(Bounds::between(width as i64 - 1, 0));
        Some(match word(text) {
            "logic" | "reg" | "bit" => DataType::Logic,
            "byte" => vector(8),
            "shortint" => vector(16),
            "int" | "integer" => vector(32),
            "longint" | "time" => vector(64),
            "struct" if text.starts_with('{') => {
                DataType::Unpacked(Box::new(DataType::Record(self.fields(text, depth)?)))
            }
            "struct" => DataType::Record(self.fields(text, depth)?),
            "union" => vector(self.fields(text, depth)?.first()?.1.width()?),
            address => {
                take(text, " ");
                let name = word(text);
                let mut meaning = *self.by_address.get(&address.parse().ok()?).or(self.by_name.get(name))?;
                self.data_type(&mut meaning, depth + 1).filter(|_| meaning.is_empty())?
            }
        })
    }

    fn fields(&self, text: &mut &str, depth: usize) -> Option<Vec<(String, DataType)>> {
        take(text, " packed");
        skip_sign(text);
        take(text, "{").then_some(())?;
        let mut fields = Vec::new();
        while !take(text, "}") {
            let data_type = self.data_type(text, depth + 1)?;
            let (name, rest) = text.strip_prefix(' ')?.split_once(';')?;
            fields.push((name.to_owned(), data_type));
            *text = rest;
        }
        // The name that slang gives the struct itself.
        word(text);
        Some(fields)
    }
}

fn take(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn skip_sign(text: &mut &str) {
    for sign in [" signed", " unsigned"] {
        // A field's name may start like a sign.
        let is_sign = |rest: &&str| rest.is_empty() || rest.starts_with([' ', '[', '$', '{']);
        if let Some(rest) = text.strip_prefix(sign).filter(is_sign) {
            *text = rest;
        }
    }
}

fn word<'a>(text: &mut &'a str) -> &'a str {
    let end = text.find([' ', '[', '{']).unwrap_or(text.len());
    let end = if text[end..].starts_with('[') && text[..end].ends_with('$') { end - 1 } else { end };
    let (word, rest) = text.split_at(end);
    *text = rest;
    word
}

fn dimensions(text: &mut &str) -> Option<Vec<Bounds>> {
    let mut dimensions = Vec::new();
    while take(text, "[") {
        let (range, rest) = text.split_once(']')?;
        let (left, right) = range.split_once(':')?;
        dimensions.push(Bounds::between(left.parse().ok()?, right.parse().ok()?));
        *text = rest;
    }
    Some(dimensions)
}
