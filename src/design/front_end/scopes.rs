//! Finds the VHDL behind a module of GHDL's Verilog.

use crate::design::Workspace;
use crate::design::copies::{SourceCopy, UnitKind, units};
use crate::design::header::{Hdl, Token};

/// An entity, an architecture or a package.
pub struct Scope<'a> {
    pub copy: &'a SourceCopy,
    pub kind: UnitKind,
    /// In lower case. An architecture has the name of its entity.
    pub name: String,
    pub tokens: Vec<Token<'a>>,
}

pub fn scopes(workspace: &Workspace) -> Vec<Scope<'_>> {
    let mut scopes = Vec::new();
    for copy in workspace.copies_in(Hdl::Vhdl) {
        let tokens = copy.tokens();
        for unit in units(&tokens) {
            scopes.push(Scope { copy, kind: unit.kind, name: unit.name, tokens: tokens[unit.tokens].to_vec() });
        }
    }
    scopes
}

/// The `library`, `use` and `context` clauses in front of the unit that starts here.
pub fn clauses_before(copy: &SourceCopy, start: usize) -> Vec<Token<'_>> {
    let tokens = copy.tokens();
    let before = &tokens[..tokens.partition_point(|token| token.start < start)];
    let is_clause = |statement: &&[Token]| ["library", "use", "context"].iter().any(|word| statement[0].is(word));
    let clauses = before.split_inclusive(|token| token.is(";")).rev().take_while(is_clause);
    before[before.len() - clauses.map(<[Token]>::len).sum::<usize>()..].to_vec()
}

/// The entity and its architectures. GHDL names a module after its entity and the values of the generics.
pub fn behind<'a, 'b>(scopes: &'a [Scope<'b>], module: &str) -> Vec<&'a Scope<'b>> {
    let module = module.trim_start_matches('\\').to_lowercase();
    let is_value = |part: &str| part.parse::<u64>().is_ok() || part.len() == 40;
    let fits = |name: &str| match module.strip_prefix(name).map(|rest| rest.strip_prefix('_').ok_or(rest)) {
        Some(Ok(values)) => values.split('_').next_back().is_some_and(is_value),
        Some(Err(rest)) => rest.is_empty(),
        None => false,
    };
    let entities = scopes.iter().filter(|scope| scope.kind == UnitKind::Entity && fits(&scope.name));
    let Some(entity) = entities.max_by_key(|scope| scope.name.len()) else { return Vec::new() };
    let architectures = scopes.iter().filter(|scope| scope.kind == UnitKind::Architecture && scope.name == entity.name);
    [entity].into_iter().chain(architectures).collect()
}

/// Each module of GHDL's Verilog, with its name.
pub fn modules(verilog: &str) -> impl Iterator<Item = (&str, &str)> {
    verilog.split_inclusive("\nendmodule").filter_map(|text| {
        let heading = text.lines().find_map(|line| line.strip_prefix("module "))?;
        Some((heading.trim().trim_start_matches('\\'), text))
    })
}
