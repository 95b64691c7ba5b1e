//! Finds declarations and statements among the tokens of VHDL.

use std::ops::Range;

use crate::design::header::{Token, find};

/// Where a signal, a port or a field is declared, with its subtype. `opens` tells what may stand before its list of names.
pub fn object<'a, 'b>(tokens: &'a [Token<'b>], name: &str, opens: &[&str]) -> Option<(usize, &'a [Token<'b>])> {
    (0..tokens.len()).filter(|&start| opens.iter().any(|word| tokens[start].is(word))).find_map(|start| {
        let (names, subtype) = names_and_subtype(&tokens[start + 1..])?;
        names.iter().any(|own| own.is(name)).then_some((start, subtype))
    })
}

/// Of a declaration like `a, b : out word := zero;` at the start of the tokens.
pub fn names_and_subtype<'a, 'b>(tokens: &'a [Token<'b>]) -> Option<(Vec<Token<'b>>, &'a [Token<'b>])> {
    let last = (0..tokens.len()).step_by(2).find(|&place| !tokens.get(place + 1).is_some_and(|next| next.is(",")))?;
    let rest = tokens.get(last + 2..).filter(|_| tokens[last + 1].is(":"))?;
    let has_mode = ["in", "out", "inout", "buffer"].iter().any(|mode| rest.first().is_some_and(|first| first.is(mode)));
    let (rest, mut depth) = (&rest[usize::from(has_mode)..], 0);
    let end = rest.iter().position(|token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth < 0 || token.is(";") || token.is(":")
    })?;
    Some((tokens[..=last].iter().step_by(2).copied().collect(), &rest[..end]))
}

/// What follows `type NAME is` or `subtype NAME is`, to the end of the tokens.
pub fn definition<'a, 'b>(scopes: &[&'a [Token<'b>]], name: &str) -> Option<&'a [Token<'b>]> {
    let is_it =
        |three: &[Token]| (three[0].is("type") || three[0].is("subtype")) && three[1].is(name) && three[2].is("is");
    scopes.iter().find_map(|tokens| Some(&tokens[tokens.windows(3).position(is_it)? + 3..]))
}

pub fn up_to<'a, 'b>(tokens: &'a [Token<'b>], word: &str) -> &'a [Token<'b>] {
    &tokens[..find(tokens, word).unwrap_or(tokens.len())]
}

/// The place of a statement's label.
pub fn label(tokens: &[Token], name: &str) -> Option<usize> {
    tokens.windows(2).position(|pair| pair[0].is(name) && pair[1].is(":"))
}

/// The `begin` that ends the declarations among which the tokens start.
pub fn end_of_declarations(tokens: &[Token]) -> Option<usize> {
    let mut subprograms = 0;
    (0..tokens.len()).find(|&place| {
        let is_subprogram = (tokens[place].is("function") || tokens[place].is("procedure"))
            && !tokens[..place].last().is_some_and(|before| before.is("end") || before.is(":"));
        subprograms += i32::from(is_subprogram && find(up_to(&tokens[place..], ";"), "is").is_some());
        subprograms -= i32::from(tokens[place].is("begin"));
        subprograms < 0
    })
}

/// A design unit with the library and use clauses before it, and without those of the next.
pub fn with_context(tokens: &[Token], unit: Range<usize>) -> Range<usize> {
    let after_end = |before: usize| {
        let end = tokens[..before].iter().rposition(|token| token.is("end"))?;
        Some(end + up_to(&tokens[end..], ";").len() + 1)
    };
    after_end(unit.start).unwrap_or(0)..after_end(unit.end).unwrap_or(unit.end).min(unit.end)
}

/// Whether a range like `2 downto 0` or `lanes'range` descends.
pub fn descends(scopes: &[&[Token]], range: &[Token], depth: usize) -> Option<bool> {
    if let Some(direction) = range.iter().find(|token| token.is("to") || token.is("downto")) {
        return Some(direction.is("downto"));
    }
    let name = range.first().filter(|_| depth < 16)?.text;
    let declared = scopes.iter().find_map(|tokens| object(tokens, name, &["signal", "constant", "(", ";"]));
    let subtype = declared.map(|found| found.1).or_else(|| Some(up_to(definition(scopes, name)?, ";")))?;
    Some(descends(scopes, subtype, depth + 1)? != range.iter().any(|token| token.is("reverse_range")))
}
