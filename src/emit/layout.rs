//! Columns, line breaks and comments, the same for both languages.

use serde::Serialize;

use super::{GENERATED_MARK, Header};

const LINE: usize = 100;
const CONTINUATION: &str = "    ";
/// Operands past this many are grouped in brackets: parsers recurse on a long chain.
const LONGEST_CHAIN: usize = 64;

#[derive(Serialize)]
pub struct HeaderView {
    lines: Vec<String>,
    mark: &'static str,
    command: String,
}

impl HeaderView {
    pub fn new(header: &Header) -> Self {
        let mut lines = comment(&header.summary);
        let label_width = header.facts.iter().map(|fact| fact.0.len() + 2).max().unwrap_or(0);
        lines.extend((!header.facts.is_empty()).then(String::new));
        for (label, text) in &header.facts {
            let wrapped = wrap(text, LINE - 6 - label_width).into_iter().enumerate();
            let label = format!("{label}:");
            lines.extend(
                wrapped.map(|(index, line)| format!("{:label_width$}{line}", if index == 0 { &label } else { "" })),
            );
        }
        Self { lines, mark: GENERATED_MARK, command: header.command.clone() }
    }
}

pub fn comment(text: &str) -> Vec<String> {
    wrap(text, LINE - 6)
}

/// A statement, continued on indented lines if it is long.
pub fn statement(text: &str) -> String {
    wrap(text, LINE - 6).join("\n      ")
}

/// A statement in as few lines as fit. It breaks where the fewest brackets are open, before an operator or after a comma.
pub fn broken(text: &str, indent: usize) -> Vec<String> {
    let (mut lines, mut start, mut depth) = (Vec::new(), 0, 0);
    let mut places: Vec<(usize, usize)> = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        let room = LINE - indent - if lines.is_empty() { 0 } else { CONTINUATION.len() };
        if at - start >= room {
            let is_late = |place: usize| place - start > room / 4;
            if let Some(&(place, _)) =
                places.iter().max_by_key(|&&(place, depth)| (is_late(place), std::cmp::Reverse(depth), place))
            {
                lines.push(&text[start..place]);
                start = place + 1;
                places.retain(|later| later.0 > place);
            }
        }
        match byte {
            b'(' | b'[' => depth += 2,
            b')' | b']' => depth -= 2,
            b'{' => depth += 6,
            b'}' => depth -= 6,
            b' ' if let Some(binding) = binding(&text[..at], &text[at + 1..]) => places.push((at, depth + binding)),
            _ => {}
        }
    }
    lines.push(&text[start..]);
    lines
        .iter()
        .enumerate()
        .map(|(index, line)| format!("{}{line}", if index == 0 { "" } else { CONTINUATION }))
        .collect()
}

/// How tightly the text on both sides of a space belongs together, if a line may end there.
fn binding(before: &str, after: &str) -> Option<usize> {
    match after.split(' ').next().unwrap_or_default() {
        "?" | ":" | "when" | "else" | "port" => Some(0),
        "&" | "|" | "^" | "+" | "-" | "<" | ">=" | "and" | "or" | "xor" => Some(1),
        _ => before.ends_with(',').then_some(1),
    }
}

/// A comment goes behind a statement of one line if there is room, and else above it.
pub fn with_remark(mut lines: Vec<String>, indent: usize, remark: Option<String>) -> Vec<String> {
    match (remark, lines.as_mut_slice()) {
        (Some(remark), [only]) if indent + only.len() + remark.len() + 2 <= LINE => *only += &format!("  {remark}"),
        (Some(remark), _) => lines.insert(0, remark),
        (None, _) => {}
    }
    lines
}

fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while rest.len() > width {
        let fits = &rest[..rest.floor_char_boundary(width)];
        let Some(space) = fits.rfind(' ').or_else(|| rest.find(' ')) else { break };
        lines.push(rest[..space].to_owned());
        rest = &rest[space + 1..];
    }
    lines.extend((!rest.is_empty()).then(|| rest.to_owned()));
    lines
}

/// Joins each row's cells, padded so that the columns line up.
pub fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).filter(|cell| cell.1 > 0).map(|(cell, width)| format!("{cell:width$}"));
        cells.collect::<Vec<_>>().join(" ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

pub fn chain(mut operands: Vec<String>, operator: &str) -> String {
    while operands.len() > LONGEST_CHAIN {
        operands = operands.chunks(LONGEST_CHAIN).map(|group| format!("({})", group.join(operator))).collect();
    }
    operands.join(operator)
}

/// `separator` after every item but the last.
pub fn separator(index: usize, count: usize, separator: &str) -> &str {
    if index + 1 < count { separator } else { "" }
}
