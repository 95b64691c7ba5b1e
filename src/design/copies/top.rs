//! The top of a design: which module it is, and the width of the ports that it leaves open.

use super::copy::{SourceCopy, span, with_edits};
use super::units::{UnitKind, units};
use crate::design::header::{Hdl, Interface, is_identifier};
use crate::error::{Result, refuse, shown, suggestion};

const VECTORS: [&str; 5] = ["std_logic_vector", "std_ulogic_vector", "bit_vector", "unsigned", "signed"];

/// The one with this name, or else the only one that nothing instantiates.
pub fn choose_top(copies: &[SourceCopy], name: Option<&str>) -> Result<(Hdl, Interface)> {
    let mut all: Vec<(&SourceCopy, Interface)> = Vec::new();
    for copy in copies {
        all.extend(copy.language.interfaces(&copy.text).into_iter().map(|interface| (copy, interface)));
    }
    let names: Vec<String> = all.iter().map(|(_, interface)| interface.name.clone()).collect();
    match name {
        Some(name) => all.retain(|(copy, interface)| copy.language.same_name(&interface.name, name)),
        None if all.len() > 1 => {
            let users: Vec<_> = copies.iter().map(|copy| (copy.language, copy.tokens())).collect();
            all.retain(|(_, top)| !users.iter().any(|(language, tokens)| language.instantiates(tokens, &top.name)));
        }
        None => {}
    }
    all.dedup_by(|a, b| a.1.name == b.1.name);
    match (all.as_slice(), name) {
        ([(copy, top)], _) if is_identifier(&top.name) => Ok((copy.language, top.clone())),
        ([(_, top)], _) => {
            refuse!("the top's name `{}` is not a plain identifier; put it inside a module with one", shown(&top.name))
        }
        _ if names.is_empty() => {
            let files: Vec<String> = copies.iter().map(|copy| copy.origin.display().to_string()).collect();
            refuse!("no whole module or entity was found in {}", files.join(", "))
        }
        ([], Some(name)) => refuse!(
            "--top: there is no module `{}`; {}",
            shown(name),
            suggestion(name, names.iter().map(String::as_str))
        ),
        ([], None) => refuse!("choose the top with --top: {}", names.join(", ")),
        _ => refuse!(
            "choose the top with --top: {}",
            all.iter().map(|(_, top)| shown(&top.name)).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// Gives a range to each vector port of the entity `top` that has none.
pub fn constrain_ports(copy: &mut SourceCopy, top: &str, width: usize) {
    let tokens = copy.tokens();
    let mut edits = Vec::new();
    for unit in
        units(&tokens).iter().filter(|unit| unit.kind == UnitKind::Entity && unit.name.eq_ignore_ascii_case(top))
    {
        let from_ports = tokens[unit.tokens.clone()].windows(2).skip_while(|pair| !pair[0].is("port")).skip(1);
        let mut depth = 0;
        for pair in from_ports {
            depth += i32::from(pair[0].is("(")) - i32::from(pair[0].is(")"));
            if depth == 0 {
                break;
            }
            if depth == 1 && VECTORS.iter().any(|vector| pair[0].is(vector)) && [";", ")"].contains(&pair[1].text) {
                edits.push((span(&pair[0]), format!("{}({} downto 0)", pair[0].text, width.saturating_sub(1))));
            }
        }
    }
    copy.text = with_edits(&copy.text, edits);
}
