//! Finds a variable of a VHDL process by the name that GHDL's synthesis gives it.

use super::declarations::{end_of_declarations, object};
use crate::design::copies::Edit;
use crate::design::header::Token;

pub struct Variable<'a, 'b> {
    pub name: &'a str,
    /// Where in the text it is declared.
    pub offset: usize,
    pub subtype: &'a [Token<'b>],
    /// Of its process, which gets one if it has none.
    pub label: String,
    /// The process's `begin`.
    pub begin: Token<'b>,
    /// These give the process its label, and wake it for the testbench.
    pub edits: Vec<Edit>,
}

/// `synthesised` is like `counting_total`, or `n12_total` in a process with no label. Only processes with a
/// sensitivity list are searched, since no other can be woken.
pub fn variables<'a, 'b>(tokens: &'a [Token<'b>], synthesised: &'a str) -> impl Iterator<Item = Variable<'a, 'b>> {
    let starts = (2..tokens.len().saturating_sub(2)).filter(|&at| tokens[at].is("process") && tokens[at + 1].is("("));
    starts.filter_map(move |at| {
        let insertion = |token: Token, text: String| (token.start..token.start, text);
        let mut edits = Vec::new();
        let (label, name) = if tokens[at - 1].is(":") {
            let label = tokens[at - 2].text.to_lowercase();
            let name = synthesised.strip_prefix(&label)?;
            (label, name)
        } else {
            let label = format!("tb_process_{}", tokens[at].start);
            edits.push(insertion(tokens[at], format!("{label} : ")));
            (label, synthesised.strip_prefix('n')?.trim_start_matches(|digit: char| digit.is_ascii_digit()))
        };
        if !tokens[at + 2].is("all") {
            edits.push(insertion(tokens[at + 2], "tb_phase, ".into()));
        }
        let (name, begin) = (name.strip_prefix('_')?, at + end_of_declarations(&tokens[at..])?);
        let (place, subtype) = object(&tokens[at..begin], name, &["variable"])?;
        Some(Variable { name, offset: tokens[at + place].start, subtype, label, begin: tokens[begin], edits })
    })
}
