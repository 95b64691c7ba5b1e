//! Takes from Verilog the promise that no two arms of a `case` match at once.

use super::{Hdl, Token, tokens};

/// The text as a simulator runs it: the first arm that matches wins.
pub fn with_arms_in_order(text: &str) -> String {
    // `unique` also promises that some arm matches, as `priority` does.
    let text = with_keyword_replaced(&without_parallel_case(text), "unique", "priority");
    with_keyword_replaced(&text, "unique0", "")
}

/// The directive stands in attributes and comments, which are not tokens.
fn without_parallel_case(text: &str) -> String {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let words = text.split_inclusive(|letter| !is_in_word(letter));
    let renamed = words.map(|word| match word.strip_prefix("parallel_case") {
        Some(rest) if !rest.starts_with(is_in_word) => format!("arms_in_order{rest}"),
        _ => word.to_owned(),
    });
    renamed.collect()
}

/// A macro can bring the keyword to its `case` from anywhere. So every use is replaced, unless the
/// text takes the word for a name, as Verilog-2005 may.
fn with_keyword_replaced(text: &str, keyword: &str, replacement: &str) -> String {
    let tokens = tokens(Hdl::Verilog, text);
    let uses = (0..tokens.len()).filter(|&place| tokens[place].text == keyword);
    let uses: Vec<(&Token, Option<&Token>)> = uses.map(|place| (&tokens[place], tokens.get(place + 1))).collect();
    let may_follow_keyword = |next: &Token| next.is_name() || next.text.starts_with(['`', ',', ')']);
    let is_name = uses.iter().any(|(_, next)| next.is_some_and(|next| !may_follow_keyword(next)));
    let (mut edited, mut done) = (String::new(), 0);
    for (word, next) in uses {
        if !is_name || next.is_some_and(|next| ["case", "casez", "casex", "if"].contains(&next.text)) {
            edited.extend([&text[done..word.start], replacement]);
            done = word.start + keyword.len();
        }
    }
    edited + &text[done..]
}
