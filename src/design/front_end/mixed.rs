//! Verilog cells in VHDL and the reverse. Each language is elaborated alone, so no parameter can cross.

use regex_lite::Captures;
use rustc_hash::FxHashSet;

use super::ghdl_verilog::regex;
use super::scopes::{behind, modules, scopes};
use crate::design::Workspace;
use crate::design::header::{Declaration, Hdl, Interface};
use crate::error::{Result, refuse};

fn interfaces(workspace: &Workspace, language: Hdl) -> Vec<Interface> {
    workspace.copies_in(language).flat_map(|copy| language.interfaces(&copy.text)).collect()
}

/// The entities that the Verilog instantiates, as it spells them.
pub fn entities_under_verilog(workspace: &Workspace) -> Result<Vec<String>> {
    let mut entities = interfaces(workspace, Hdl::Vhdl);
    let mut used = Vec::new();
    if entities.is_empty() {
        return Ok(used);
    }
    let modules = interfaces(workspace, Hdl::Verilog);
    entities.retain(|entity| entity.name != workspace.top.name);
    for copy in workspace.copies_in(Hdl::Verilog) {
        let tokens = copy.tokens();
        for three in tokens.windows(3).filter(|three| entities.iter().any(|entity| three[1].is(&entity.name))) {
            let name = three[1].text;
            if !Hdl::Verilog.instantiates(three, name) || modules.iter().any(|module| module.name == name) {
                continue;
            }
            if three[2].is("#") {
                refuse!(
                    "{}: Verilog sets parameters of the VHDL entity `{name}`, and a parameter cannot cross between the languages. \
                     Set them in a VHDL entity around it, and instantiate that",
                    copy.place(three[1].start)
                );
            }
            if !used.iter().any(|earlier| earlier == name) {
                used.push(name.to_owned());
            }
        }
    }
    Ok(used)
}

/// One text from GHDL's Verilog for each entity, whose module gets the name given with it.
///
/// GHDL writes an empty module for a component with no entity. That gives way to the user's Verilog module of the
/// same name, or else becomes a black box.
pub fn joined(workspace: &Workspace, parts: &[(String, String)]) -> Result<String> {
    let (scopes, cells) = (scopes(workspace), interfaces(workspace, Hdl::Verilog));
    let (mut verilog, mut written, mut bound) = (String::new(), FxHashSet::default(), Vec::new());
    for (entity, part) in parts {
        let count = modules(part).count();
        for (index, (name, text)) in modules(part).enumerate() {
            let is_last = index + 1 == count;
            let is_empty = !is_last && behind(&scopes, name).is_empty() && !text.contains("\n  assign ");
            if let Some(cell) = cells.iter().find(|cell| is_empty && cell.name.eq_ignore_ascii_case(name)) {
                if text.contains("#(parameter") {
                    refuse!(
                        "{}: the component `{name}` has generics and is a Verilog module, and a parameter cannot cross between \
                         the languages. Set them in a Verilog module around it, and declare that as the component",
                        component_place(workspace, name)
                    );
                }
                bound.push(cell);
            } else if written.insert(if is_last { entity } else { name }) {
                verilog += &match (is_last, is_empty) {
                    (true, _) => {
                        let text = regex(r"(?m)^module .*").replace(text, format!("module \\{entity} "));
                        with_ports_as_declared(workspace, entity, &text)
                    }
                    (_, true) => black_box(text),
                    _ => text.into(),
                };
                verilog.push('\n');
            }
        }
    }
    Ok(bound.into_iter().fold(verilog, |verilog, cell| spelt_as(cell, &verilog)))
}

/// GHDL puts inputs before outputs, and a Verilog instance may connect them by position.
fn with_ports_as_declared(workspace: &Workspace, entity: &str, module: &str) -> String {
    let entities = interfaces(workspace, Hdl::Vhdl);
    let declared = entities.iter().find(|own| own.name.eq_ignore_ascii_case(entity) && own.name != workspace.top.name);
    let Some(declared) = declared else { return module.into() };
    let place = |pin: &&str| {
        let name = pin.split_whitespace().next_back().unwrap_or_default().trim_start_matches('\\').to_lowercase();
        let is_its_port =
            |port: &Declaration| format!("{name}_").starts_with(&format!("{}_", port.name.to_lowercase()));
        let ports = declared.ports.iter().enumerate().filter(|(_, port)| is_its_port(port));
        ports.max_by_key(|(_, port)| port.name.len()).map(|(place, _)| place)
    };
    let sorted = |found: &Captures| {
        let mut pins: Vec<&str> = found[1].split(",\n   ").collect();
        pins.sort_by_key(place);
        format!("\n  ({});", pins.join(",\n   "))
    };
    regex(r"\n  \(([^;]*)\);").replace(module, sorted).into_owned()
}

fn black_box(module: &str) -> String {
    let with_values = |found: &Captures| regex(r"(\n +\w+)").replace_all(&found[0], "$1 = 0").into_owned();
    format!("(* blackbox *){}", regex(r"#\(parameter[^)]*\)").replace(module, with_values))
}

fn component_place(workspace: &Workspace, name: &str) -> String {
    let place = workspace.copies_in(Hdl::Vhdl).find_map(|copy| {
        let start = copy.tokens().windows(2).find(|pair| pair[0].is("component") && pair[1].is(name))?[1].start;
        Some(copy.place(start))
    });
    place.unwrap_or_default()
}

/// VHDL ignores case, so the instances of a Verilog cell take the cell's spelling of its name and ports.
fn spelt_as(cell: &Interface, verilog: &str) -> String {
    let pin = |found: &Captures| match cell.ports.iter().find(|port| port.name.eq_ignore_ascii_case(&found[1])) {
        Some(port) => format!(".\\{} (", port.name),
        None => found[0].into(),
    };
    let pins = regex(r"\.\\?(\w+) ?\(");
    let instance = |found: &Captures| match found[1].eq_ignore_ascii_case(&cell.name) {
        true => format!("  \\{} {}", cell.name, pins.replace_all(&found[2], pin)),
        false => found[0].into(),
    };
    regex(r"(?m)^  \\?(\w+) +(\S+ +\(\n[^;]*;)").replace_all(verilog, instance).into_owned()
}
