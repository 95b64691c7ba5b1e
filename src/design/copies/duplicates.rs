//! VHDL units that two files declare. GHDL would take one of them and say nothing.

use rustc_hash::FxHashMap;

use super::copy::SourceCopy;
use super::units::{UnitKind, units};
use crate::design::header::Hdl;
use crate::error::{Result, refuse};

/// It does no harm if the two are the same, or if nothing uses them.
pub fn refuse_rival_units(copies: &[SourceCopy], top: &str) -> Result<()> {
    let vhdl = || copies.iter().filter(|copy| copy.language == Hdl::Vhdl);
    let mut seen = FxHashMap::default();
    for copy in vhdl() {
        let tokens = copy.tokens();
        for unit in units(&tokens).into_iter().filter(|unit| unit.kind != UnitKind::Configuration) {
            let words = |range: std::ops::Range<usize>| -> Vec<String> {
                tokens[range].iter().map(|token| token.text.to_lowercase()).collect()
            };
            let (heading, text) = (words(unit.tokens.start..unit.is), words(unit.is..unit.tokens.end));
            let place = copy.place(tokens[unit.is].start);
            let Some((file, earlier, other)) = seen.insert(heading, (&copy.name, place.clone(), text.clone())) else {
                continue;
            };
            let is_used = || unit.name.eq_ignore_ascii_case(top) || copies.iter().any(|copy| uses(copy, &unit.name));
            let is_local = text.get(1).is_some_and(|word| word == "new");
            if *file != copy.name && other != text && !is_local && is_used() {
                refuse!(
                    "`{}` is described in one way at {earlier} and in another at {place}; leave out the file that you do not mean",
                    unit.name
                );
            }
        }
    }
    Ok(())
}

fn uses(copy: &SourceCopy, name: &str) -> bool {
    let tokens = copy.tokens();
    copy.language.instantiates(&tokens, name) || tokens.windows(2).any(|pair| pair[0].is(".") && pair[1].is(name))
}
