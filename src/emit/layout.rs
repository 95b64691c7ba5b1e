//! Columns, line breaks and comments, the same for both languages.

use serde::Serialize;

use super::{GENERATED_MARK, Header};

const LINE: usize = 100;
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
