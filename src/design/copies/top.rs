//! The top of a design: which module it is, and the width of the ports that it leaves open.

use super::copy::{SourceCopy, blanked, span, with_edits};
use super::units::{UnitKind, units};
use crate::design::header::{Declaration, Hdl, Interface, Preprocessor, is_identifier, tokens};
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
        ([(_, top)], None) if top.ports.is_empty() && names.len() > 1 => refuse!(
            "{} has no ports, so it looks like a testbench; choose the top with --top: {}",
            shown(&top.name),
            names.iter().filter(|name| **name != top.name).map(|name| shown(name)).collect::<Vec<_>>().join(", ")
        ),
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

/// Gives a range to each vector port of the entity `top` that has none. If just one input is open, it is a bus of `channels`.
pub fn constrain_ports(copy: &mut SourceCopy, top: &Interface, width: usize, channels: Option<usize>) {
    let is_open = |port: &&Declaration| VECTORS.iter().any(|vector| port.data_type.eq_ignore_ascii_case(vector));
    let open_inputs = top.ports.iter().filter(|port| !port.is_output()).filter(is_open).count();
    let input_width = width * channels.filter(|_| open_inputs == 1).unwrap_or(1);
    let top = &top.name;
    let tokens = copy.tokens();
    let mut edits = Vec::new();
    for unit in
        units(&tokens).iter().filter(|unit| unit.kind == UnitKind::Entity && unit.name.eq_ignore_ascii_case(top))
    {
        let from_ports = tokens[unit.tokens.clone()].windows(2).skip_while(|pair| !pair[0].is("port")).skip(1);
        let (mut depth, mut is_output) = (0, false);
        for pair in from_ports {
            is_output = (is_output && !pair[0].is(";")) || pair[0].is("out") || pair[0].is("buffer");
            depth += i32::from(pair[0].is("(")) - i32::from(pair[0].is(")"));
            if depth == 0 {
                break;
            }
            if depth == 1 && VECTORS.iter().any(|vector| pair[0].is(vector)) && [";", ")"].contains(&pair[1].text) {
                let width = if is_output { width } else { input_width };
                edits.push((span(&pair[0]), format!("{}({} downto 0)", pair[0].text, width.saturating_sub(1))));
            }
        }
    }
    copy.text = with_edits(&copy.text, edits);
}

/// ABC names a module after the path of its input, as an escaped identifier. One that nothing mentions gets a plain name.
pub fn rename_escaped_tops(copies: &mut [SourceCopy]) {
    let all: String = copies.iter().map(|copy| copy.text.as_str()).collect();
    for copy in copies.iter_mut().filter(|copy| copy.language == Hdl::Verilog && copy.text.contains('\\')) {
        let tokens = copy.tokens();
        let names = tokens.windows(2).filter(|pair| pair[0].text == "module").map(|pair| pair[1]);
        let is_unusual = |name: &str| name.strip_prefix('\\').is_some_and(|bare| !is_identifier(bare));
        let unmentioned = names.filter(|name| is_unusual(name.text) && all.matches(name.text).count() == 1);
        let renamed = unmentioned.map(|name| {
            let words = name.text.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            (span(&name), words.fold("top".to_owned(), |plain, word| format!("{plain}_{word}")) + " ")
        });
        copy.text = with_edits(&copy.text, renamed.collect());
    }
}

pub fn remove_module(copy: &mut SourceCopy, name: &str) {
    let tokens = copy.tokens();
    let Some(start) = tokens.windows(2).position(|pair| pair[0].text == "module" && pair[1].text == name) else {
        return;
    };
    let Some(end) = tokens[start..].iter().find(|token| token.text == "endmodule") else { return };
    copy.text = with_edits(&copy.text, vec![blanked(&copy.text, tokens[start].start..span(end).end)]);
}
