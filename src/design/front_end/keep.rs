//! Carries `keep` and `keep_hierarchy` from the VHDL into GHDL's Verilog, from which GHDL drops them.

use super::ghdl_verilog::regex;
use super::scopes::{Scope, behind, modules, scopes};
use crate::design::Workspace;
use crate::design::header::Token;

/// An attribute specification that asks for something to be kept.
struct Request {
    attribute: String,
    /// In lower case, as is the class.
    names: Vec<String>,
    class: String,
}

impl Request {
    /// GHDL puts the labels of generate statements and blocks in front of a name.
    fn covers(&self, class: &str, name: &str) -> bool {
        let generated = |own: &str| name.strip_suffix(own).is_some_and(|front| front.ends_with('_'));
        self.class == class
            && self.names.iter().any(|own| own == name || own == "all" || own == "others" || generated(own))
    }
}

pub fn with_keep_attributes(workspace: &Workspace, verilog: &str) -> String {
    let scopes = scopes(workspace);
    let of_packages: Vec<Request> =
        scopes.iter().filter(|scope| behind(&scopes, &scope.name).is_empty()).flat_map(requests).collect();
    let instance = regex(r"^  (\\\S+ |\w+) \\?(\w+) +\($");
    let signal = regex(r"^  (?:wire|reg) (?:\[\S+\] )?\\?(\w+) ?;$");
    let mut marked = String::new();
    for (module, text) in modules(verilog) {
        let own_scopes = behind(&scopes, module);
        let own: Vec<Request> = own_scopes.iter().flat_map(|scope| requests(scope)).collect();
        // A name that the VHDL itself has is not a shorter one with labels in front.
        let is_written = |name: &str| own_scopes.iter().flat_map(|scope| &scope.tokens).any(|token| token.is(name));
        let applies = |request: &Request, class: &str, name: &str| {
            request.covers(class, name)
                && (request.names.iter().any(|own| [name, "all", "others"].contains(&own.as_str()))
                    || !is_written(name))
        };
        for line in text.lines() {
            let asked: Vec<&Request> = if line.starts_with("module ") {
                own.iter().filter(|request| ["entity", "architecture"].contains(&request.class.as_str())).collect()
            } else if let Some(found) = instance.captures(line) {
                let entity = behind(&scopes, found[1].trim())
                    .first()
                    .map_or(found[1].to_lowercase(), |scope| scope.name.clone());
                let is_asked = |request: &&Request| {
                    applies(request, "label", &found[2])
                        || (request.class == "component" && request.names.contains(&entity))
                };
                own.iter().chain(&of_packages).filter(is_asked).collect()
            } else if let Some(found) = signal.captures(line) {
                own.iter().filter(|request| applies(request, "signal", &found[1])).collect()
            } else {
                Vec::new()
            };
            marked.extend(asked.iter().map(|request| format!("(* {} *)\n", request.attribute)));
            marked += line;
            marked.push('\n');
        }
    }
    marked
}

fn requests(scope: &Scope) -> Vec<Request> {
    let word = |token: &Token| token.text.trim_matches('"').to_lowercase();
    let request = |specification: &[Token]| {
        let [attribute, of, rest @ ..] = specification else { return None };
        if !of.is("of") || !(attribute.is("keep") || attribute.is("keep_hierarchy")) {
            return None;
        }
        let (names, rest) = rest.split_at(rest.iter().position(|token| token.is(":"))?);
        let [_, class, _, value, ..] = rest else { return None };
        let names = names.iter().filter(|token| token.is_name()).map(word).collect();
        let is_on = ["yes", "true", "1"].contains(&word(value).as_str());
        is_on.then(|| Request { attribute: word(attribute), names, class: word(class) })
    };
    scope.tokens.split(|token| token.is("attribute")).skip(1).filter_map(request).collect()
}
