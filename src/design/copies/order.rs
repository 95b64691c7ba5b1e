//! The order in which files compile: each after those that it needs, and otherwise as given.

use rustc_hash::FxHashMap;

use super::copy::SourceCopy;
use super::units::{Unit, UnitKind, units};
use crate::design::header::Hdl;

/// `listed` and the result are places in `copies`.
pub fn compile_order(copies: &[SourceCopy], listed: &[usize]) -> Vec<usize> {
    let mut homes = FxHashMap::default();
    let mut needs = vec![Vec::new(); copies.len()];
    for &file in listed {
        let declared;
        (declared, needs[file]) = declared_and_needed(&copies[file]);
        for name in declared {
            homes.entry((copies[file].language == Hdl::Vhdl, name)).or_insert(file);
        }
    }
    let (mut order, mut is_seen) = (Vec::new(), vec![false; copies.len()]);
    let mut pending: Vec<usize> = listed.iter().rev().copied().collect();
    let mut is_placed = is_seen.clone();
    while let Some(&file) = pending.last() {
        is_seen[file] = true;
        let home = |name: &String| homes.get(&(copies[file].language == Hdl::Vhdl, name.clone())).copied();
        if let Some(needed) = needs[file].iter().filter_map(home).find(|&other| !is_seen[other]) {
            pending.push(needed);
            continue;
        }
        pending.pop();
        if !std::mem::replace(&mut is_placed[file], true) {
            order.push(file);
        }
    }
    order
}

fn declared_and_needed(copy: &SourceCopy) -> (Vec<String>, Vec<String>) {
    let tokens = copy.tokens();
    let threes = || tokens.windows(3);
    if copy.language == Hdl::Verilog {
        let packages = threes().filter(|three| three[0].text == "package").map(|three| three[1].text.into());
        let scopes = threes().filter(|three| three[1].is(":") && three[2].is(":")).map(|three| three[0].text.into());
        return (packages.collect(), scopes.collect());
    }
    let (primary, secondary): (Vec<Unit>, Vec<Unit>) = units(&tokens).into_iter().partition(Unit::is_primary);
    let selected = threes().filter(|three| three[1].is(".") && (three[0].is("work") || three[0].is(&copy.library)));
    let mut needed: Vec<String> = selected.map(|three| three[2].text.to_lowercase()).collect();
    // After `use work.all`, an instance names its entity alone.
    needed.extend(
        threes().filter(|three| three[0].is(":") && three[1].is("entity")).map(|three| three[2].text.to_lowercase()),
    );
    needed.extend(secondary.into_iter().map(|unit| unit.name));
    for unit in primary.iter().filter(|unit| unit.kind == UnitKind::Configuration) {
        needed.push(tokens[unit.is - 1].text.to_lowercase());
    }
    (primary.into_iter().map(|unit| unit.name).collect(), needed)
}
