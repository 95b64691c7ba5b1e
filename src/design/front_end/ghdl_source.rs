//! The VHDL that GHDL synthesises: the user's, with the same meaning, but steered round the faults of GHDL 2.0.
//!
//! No simulator sees these texts, so a comparison with one also tests the mends.

use rustc_hash::FxHashSet;

use super::architectures::{Moved, moved};
use super::scopes::{Scope, clauses_before, scopes};
use crate::design::Workspace;
use crate::design::copies::{Edit, SourceCopy, Unit, UnitKind, blanked, units, with_edits};
use crate::design::header::{Hdl, Token};
use crate::error::Result;

const NUMERIC: &str = include_str!("numeric.vhd");
const PACKAGE: &str = "votersmith_mends.numeric";

/// Writes the texts, and gives the arguments that name them to GHDL.
pub fn for_synthesis(workspace: &Workspace) -> Result<Vec<String>> {
    let (scopes, mut arguments) = (scopes(workspace), Vec::new());
    let moved = moved(workspace, &scopes)?;
    workspace.write("numeric.vhd", NUMERIC)?;
    arguments.extend(["--work=votersmith_mends".into(), "numeric.vhd".into()]);
    for copy in workspace.compile_order().filter(|copy| copy.language == Hdl::Vhdl) {
        let name = format!("{}.vhdl", copy.name);
        workspace.write(&name, &steered(copy, &scopes, &moved))?;
        arguments.extend([format!("--work={}", copy.library), name]);
    }
    Ok(arguments)
}

fn steered(copy: &SourceCopy, scopes: &[Scope], moved: &[Moved]) -> String {
    let (tokens, mut edits) = (copy.tokens(), Vec::new());
    edits.extend(moved.iter().flat_map(|one| one.edits(copy, &port_attributes(&one.entity.tokens, one.entity))));
    for unit in units(&tokens) {
        let own = &tokens[unit.tokens.clone()];
        let primary = scopes
            .iter()
            .find(|scope| scope.name == unit.name && [UnitKind::Entity, UnitKind::Package].contains(&scope.kind));
        let Some(primary) = primary else { continue };
        if primary.kind == UnitKind::Entity {
            edits.extend(port_attributes(own, primary).into_iter().map(|range| blanked(&copy.text, range)));
            edits.extend(edges_of_bits(own, &primary.tokens));
        }
        if !unit.is_primary()
            && (sees_numeric_std(copy, own[0].start) || sees_numeric_std(primary.copy, primary.tokens[0].start))
        {
            let (start, declarations) = (own[0].start, tokens[unit.is].start + tokens[unit.is].text.len());
            let aliases = aliases(&unit, own, &primary.tokens);
            if !aliases.is_empty() {
                edits.push((start..start, "library ieee, votersmith_mends; ".into()));
                edits.push((declarations..declarations, aliases));
            }
        }
    }
    with_edits(&copy.text, edits)
}

/// Whether the clauses in front of the unit that starts here bring in numeric_std, or a context that may.
fn sees_numeric_std(copy: &SourceCopy, start: usize) -> bool {
    clauses_before(copy, start).iter().any(|token| token.is("numeric_std") || token.is("context"))
}

/// An alias inside a unit hides what a `use` clause brings in, and so puts our function in the place of numeric_std's.
fn aliases(unit: &Unit, own: &[Token], primary: &[Token]) -> String {
    let used: FxHashSet<String> =
        own[unit.is - unit.tokens.start..].iter().map(|token| token.text.to_lowercase()).collect();
    // An alias would clash with a name of the user's, or hide a function of theirs.
    let is_redeclared = |designator: &str| {
        let declares = |three: &[Token]| {
            three[1].is(designator) && (three[0].is("function") || three[0].is("alias") || three[2].is(":"))
        };
        own.windows(3).chain(primary.windows(3)).any(declares)
    };
    let mut aliases = String::new();
    for (designator, signature) in NUMERIC.lines().filter_map(declared_function) {
        let first_token =
            if designator.contains(char::is_alphabetic) { designator.trim_matches('"') } else { &designator[1..2] };
        if used.contains(first_token) && !is_redeclared(designator) {
            let (operands, result) = signature;
            aliases +=
                &format!(" alias {designator} is {PACKAGE}.{designator} [{} return {result}];", operands.join(", "));
        }
    }
    aliases
}

/// The designator and the signature of `function f (l : a; r : b) return c;`.
fn declared_function(line: &str) -> Option<(&str, (Vec<String>, String))> {
    let (designator, rest) = line.strip_prefix("  function ")?.strip_suffix(';')?.split_once(" (")?;
    let (operands, result) = rest.split_once(") return ")?;
    let selected = |mark: &str| match mark {
        "signed" | "unsigned" => format!("ieee.numeric_std.{mark}"),
        _ => format!("std.standard.{mark}"),
    };
    let operands = operands.split("; ").filter_map(|operand| operand.rsplit(' ').next()).map(selected).collect();
    Some((designator, (operands, selected(result))))
}

/// GHDL 2.0 takes `rising_edge` of a `bit` for the enable of a latch, and knows the same edge written with `'event`.
fn edges_of_bits(own: &[Token], entity: &[Token]) -> Vec<Edit> {
    let is_bit = |name: &Token| {
        let declares = |rest: &[Token]| {
            let mut after =
                rest.iter().skip_while(|token| token.is_name() || token.is(",")).filter(|token| !token.is("in"));
            after.next().is_some_and(|token| token.is(":")) && after.next().is_some_and(|token| token.is("bit"))
        };
        [entity, own].iter().any(|tokens| tokens.split(|token| token.is(name.text)).skip(1).any(declares))
    };
    let mut edits = Vec::new();
    for call in own.windows(4).filter(|call| call[1].is("(") && call[3].is(")")) {
        let level = ["falling_edge", "rising_edge"].iter().position(|edge| call[0].is(edge));
        if let Some(level) = level.filter(|_| is_bit(&call[2])) {
            edits.push((call[0].start..call[0].start + call[0].text.len(), String::new()));
            edits.push((call[3].start..call[3].start, format!("'event and {} = '{level}'", call[2].text)));
        }
    }
    edits
}

/// The attribute specifications that name a port, on which GHDL 2.0 crashes. Those that the design reads stay.
fn port_attributes(own: &[Token], entity: &Scope) -> Vec<std::ops::Range<usize>> {
    let is_port = |name: &Token| {
        let mut pairs = entity.tokens.windows(2).take_while(|pair| !pair[0].is("attribute"));
        name.is("all")
            || name.is("others")
            || pairs.any(|pair| pair[0].is(name.text) && (pair[1].is(":") || pair[1].is(",")))
    };
    let mut ranges = Vec::new();
    for start in (0..own.len()).filter(|&place| own[place].is("attribute")) {
        let Some(length) = own[start..].iter().position(|token| token.is(";")) else { continue };
        let [_, attribute, of, rest @ ..] = &own[start..start + length] else { continue };
        let is_signal = rest.windows(2).any(|pair| pair[0].is(":") && pair[1].is("signal"));
        let names_a_port = rest.iter().take_while(|token| !token.is(":")).any(|name| name.is_name() && is_port(name));
        let is_read = || own.windows(2).any(|pair| pair[0].is("'") && pair[1].is(attribute.text));
        let is_nested = ranges.last().is_some_and(|last: &std::ops::Range<usize>| last.end > own[start].start);
        if of.is("of") && is_signal && names_a_port && !is_read() && !is_nested {
            ranges.push(own[start].start..own[start + length].start + 1);
        }
    }
    ranges
}
