//! The scalars of a VHDL signal, and where GHDL's synthesis puts the bits of each.
//!
//! Bounds may depend on generics, so places and widths are VHDL expressions.

use serde::Serialize;

use super::declarations::{definition, names_and_subtype, up_to};
use crate::design::header::{Token, find, joined};

const VECTORS: [&str; 4] = ["std_logic_vector", "std_ulogic_vector", "unsigned", "signed"];
const NUMBERS: [&str; 4] = ["integer", "natural", "positive", "boolean"];
const DEEPEST_TYPE: usize = 32;

pub enum Layout {
    Logic,
    /// An integer or an enumeration, with the positions of its two bounds.
    Number {
        mark: String,
        bounds: String,
    },
    Array(Box<Layout>),
    Record(Vec<(String, Layout)>),
}

/// One scalar, or one for each value of the loops around it.
#[derive(Clone, Default, Serialize)]
pub struct Scalar {
    /// Each an index, and the array over whose range it goes.
    loops: Vec<[String; 2]>,
    name: String,
    /// The word of a memory that it is in, and its lowest bit there.
    word: String,
    lowest: String,
    width: String,
    /// The type, unless it is `std_logic`.
    mark: Option<String>,
    bounds: String,
}

impl Layout {
    /// `scopes` are searched in their order for the types that the subtype names.
    pub fn of(scopes: &[&[Token]], subtype: &[Token], depth: usize) -> Option<Self> {
        let selected = subtype.iter().skip(1).step_by(2).take_while(|token| token.is(".")).count();
        let mark = subtype.get(2 * selected).filter(|_| depth < DEEPEST_TYPE)?;
        let is_among = |names: &[&str]| names.iter().any(|name| mark.is(name));
        let number = || Self::number(&joined(&subtype[..=2 * selected]), &subtype[2 * selected + 1..]);
        if is_among(&["std_logic", "std_ulogic"]) {
            return Some(Self::Logic);
        } else if is_among(&VECTORS) {
            return Some(Self::Array(Self::Logic.into()));
        } else if mark.is("bit_vector") {
            return Some(Self::Array(Self::number("bit", &[]).into()));
        } else if is_among(&NUMBERS) || mark.is("bit") {
            return Some(number());
        }
        let rest = definition(scopes, mark.text)?;
        let (first, text) = (rest.first()?, up_to(rest, ";"));
        if first.is("(") || first.is("range") {
            Some(number())
        } else if first.is("array") {
            Some(Self::Array(Self::of(scopes, &text[find(text, "of")? + 1..], depth + 1)?.into()))
        } else if first.is("record") {
            Self::record(scopes, up_to(&rest[1..], "end"), depth + 1)
        } else {
            Self::of(scopes, text, depth + 1)
                .map(|inner| if matches!(inner, Self::Number { .. }) { number() } else { inner })
        }
    }

    fn number(mark: &str, constraint: &[Token]) -> Self {
        let bounds = match find(constraint, "to").or(find(constraint, "downto")) {
            Some(middle) => [joined(&constraint[1..middle]), joined(&constraint[middle + 1..])],
            None => ["low", "high"].map(|end| format!("{mark}'{end}")),
        };
        let [one, other] = bounds.map(|bound| format!("{mark}'pos({bound})"));
        Self::Number { mark: mark.into(), bounds: format!("{one}, {other}") }
    }

    fn record(scopes: &[&[Token]], mut body: &[Token], depth: usize) -> Option<Self> {
        let mut fields = Vec::new();
        while !body.is_empty() {
            let (names, subtype) = names_and_subtype(body)?;
            for name in names {
                fields.push((name.text.into(), Self::of(scopes, subtype, depth)?));
            }
            body = &body[find(body, ";")? + 1..];
        }
        Some(Self::Record(fields))
    }

    fn width(&self, name: &str) -> String {
        match self {
            Self::Logic => "1".into(),
            Self::Number { bounds, .. } => format!("tb_width({bounds})"),
            Self::Array(element) => format!("{name}'length * {}", element.width(&format!("{name}({name}'left)"))),
            Self::Record(fields) => {
                let widths: Vec<String> =
                    fields.iter().map(|(field, layout)| layout.width(&format!("{name}.{field}"))).collect();
                format!("({})", widths.join(" + "))
            }
        }
    }

    /// The words of a memory count from its lowest index, and the elements of any other array from its right.
    pub fn scalars(&self, signal: &str, is_memory: bool) -> Vec<Scalar> {
        self.within(
            Scalar { name: signal.into(), word: "0".into(), lowest: "0".into(), ..Scalar::default() },
            is_memory,
        )
    }

    fn within(&self, mut part: Scalar, is_memory: bool) -> Vec<Scalar> {
        let name = part.name.clone();
        match self {
            Self::Logic => vec![Scalar { width: self.width(&name), ..part }],
            Self::Number { mark, bounds } => {
                vec![Scalar { width: self.width(&name), mark: Some(mark.clone()), bounds: bounds.clone(), ..part }]
            }
            Self::Array(element) => {
                let index = format!("tb_i{}", part.loops.len());
                part.name = format!("{name}({index})");
                match is_memory {
                    true => part.word = format!("{index} - {name}'low"),
                    false => part.lowest += &format!(" + abs({index} - {name}'right) * {}", element.width(&part.name)),
                }
                part.loops.push([index, name]);
                element.within(part, false)
            }
            Self::Record(fields) => {
                let mut scalars = Vec::new();
                for (field, layout) in fields {
                    part.name = format!("{name}.{field}");
                    scalars.extend(layout.within(part.clone(), false));
                    part.lowest += &format!(" + {}", layout.width(&part.name));
                }
                scalars
            }
        }
    }
}
