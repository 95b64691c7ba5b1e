//! Just enough of Verilog and VHDL to find modules, read their headers, and edit directives.
//!
//! What a design does always comes from Yosys and GHDL, never from here.

mod cases;
mod interface;
mod macros;
mod tokens;
mod verilog;
mod vhdl;

use std::path::Path;

pub use cases::with_arms_in_order;
pub use interface::{Declaration, Interface, dimensions};
pub use macros::{PREDEFINED, Preprocessor};
pub use tokens::{Hdl, Token, find, joined, tokens};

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
