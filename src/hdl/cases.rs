//! Takes from Verilog the promise that no two arms of a `case` match at once.

use super::{Hdl, tokens};

/// The text as a simulator runs it: the first arm that matches wins.
pub fn with_arms_in_order(text: &str) -> String {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    // The directive stands in attributes and comments, which are not tokens.
    let words = text.split_inclusive(|letter| !is_in_word(letter));
    let renamed = words.map(|word| match word.strip_prefix("parallel_case") {
        Some(rest) if !rest.starts_with(is_in_word) => format!("arms_in_order{rest}"),
        _ => word.to_owned(),
    });
    let renamed: String = renamed.collect();
    let (mut edited, mut done) = (String::new(), 0);
    for pair in tokens(Hdl::Verilog, &renamed).windows(2) {
        // `unique` also promises that some arm matches, as `priority` does.
        let keyword = match (pair[0].text, pair[1].text) {
            ("unique", "case" | "casez" | "casex" | "if") => "priority",
            ("unique0", "case" | "casez" | "casex" | "if") => "",
            _ => continue,
        };
        edited.extend([&renamed[done..pair[0].start], keyword]);
        done = pair[0].start + pair[0].text.len();
    }
    edited + &renamed[done..]
}
