//! The top of a design: which module it is, and the width of the ports that it leaves open.

use super::copy::{SourceCopy, span, with_edits};
use super::units::{UnitKind, units};
use crate::design::header::{Hdl, Interface, Preprocessor, is_identifier, tokens};
use crate::error::{Result, refuse, shown, suggestion};

const VECTORS: [&str; 5] = ["std_logic_vector", "std_ulogic_vector", "bit_vector", "unsigned", "signed"];

/// The one with this name, or else the only one that nothing instantiates.
pub fn choose_top(copies: &[SourceCopy], order: &[usize], name: Option<&str>) -> Result<(Hdl, Interface)> {
    let verilog = preprocessed(copies, order, |_| {}).text;
    let vhdl = copies.iter().filter(|copy| copy.language == Hdl::Vhdl).map(|copy| (Hdl::Vhdl, copy.text.as_str()));
    let texts: Vec<(Hdl, &str)> = std::iter::once((Hdl::Verilog, verilog.as_str())).chain(vhdl).collect();
    let mut all: Vec<(Hdl, Interface)> = Vec::new();
    for &(language, text) in &texts {
        all.extend(language.interfaces(text).into_iter().map(|interface| (language, interface)));
    }
    let names: Vec<String> = all.iter().map(|(_, interface)| interface.name.clone()).collect();
    match name {
        Some(name) => all.retain(|(language, interface)| language.same_name(&interface.name, name)),
        None if all.len() > 1 => {
            let users: Vec<_> = texts.iter().map(|&(language, text)| (language, tokens(language, text))).collect();
            all.retain(|(_, top)| !users.iter().any(|(language, tokens)| language.instantiates(tokens, &top.name)));
        }
        None => {}
    }
    all.dedup_by(|a, b| a.1.name == b.1.name);
    match (all.as_slice(), name) {
        ([(language, top)], _) if is_identifier(&top.name) => Ok((*language, top.clone())),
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

/// The Verilog among the copies, read in the order of their places.
pub fn preprocessed<'a>(
    copies: &'a [SourceCopy],
    order: &[usize],
    prepare: impl Fn(&mut Preprocessor),
) -> Preprocessor<'a> {
    let verilog = copies.iter().filter(|copy| copy.language == Hdl::Verilog);
    let mut reader = Preprocessor::new(verilog.map(|copy| (copy.name.as_str(), copy.text.as_str())));
    prepare(&mut reader);
    reader.read(&order.iter().filter_map(|&place| Some(copies.get(place)?.name.clone())).collect::<Vec<_>>())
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
