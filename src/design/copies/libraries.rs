//! VHDL libraries. Nothing says which file belongs to which, so they all become one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::copy::{SourceCopy, blanked, span, with_edits};
use super::units::{Unit, UnitKind, units};
use crate::design::header::{Hdl, Token};
use crate::error::{Result, refuse};

const CELL_LIBRARIES: [&str; 12] = [
    "unisim",
    "unimacro",
    "xpm",
    "altera",
    "altera_mf",
    "lpm",
    "ecp5u",
    "machxo2",
    "proasic3",
    "smartfusion2",
    "polarfire",
    "synplify",
];

/// A library is left alone, for GHDL to find or to miss, if none of the units taken from it was given.
pub fn merge_libraries(copies: &mut [SourceCopy]) -> Result<()> {
    let mut vhdl: Vec<&mut SourceCopy> = copies.iter_mut().filter(|copy| copy.language == Hdl::Vhdl).collect();
    let (mut given, mut twice, mut has_context) = (FxHashMap::default(), None, false);
    let (mut named, mut selected) = (FxHashSet::default(), FxHashSet::default());
    for copy in &vhdl {
        let tokens = copy.tokens();
        for unit in units(&tokens).into_iter().filter(Unit::is_primary) {
            has_context |= unit.kind == UnitKind::Context;
            let place = copy.place(tokens[unit.is].start);
            if let Some(earlier) = given.insert(unit.name.clone(), place.clone()) {
                twice.get_or_insert(format!("`{}` is declared at {earlier} and at {place}", unit.name));
            }
        }
        named.extend(in_library_clauses(&tokens).map(|token| token.text.to_lowercase()));
        for three in tokens.windows(3).filter(|three| three[1].is(".")) {
            selected.insert((three[0].text.to_lowercase(), three[2].text.to_lowercase()));
        }
    }
    named.retain(|library| {
        let mut taken = selected.iter().filter(|(prefix, unit)| prefix == library && unit != "all").peekable();
        let is_given = taken.peek().is_none() || taken.any(|(_, unit)| given.contains_key(unit));
        is_given && !["ieee", "std", "work"].contains(&library.as_str())
    });
    vhdl.iter_mut().for_each(|copy| drop_cell_libraries(copy, &named));
    let Some(first) = named.iter().min() else { return Ok(()) };
    if let Some(twice) = twice {
        refuse!("{twice}. All VHDL libraries are read as one, so rename one of the two, or leave its file out");
    }
    // A context declaration may not name `work`.
    let library = if has_context { first.as_str() } else { "work" };
    for copy in &mut vhdl {
        let tokens = copy.tokens();
        let is_unit = |token: &Token| token.is("all") || given.contains_key(&token.text.to_lowercase());
        let prefixes = tokens.windows(4).filter(|four| !four[0].is(".") && four[2].is(".") && is_unit(&four[3]));
        let mentions = prefixes.map(|four| &four[1]).chain(in_library_clauses(&tokens));
        let merged = mentions.filter(|token| named.contains(&token.text.to_lowercase()));
        copy.text = with_edits(&copy.text, merged.map(|token| (span(token), library.into())).collect());
        copy.library = library.into();
    }
    Ok(())
}

/// Vendors' templates name their library of cells whether or not one is used. A cell that is used is then missed by name.
fn drop_cell_libraries(copy: &mut SourceCopy, given: &FxHashSet<String>) {
    let is_absent = |name: &Token| CELL_LIBRARIES.iter().any(|library| name.is(library) && !given.contains(*library));
    let tokens = copy.tokens();
    let clauses = tokens.split_inclusive(|token| token.is(";")).filter_map(|clause| match clause {
        [word, name, .., end] if is_absent(name) && !clause.iter().any(|token| token.is(",")) => {
            (word.is("library") || word.is("use")).then(|| blanked(&copy.text, word.start..span(end).end))
        }
        _ => None,
    });
    copy.text = with_edits(&copy.text, clauses.collect());
}

fn in_library_clauses<'a, 'b>(tokens: &'a [Token<'b>]) -> impl Iterator<Item = &'a Token<'b>> {
    let clauses = tokens.split(|token| token.is("library")).skip(1);
    clauses.flat_map(|rest| rest.iter().take_while(|token| !token.is(";")).filter(|token| token.is_name()))
}
