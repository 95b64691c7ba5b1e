//! Text between `translate_off` and `translate_on`, which is no part of the hardware.

use std::ops::Range;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::copy::{blanked, span, with_edits};
use crate::design::header::{Hdl, tokens};

static DIRECTIVE: LazyLock<Regex> = LazyLock::new(|| {
    let vendors = "synthesis|synopsys|pragma|synplify|cadence|ambit|exemplar|xilinx|altera|lattice";
    let words = format!(r"(?:(?:{vendors})\s+(?:translate|synthesis)|rtl_synthesis)");
    Regex::new(&format!(r"(?i)^(?://+|--+|/\*+)\s*{words}[ \t_]+(off|on)\b")).expect("the pattern is valid")
});

/// A region that is never closed runs to the end of the file, as it does in synthesis tools.
pub fn without_simulation_text(language: Hdl, text: &str) -> String {
    let (mut edits, mut opened) = (Vec::new(), None);
    for comment in comments(language, text) {
        let Some(found) = DIRECTIVE.captures(&text[comment.clone()]) else { continue };
        if found[1].eq_ignore_ascii_case("off") {
            opened.get_or_insert(comment.start);
        } else {
            edits.push(blanked(text, opened.take().unwrap_or(comment.start)..comment.end));
        }
    }
    edits.extend(opened.map(|start| blanked(text, start..text.len())));
    with_edits(text, edits)
}

fn comments(language: Hdl, text: &str) -> Vec<Range<usize>> {
    let to_end_of_line = if language == Hdl::Vhdl { "--" } else { "//" };
    let (mut comments, mut place) = (Vec::new(), 0);
    for token in tokens(language, text).iter().map(span).chain(std::iter::once(text.len()..text.len())) {
        while let Some(first) = text[place..token.start].chars().next() {
            let gap = &text[place..token.start];
            let length = if gap.starts_with(to_end_of_line) {
                gap.find('\n').unwrap_or(gap.len())
            } else if let Some(inside) = gap.strip_prefix("/*") {
                inside.find("*/").map_or(gap.len(), |end| end + 4)
            } else {
                place += first.len_utf8();
                continue;
            };
            comments.push(place..place + length);
            place += length;
        }
        place = token.end;
    }
    comments
}
