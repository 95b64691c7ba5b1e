//! Module headers, with their ports declared in the list or in the body.

use rustc_hash::FxHashSet;

use super::interface::{Declaration, Interface};
use super::tokens::{Hdl, Token, bracketed, find, joined, outermost, split, tokens};

const DIRECTIONS: [&str; 3] = ["input", "output", "inout"];
const PARAMETERS: [&str; 2] = ["parameter", "localparam"];

pub fn interfaces(tokens: &[Token]) -> Vec<Interface> {
    let from_start = |part: &[Token]| {
        let start = part.iter().rposition(|token| token.text == "module")?;
        let imports = statements(&part[..start]).into_iter().filter(|statement| is_import(statement));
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
    if header.first().is_some_and(|token| token.is("#")) {
        let list = bracketed(&header[1..]);
        interface.parameters = declarations(list, "parameter");
        header = header.get(list.len() + 3..)?;
    }
    interface.ports = declarations(bracketed(header), "");
    let body = statements(body);
    declare_ports(&mut interface.ports, &body);
    take_from_body(&mut interface, &body);
    Some(interface)
}

/// Fills in the ports that the list only names. A `reg` or `wire` of the same name may add a sign or a type.
fn declare_ports(ports: &mut [Declaration], body: &[&[Token]]) {
    let mut open: Vec<&mut Declaration> = ports.iter_mut().filter(|port| port.keyword.is_empty()).collect();
    for starts in [&DIRECTIONS[..], &["reg", "wire", "logic", "integer"]] {
        let chosen = body.iter().filter(|statement| starts.contains(&statement[0].text));
        for declared in chosen.flat_map(|statement| declarations(statement, "")) {
            match open.iter_mut().find(|port| port.name == declared.name) {
                Some(port) if !declared.keyword.is_empty() => **port = declared,
                Some(port) if port.data_type.is_empty() || declared.data_type.starts_with("signed") => {
                    port.data_type = declared.data_type
                }
                _ => {}
            }
        }
    }
}

/// Something in a module's body that its ports may be written in terms of.
enum Item {
    Parameter(Declaration),
    /// A function or a typedef: its name and its text.
    Definition(String, String),
}

/// Adds the parameters that can be set, and whatever else the ports and those parameters use.
fn take_from_body(interface: &mut Interface, body: &[&[Token]]) {
    let has_list = !interface.parameters.is_empty();
    let mut items = Vec::new();
    for statement in body {
        match statement[0].text {
            // With a list of parameters, those of the body are local.
            "parameter" | "localparam" => items.extend(declarations(statement, "").into_iter().map(|declared| {
                Item::Parameter(if has_list {
                    Declaration { keyword: "localparam".into(), ..declared }
                } else {
                    declared
                })
            })),
            "typedef" => items.extend(last_name(statement).map(|name| Item::Definition(name, joined(statement) + ";"))),
            "function" => {
                let head = &statement[..find(statement, ";").unwrap_or_default()];
                items.extend(last_name(head).map(|name| Item::Definition(name, joined(statement))));
            }
            _ if is_import(statement) => interface.context.push(joined(statement)),
            _ => {}
        }
    }
    let mut used: FxHashSet<String> = interface.parameters.iter().chain(&interface.ports).flat_map(names_in).collect();
    let mut is_taken = vec![false; items.len()];
    let is_wanted = |item: &Item, used: &FxHashSet<String>| match item {
        Item::Parameter(declared) => declared.keyword == "parameter" || used.contains(&declared.name),
        Item::Definition(name, _) => used.contains(name),
    };
    while let Some(next) = (0..items.len()).find(|&index| !is_taken[index] && is_wanted(&items[index], &used)) {
        is_taken[next] = true;
        used.extend(match &items[next] {
            Item::Parameter(declared) => names_in(declared),
            Item::Definition(_, text) => words(text),
        });
    }
    for (item, _) in items.into_iter().zip(is_taken).filter(|pair| pair.1) {
        match item {
            Item::Parameter(declared) => interface.parameters.push(declared),
            Item::Definition(_, text) => interface.definitions.push((interface.parameters.len(), text)),
        }
    }
}

fn names_in(declared: &Declaration) -> Vec<String> {
    // An output's initial value is the module's own affair.
    let default = declared.default.as_deref().filter(|_| declared.keyword != "output").unwrap_or_default();
    words(&format!("{} {} {default}", declared.data_type, declared.unpacked))
}

fn words(text: &str) -> Vec<String> {
    tokens(Hdl::Verilog, text).iter().map(|token| token.text.to_owned()).collect()
}

fn last_name(tokens: &[Token]) -> Option<String> {
    outermost(tokens).filter(|&place| tokens[place].is_name()).last().map(|place| tokens[place].text.into())
}

/// Of a package, and not of a foreign function.
fn is_import(statement: &[Token]) -> bool {
    matches!(statement, [word, package, ..] if word.text == "import" && package.is_name())
}

/// The statements that are in no task or block, none of them empty. A whole function is one.
fn statements<'a, 'b>(tokens: &'a [Token<'b>]) -> Vec<&'a [Token<'b>]> {
    let (mut statements, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for place in outermost(tokens) {
        match tokens[place].text {
            // A foreign function has no body.
            "function" | "task" if ["import", "export"].contains(&tokens[start].text) => {}
            "function" if depth == 0 => (depth, start) = (1, place),
            "function" | "task" | "begin" | "package" => depth += 1,
            "endfunction" if depth == 1 => {
                statements.push(&tokens[start..=place]);
                (depth, start) = (0, place + 1);
            }
            "endfunction" | "endtask" | "end" | "endpackage" => {
                depth = depth.saturating_sub(1);
                if depth == 0 {
                    start = place + 1;
                }
            }
            _ if depth > 0 => {}
            word if PARAMETERS.contains(&word) || DIRECTIONS.contains(&word) => start = place,
            "import" | "typedef" => start = place,
            ";" => statements.push(&tokens[std::mem::replace(&mut start, place + 1)..place]),
            _ => {}
        }
    }
    statements.retain(|statement| !statement.is_empty());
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
