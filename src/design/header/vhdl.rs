//! Entity declarations.

use super::interface::{Declaration, Interface};
use super::tokens::{Token, bracketed, find, joined, split};

const MODES: [&str; 5] = ["in", "out", "inout", "buffer", "linkage"];

pub fn interfaces(tokens: &[Token]) -> Vec<Interface> {
    let (mut interfaces, mut context): (Vec<Interface>, _) = (Vec::new(), Vec::new());
    let mut in_header = false;
    for mut statement in split(tokens, ";") {
        match statement {
            [first, ..] if ["library", "use", "context"].iter().any(|word| first.is(word)) => {
                context.push(joined(statement))
            }
            [entity, name, is, rest @ ..] if entity.is("entity") && is.is("is") => {
                interfaces.push(Interface {
                    name: name.text.into(),
                    context: std::mem::take(&mut context),
                    ..Interface::default()
                });
                (statement, in_header) = (rest, true);
            }
            _ => context.clear(),
        }
        match (statement, interfaces.last_mut().filter(|_| in_header)) {
            ([word, list @ ..], Some(entity)) if word.is("generic") => {
                entity.parameters = declarations(bracketed(list), "parameter")
            }
            ([word, list @ ..], Some(entity)) if word.is("port") => entity.ports = declarations(bracketed(list), "in"),
            _ => in_header = false,
        }
    }
    interfaces
}

fn declarations(list: &[Token], usual_keyword: &str) -> Vec<Declaration> {
    let mut declarations = Vec::new();
    for item in split(list, ";") {
        let parts = split(item, ":");
        let Some((names, mut data_type)) = parts.first().zip(parts.get(1).copied()) else { continue };
        let mode = MODES.into_iter().find(|mode| data_type.first().is_some_and(|word| word.is(mode)));
        if let Some(mode) = mode.filter(|_| usual_keyword == "in") {
            data_type = &data_type[find(data_type, mode).map_or(0, |place| place + 1)..];
        }
        declarations.extend(split(names, ",").into_iter().filter_map(<[Token]>::last).map(|name| Declaration {
            name: name.text.into(),
            keyword: mode.filter(|_| usual_keyword == "in").unwrap_or(usual_keyword).into(),
            data_type: joined(data_type),
            unpacked: String::new(),
            default: parts.get(2).and_then(|default| default.get(1..)).map(joined),
        }));
    }
    declarations
}
