//! Puts the names and source lines of a netlist into the user's terms.

use std::collections::BTreeMap;

use regex_lite::Captures;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::ghdl_verilog::regex;
use super::scopes::{behind, scopes};
use crate::design::Workspace;
use crate::design::header::Token;
use crate::design::import::{Bit, Library, Module};
use crate::error::Error;

/// The file that holds GHDL's Verilog.
pub const TRANSLATION: &str = "ghdl.v";

pub fn in_users_terms(workspace: &Workspace, library: &mut Library) {
    let places = Places::new(workspace);
    let scopes = scopes(workspace);
    let written: FxHashSet<String> = scopes.iter().flat_map(|scope| &scope.tokens).map(lower_case).collect();
    let numbered = regex(r"^n\d+(_[a-z]+)?$");
    for (name, module) in &mut library.modules {
        let is_translated = |attributes: &BTreeMap<String, Value>| source(attributes).contains(TRANSLATION);
        let behind = if is_translated(&module.attributes) { behind(&scopes, name) } else { Vec::new() };
        let mut declared: FxHashMap<String, (usize, usize)> = FxHashMap::default();
        for (index, scope) in behind.iter().enumerate() {
            for pair in scope.tokens.windows(2).filter(|pair| pair[1].is(":") || pair[1].is(",")) {
                declared.entry(lower_case(&pair[0])).or_insert((index, pair[0].start));
            }
        }
        // GHDL puts the labels of processes and generate statements in front of a name.
        let declaration = |name: &str| {
            let name = name.to_lowercase();
            let mut endings = [0].into_iter().chain(name.match_indices('_').map(|(place, _)| place + 1));
            let &(index, start) = endings.find_map(|start| declared.get(&name[start..]))?;
            Some(behind[index].copy.place(start))
        };
        let mut registers = Vec::new();
        for (name, named) in &mut module.netnames {
            let own = name.rsplit('.').next().unwrap_or(name);
            // A variable of a process with no label has a number in front too.
            let is_variable =
                |(_, rest): (&str, &str)| !["o", "q", "data"].contains(&rest) && declared.contains_key(rest);
            let is_users = written.contains(own) || own.split_once('_').is_some_and(is_variable);
            if is_translated(&named.attributes) && numbered.is_match(own) && !is_users {
                named.hide_name = 1;
                registers.extend(named.bits.iter().filter(|_| !own.ends_with("_o")));
            }
            let is_declared = named.hide_name == 0 && own == name;
            places.rewrite(&mut named.attributes, is_declared.then(|| declaration(name)).flatten());
        }
        for (name, memory) in &mut module.memories {
            places.rewrite(&mut memory.attributes, declaration(name));
        }
        for cell in module.cells.values_mut() {
            places.rewrite(&mut cell.attributes, None);
        }
        places.rewrite(&mut module.attributes, behind.first().map(|entity| entity.copy.place(entity.tokens[0].start)));
        name_registers(module, &registers);
    }
}

/// A complaint about GHDL's Verilog, with the lines of the VHDL.
pub fn with_vhdl_lines(workspace: &Workspace, error: Error) -> Error {
    let places = Places::new(workspace);
    let place = |found: &Captures| places.of(&found[0]).unwrap_or_else(|| found[0].into());
    Error::new(regex(r"\bghdl\.v:[\d.-]+").replace_all(&error.to_string(), place))
}

fn lower_case(token: &Token) -> String {
    token.text.to_lowercase()
}

fn source(attributes: &BTreeMap<String, Value>) -> &str {
    attributes.get("src").and_then(Value::as_str).unwrap_or_default()
}

struct Places<'a> {
    origins: FxHashMap<&'a str, String>,
    /// For each line of GHDL's Verilog, the last place in the VHDL that its module has named.
    translated: Vec<Option<&'a str>>,
}

impl<'a> Places<'a> {
    fn new(workspace: &'a Workspace) -> Self {
        let origins = workspace.copies.iter().map(|copy| (copy.name.as_str(), copy.origin.display().to_string()));
        let (mut translated, mut last) = (Vec::new(), None);
        for line in workspace.translation.get().into_iter().flat_map(|translation| translation.verilog.lines()) {
            if let Some(comment) = line.trim_start().strip_prefix("/* ") {
                last = comment.split(' ').next();
            }
            translated.push(last);
            last = last.filter(|_| line != "endmodule");
        }
        Self { origins: origins.collect(), translated }
    }

    /// From Yosys's `file:line.column-line.column`.
    fn of(&self, place: &str) -> Option<String> {
        let (file, position) = place.split_once(':')?;
        let line: usize = position.split(['.', ':', '-']).next()?.parse().ok().filter(|&line| line > 0)?;
        if file == TRANSLATION {
            return self.of((*self.translated.get(line - 1)?)?);
        }
        // GHDL reads mended copies, whose names have one more ending.
        Some(format!("{}:{line}", self.origins.get(file.trim_end_matches(".vhdl"))?))
    }

    fn rewrite(&self, attributes: &mut BTreeMap<String, Value>, declared: Option<String>) {
        match declared.or_else(|| source(attributes).split('|').find_map(|place| self.of(place))) {
            Some(place) => attributes.insert("src".into(), place.into()),
            None => attributes.remove("src"),
        };
    }
}

/// GHDL stores a signal in a register with a made-up name. The name that is fewest buffers away moves onto it.
fn name_registers(module: &mut Module, registers: &[Bit]) {
    if registers.is_empty() {
        return;
    }
    let mut buffers: Vec<(Bit, Bit)> = Vec::new();
    let mut drivers: FxHashMap<Bit, usize> = FxHashMap::default();
    for cell in module.cells.values().filter(|cell| ["$_BUF_", "$buf"].contains(&cell.kind.as_str())) {
        let pin = |name: &str| cell.connections.get(name).into_iter().flatten().copied();
        buffers.extend(pin("A").zip(pin("Y")));
        pin("Y").for_each(|bit| *drivers.entry(bit).or_default() += 1);
    }
    let mut followers: FxHashMap<Bit, Vec<Bit>> = FxHashMap::default();
    for (from, to) in buffers.into_iter().filter(|(_, to)| drivers[to] == 1) {
        followers.entry(from).or_default().push(to);
    }
    let mut is_port: FxHashMap<Bit, bool> = FxHashMap::default();
    for (name, named) in module.netnames.iter().filter(|(_, named)| named.hide_name == 0) {
        is_port.extend(named.bits.iter().map(|&bit| (bit, module.ports.contains_key(name))));
    }
    let mut moves = FxHashMap::default();
    for &register in registers {
        let (mut level, mut seen) = (vec![register], FxHashSet::default());
        while !level.is_empty() {
            if let Some(&named) = level.iter().filter(|bit| is_port.contains_key(bit)).min_by_key(|bit| is_port[bit]) {
                moves.insert(named, register);
                break;
            }
            let next = level.iter().filter_map(|bit| followers.get(bit)).flatten();
            level = next.copied().filter(|&bit| seen.insert(bit)).collect();
        }
    }
    for bit in module.netnames.values_mut().filter(|named| named.hide_name == 0).flat_map(|named| &mut named.bits) {
        *bit = moves.get(bit).copied().unwrap_or(*bit);
    }
}
