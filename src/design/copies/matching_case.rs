//! The choices of VHDL's `case?` and `select?`. GHDL 2.0 lets a `-` in them match nothing, in simulation too.

use super::copy::{span, with_edits};
use crate::design::header::{Hdl, tokens};

/// A choice with more is left as it is.
const MOST_DONT_CARES: usize = 12;

/// Each choice with a `-` becomes the list of the values that it stands for, which means the same to any tool.
pub fn with_choices_spelled_out(text: &str) -> String {
    let (tokens, mut edits) = (tokens(Hdl::Vhdl, text), Vec::new());
    // Whether each open `case` is a matching one.
    let (mut cases, mut is_in_select) = (Vec::new(), false);
    for three in tokens.windows(3) {
        let [before, token, after] = three else { continue };
        if token.is("case") && before.is("end") {
            cases.pop();
        } else if token.is("case") {
            cases.push(after.is("?"));
        } else if token.is("select") || token.is(";") {
            is_in_select = token.is("select") && after.is("?");
        }
        let is_choice = (before.is("when") || before.is("|"))
            && if is_in_select {
                ["|", ",", ";"].contains(&after.text)
            } else {
                cases.last() == Some(&true) && ["|", "="].contains(&after.text)
            };
        let dont_cares = token.text.matches('-').count();
        if is_choice && token.text.starts_with('"') && (1..=MOST_DONT_CARES).contains(&dont_cares) {
            let split = |choices: Vec<String>, _| {
                choices.iter().flat_map(|choice| ["0", "1"].map(|bit| choice.replacen('-', bit, 1))).collect()
            };
            edits.push((span(token), (0..dont_cares).fold(vec![token.text.to_owned()], split).join(" | ")));
        }
    }
    with_edits(text, edits)
}
