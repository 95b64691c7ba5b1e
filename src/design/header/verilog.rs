//! Module headers, with their ports declared in the list or in the body.

use super::tokens::{Token, bracketed, find, joined, outermost, split};
use super::{Declaration, Interface};

const DIRECTIONS: [&str; 3] = ["input", "output", "inout"];
const PARAMETERS: [&str; 2] = ["parameter", "localparam"];

pub fn interfaces(tokens: &[Token]) -> Vec<Interface> {
    let from_start = |part: &[Token]| {
        let start = part.iter().rposition(|token| token.text == "module")?;
        let imports = statements(&part[..start])
            .into_iter()
            .filter(|statement| statement.first().is_some_and(|word| word.text == "import"));
        interface(&part[start + 1..], imports.map(joined).collect())
    };
    tokens.split(|token| token.text == "endmodule").filter_map(from_start).collect()
}

fn interface(mut tokens: &[Token], context: Vec<String>) -> Option<Interface> {
    if ["automatic", "static"].contains(&tokens.first()?.text) {
        tokens = &tokens[1..];
    }
    let mut interface = Interface { name: tokens.split_off_first()?.text.into(), context, ..Interface::default() };
    while tokens.first()?.text == "import" {
        let end = find(tokens, ";")?;
        interface.context.push(joined(&tokens[..end]));
        tokens = &tokens[end + 1..];
    }
    let (mut header, body) = tokens.split_at(find(tokens, ";")?);
    interface.is_conditional = header.iter().any(|token| token.text.starts_with("`if"));
    if header.first().is_some_and(|token| token.is("#")) {
        let list = bracketed(&header[1..]);
        interface.parameters = declarations(list, "parameter");
        header = header.get(list.len() + 3..)?;
    }
    let has_list = !interface.parameters.is_empty();
    interface.ports = declarations(bracketed(header), "");
    let has_body_ports = interface.ports.iter().any(|port| port.keyword.is_empty());
    for statement in statements(body) {
        let Some(keyword) = statement.first().map(|token| token.text) else { continue };
        if DIRECTIONS.contains(&keyword) {
            for declared in declarations(statement, "") {
                interface
                    .ports
                    .iter_mut()
                    .filter(|port| port.name == declared.name)
                    .for_each(|port| *port = declared.clone());
            }
        } else if PARAMETERS.contains(&keyword) && !has_list && (keyword == "parameter" || has_body_ports) {
            interface.parameters.extend(declarations(statement, ""));
        }
    }
    Some(interface)
}

/// The statements that are in no function, task or block.
fn statements<'a, 'b>(tokens: &'a [Token<'b>]) -> Vec<&'a [Token<'b>]> {
    let (mut statements, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (place, token) in tokens.iter().enumerate() {
        match token.text {
            "function" | "task" | "begin" | "package" => depth += 1,
            "endfunction" | "endtask" | "end" | "endpackage" => (depth, start) = (depth.saturating_sub(1), place + 1),
            word if PARAMETERS.contains(&word) || DIRECTIONS.contains(&word) || word == "import" => start = place,
            ";" => {
                statements.extend(Some(&tokens[std::mem::replace(&mut start, place + 1)..place]).filter(|_| depth == 0))
            }
            _ => {}
        }
    }
    statements
}

/// A list such as `input [3:0] a, b, output c`, in which a bare name repeats what came before it.
fn declarations(list: &[Token], first_keyword: &str) -> Vec<Declaration> {
    let mut last = Declaration { keyword: first_keyword.into(), ..Declaration::default() };
    let declaration = |item: &[Token]| {
        let (left, default) = item.split_at(find(item, "=").unwrap_or(item.len()));
        let name = outermost(left).filter(|&place| left[place].is_name()).last()?;
        let mut front = &left[..name];
        if !front.is_empty() {
            if DIRECTIONS.contains(&front[0].text) || PARAMETERS.contains(&front[0].text) {
                last.keyword = front.split_off_first()?.text.into();
            }
            let is_storage =
                |token: &&Token| ["wire", "reg", "logic", "bit", "var", "tri", "uwire"].contains(&token.text);
            let storage = if PARAMETERS.contains(&last.keyword.as_str()) {
                0
            } else {
                front.iter().take_while(is_storage).count()
            };
            last.data_type = joined(&front[storage..]);
        }
        let (unpacked, default) = (joined(&left[name + 1..]), default.get(1..).map(joined));
        Some(Declaration { name: left[name].text.into(), unpacked, default, ..last.clone() })
    };
    split(list, ",").into_iter().filter_map(declaration).collect()
}
