//! The design units of a VHDL file.

use std::ops::Range;

use crate::design::header::Token;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnitKind {
    Entity,
    Architecture,
    Package,
    PackageBody,
    Configuration,
    Context,
}

pub struct Unit {
    pub kind: UnitKind,
    /// In lower case. An architecture has the name of its entity.
    pub name: String,
    /// From its keyword to the keyword of the next unit.
    pub tokens: Range<usize>,
    /// The place among the tokens of the `is` that ends its heading.
    pub is: usize,
}

impl Unit {
    /// Whether other units can name it.
    pub fn is_primary(&self) -> bool {
        !matches!(self.kind, UnitKind::Architecture | UnitKind::PackageBody)
    }
}

pub fn units(tokens: &[Token]) -> Vec<Unit> {
    let mut units: Vec<Unit> = Vec::new();
    for start in (0..tokens.len()).filter(|&place| place == 0 || tokens[place - 1].is(";")) {
        let (kind, name, length) = match &tokens[start..] {
            [word, name, is, ..] if is.is("is") && word.is("entity") => (UnitKind::Entity, name, 2),
            [word, name, is, ..] if is.is("is") && word.is("package") => (UnitKind::Package, name, 2),
            [word, name, is, ..] if is.is("is") && word.is("context") => (UnitKind::Context, name, 2),
            [word, body, name, _, ..] if word.is("package") && body.is("body") => (UnitKind::PackageBody, name, 3),
            [word, _, _, name, is, ..] if is.is("is") && word.is("architecture") => (UnitKind::Architecture, name, 4),
            [word, name, _, _, is, ..] if is.is("is") && word.is("configuration") => (UnitKind::Configuration, name, 4),
            _ => continue,
        };
        if let Some(last) = units.last_mut() {
            last.tokens.end = start;
        }
        units.push(Unit { kind, name: name.text.to_lowercase(), tokens: start..tokens.len(), is: start + length });
    }
    units
}
