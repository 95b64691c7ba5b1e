//! Just enough of Verilog and VHDL to find modules, read their headers, and edit directives.
//!
//! What a design does always comes from Yosys and GHDL, never from here.

mod cases;
mod macros;
mod tokens;
mod verilog;
mod vhdl;

use std::path::Path;

pub use cases::with_arms_in_order;
pub use macros::{PREDEFINED, Preprocessor};
pub use tokens::{Token, find, joined, tokens};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hdl {
    Verilog,
    Vhdl,
}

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

impl Hdl {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "v" | "sv" | "vh" | "svh" | "vlog" | "verilog" | "vm" | "vo" | "vg" => Some(Self::Verilog),
            "vhd" | "vhdl" => Some(Self::Vhdl),
            _ => None,
        }
    }

    /// Verilog should have been through the [`Preprocessor`].
    pub fn interfaces(self, text: &str) -> Vec<Interface> {
        let tokens = tokens(self, text);
        match self {
            Self::Verilog => verilog::interfaces(&tokens),
            Self::Vhdl => vhdl::interfaces(&tokens),
        }
    }

    /// Whether some text has an instance of a module.
    pub fn instantiates(self, tokens: &[Token], name: &str) -> bool {
        tokens.windows(3).any(|three| match self {
            Self::Verilog => {
                three[1].text == name
                    && !["module", "automatic", ":", "."].contains(&three[0].text)
                    && (three[2].is_name() || three[2].is("#"))
            }
            Self::Vhdl => {
                three[2].is(name) && (three[1].is(".") || three[0].is(":") || (three[1].is(":") && three[0].is_name()))
            }
        })
    }

    pub fn same_name(self, a: &str, b: &str) -> bool {
        if self == Self::Vhdl { a.eq_ignore_ascii_case(b) } else { a == b }
    }
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

/// Like `core.lane[2].count`.
pub fn is_path(name: &str) -> bool {
    name.split('.').all(|part| {
        let (stem, indices) = part.split_at(part.find('[').unwrap_or(part.len()));
        is_identifier(stem) && indices.chars().all(|mark| mark.is_ascii_digit() || "[]".contains(mark))
    })
}

#[cfg(test)]
mod tests;
