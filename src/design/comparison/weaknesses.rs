//! What in a Verilog source one of the simulators is known to get wrong.

use crate::design::header::{Hdl, tokens};

/// Icarus compiles some uses of these in SystemVerilog, and then runs them wrongly.
const HARD_WORDS: &str = "function task typedef struct union enum for foreach while repeat inside interface package \
    import signed int byte shortint longint bit";

/// Whether a text goes beyond plain vectors, operators, `if` and `case`.
pub(super) fn may_mislead_icarus(text: &str) -> bool {
    let tokens = tokens(Hdl::Verilog, text);
    let has_hard_word = tokens.iter().any(|token| HARD_WORDS.split_whitespace().any(|word| word == token.text));
    let plain: String = tokens.iter().map(|token| token.text).collect();
    let has_array = tokens.windows(3).any(|three| three[0].is("]") && three[1].is_name() && three[2].is("["));
    let marks = ["$", "'(", "'{", "][", "++", "--", "+=", "-=", "&=", "|=", "^=", "=?", "{<<", "{>>"];
    has_hard_word || has_array || marks.iter().any(|mark| plain.contains(mark))
}

/// Whether some process waits on levels that it names, as in `always @(a or b)`. Verilator ignores such a list.
pub(super) fn has_sensitivity_list(text: &str) -> bool {
    tokens(Hdl::Verilog, text).windows(4).any(|four| {
        let first = if four[2].is("(") { four[3] } else { four[2] };
        four[0].is("always") && four[1].is("@") && first.is_name() && !first.is("posedge") && !first.is("negedge")
    })
}
