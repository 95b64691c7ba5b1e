//! The header of a module or entity: its parameters and ports.

use super::tokens::{self, Hdl, tokens};

/// The header of a module or entity.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Interface {
    pub name: String,
    /// The imports, or the library and use clauses.
    pub context: Vec<String>,
    pub parameters: Vec<Declaration>,
    pub ports: Vec<Declaration>,
    /// The functions and typedefs in a Verilog body that the ports and parameters use, each with the number of
    /// parameters that come before it.
    pub definitions: Vec<(usize, String)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Declaration {
    pub name: String,
    /// The direction of a port, or `parameter` or `localparam`; in lower case.
    pub keyword: String,
    /// Without `wire`, `reg` or `logic`.
    pub data_type: String,
    /// The dimensions after a Verilog name.
    pub unpacked: String,
    pub default: Option<String>,
}

impl Declaration {
    pub fn is_output(&self) -> bool {
        ["output", "out", "buffer"].contains(&self.keyword.as_str())
    }

    /// The one range of a plain Verilog vector, with its brackets. It is empty for a bit, and None for other types.
    pub fn packed_range(&self) -> Option<&str> {
        let tokens = tokens(Hdl::Verilog, &self.data_type);
        let signs = tokens.iter().take_while(|token| ["signed", "unsigned"].contains(&token.text)).count();
        match &tokens[signs..] {
            [] => Some(""),
            range if range[0].is("[") && tokens::outermost(range).count() == 1 => {
                Some(&self.data_type[range[0].start..])
            }
            _ => None,
        }
    }
}

/// The bounds of each dimension in a text such as `[W-1:0][3]`. A lone size has no right bound.
pub fn dimensions(text: &str) -> Vec<(String, Option<String>)> {
    let all = tokens(Hdl::Verilog, text);
    let bounds = |start: usize| {
        let inside = tokens::bracketed(&all[start..]);
        let is_scope = |place: usize| inside.get(place + 1).is_some_and(|next| next.is(":") && !next.follows_space);
        let (mut open_choices, mut places) = (0, tokens::outermost(inside));
        while let Some(place) = places.next() {
            match inside[place].text {
                "?" => open_choices += 1,
                ":" if is_scope(place) => drop(places.next()),
                ":" if open_choices > 0 => open_choices -= 1,
                ":" => return (tokens::joined(&inside[..place]), Some(tokens::joined(&inside[place + 1..]))),
                _ => {}
            }
        }
        (tokens::joined(inside), None)
    };
    tokens::outermost(&all).filter(|&place| all[place].is("[")).map(bounds).collect()
}
