//! The command in a file's header.

use std::ffi::OsStr;

/// As a shell would take it, on one line of ASCII.
pub fn command_line(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    let quoted = |word: &OsStr| {
        let word = word.to_string_lossy().replace(|letter: char| letter != ' ' && !letter.is_ascii_graphic(), "?");
        let is_plain = word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_=.,/".contains(letter));
        if is_plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', "'\\''")) }
    };
    arguments.into_iter().fold("votersmith".into(), |command, word| command + &quoted(word.as_ref()))
}
