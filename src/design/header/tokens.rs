//! Words, strings and single marks, without comments and attributes.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hdl {
    Verilog,
    Vhdl,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    pub(super) follows_space: bool,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_' || first == '\\')
    }

    fn nesting(&self) -> isize {
        isize::from(["(", "[", "{"].contains(&self.text)) - isize::from([")", "]", "}"].contains(&self.text))
    }
}

pub fn tokens(language: Hdl, text: &str) -> Vec<Token<'_>> {
    let is_verilog = language == Hdl::Verilog;
    let (mut tokens, mut start, mut follows_space) = (Vec::new(), 0, false);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let through = |end: &str| rest[2..].find(end).map_or(rest.len(), |place| place + 2 + end.len());
        let until = |is_end: fn(char) -> bool| {
            rest[first.len_utf8()..].find(is_end).map_or(rest.len(), |place| place + first.len_utf8())
        };
        let (length, is_token) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ if rest.starts_with(if is_verilog { "//" } else { "--" }) => (through("\n"), false),
            _ if rest.starts_with("/*") => (through("*/"), false),
            _ if is_verilog && rest.starts_with("(*") && !rest[2..].trim_start().starts_with(')') => {
                (through("*)"), false)
            }
            '`' if is_verilog && rest.starts_with("`\"") => (2, true),
            '"' => (string_length(rest, is_verilog), true),
            '\'' if !is_verilog && rest.as_bytes().get(2) == Some(&b'\'') && !rest.starts_with("'('") => (3, true),
            '\\' if is_verilog => (until(char::is_whitespace), true),
            _ if first.is_alphanumeric() || "_$`".contains(first) => {
                (until(|letter| !letter.is_alphanumeric() && !"_$".contains(letter)), true)
            }
            _ => (first.len_utf8(), true),
        };
        tokens.extend(is_token.then(|| Token { text: &rest[..length], start, follows_space }));
        (start, follows_space) = (start + length, !is_token);
    }
    tokens
}

fn string_length(text: &str, has_escapes: bool) -> usize {
    let mut is_escaped = false;
    let is_end = |&(_, letter): &(usize, char)| {
        let is_end = (letter == '"' && !is_escaped) || letter == '\n';
        is_escaped = has_escapes && letter == '\\' && !is_escaped;
        is_end
    };
    text.char_indices().skip(1).find(is_end).map_or(text.len(), |(place, _)| place + 1)
}

/// The tokens on one line, spaced as they were.
pub fn joined(tokens: &[Token]) -> String {
    let spaced = tokens.iter().flat_map(|token| [if token.follows_space { " " } else { "" }, token.text]);
    spaced.collect::<String>().trim_start().to_owned()
}

/// The places of the tokens that are in no brackets. An opening bracket counts as outside.
pub fn outermost<'a>(tokens: &'a [Token]) -> impl Iterator<Item = usize> + 'a {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&place| {
        depth += tokens[place].nesting();
        depth == tokens[place].nesting()
    })
}

pub fn find(tokens: &[Token], word: &str) -> Option<usize> {
    outermost(tokens).find(|&place| tokens[place].is(word))
}

pub fn split<'a, 'b>(mut tokens: &'a [Token<'b>], separator: &str) -> Vec<&'a [Token<'b>]> {
    let mut parts = Vec::new();
    while !tokens.is_empty() {
        let end = find(tokens, separator).unwrap_or(tokens.len());
        parts.push(&tokens[..end]);
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    parts
}

/// What stands in the brackets that open at the first token.
pub fn bracketed<'a, 'b>(tokens: &'a [Token<'b>]) -> &'a [Token<'b>] {
    let after = outermost(tokens).nth(1).unwrap_or(tokens.len());
    tokens.get(1..after.saturating_sub(1)).unwrap_or_default()
}
