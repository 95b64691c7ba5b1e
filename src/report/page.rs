//! One result as text, as tables and as JSON.

use serde::Serialize;
use serde_json::{Value, json};

pub struct Page {
    pub text: String,
    /// The same as the text below its first line, for the HTML report. Results that it never shows have none.
    pub blocks: Vec<Block>,
    pub json: Value,
}

#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Block {
    Heading {
        text: String,
    },
    Sentence {
        text: String,
    },
    Bullets {
        items: Vec<String>,
    },
    /// The head is left out of the text. `align` is as for [`columns`].
    Table {
        head: Vec<String>,
        rows: Vec<Vec<String>>,
        align: &'static str,
        is_nested: bool,
    },
}

impl Block {
    pub fn heading(text: &str) -> Self {
        Self::Heading { text: text.into() }
    }

    pub fn sentence(text: impl Into<String>) -> Self {
        Self::Sentence { text: text.into() }
    }

    pub fn table(head: Vec<String>, rows: Vec<Vec<String>>, align: &'static str) -> Self {
        Self::Table { head, rows, align, is_nested: false }
    }

    /// A table that belongs to the sentence above it.
    pub fn details(head: Vec<String>, rows: Vec<Vec<String>>, align: &'static str) -> Self {
        Self::Table { head, rows, align, is_nested: true }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Heading { text } => format!("{text}\n"),
            Self::Sentence { text } => format!("  {text}\n"),
            Self::Bullets { items } => items.iter().map(|item| format!("  - {item}\n")).collect(),
            Self::Table { rows, align, is_nested, .. } => columns(rows, if *is_nested { "    " } else { "  " }, align),
        }
    }
}

impl Page {
    pub fn new(text: String, json: Value) -> Self {
        Self { text, blocks: Vec::new(), json }
    }

    /// A page without a title goes on from another.
    pub fn of(title: &str, blocks: Vec<Block>, json: Value) -> Self {
        let start = if title.is_empty() { String::new() } else { format!("{title}\n") };
        Self { text: start + &blocks.iter().map(Block::text).collect::<String>(), blocks, json }
    }

    pub fn title(&self) -> &str {
        self.text.lines().next().unwrap_or_default()
    }

    pub fn and(self, more: Self) -> Self {
        Self {
            text: self.text + &more.text,
            blocks: [self.blocks, more.blocks].concat(),
            json: merged(self.json, more.json),
        }
    }
}

/// Of many channels, only the first and the last are listed.
pub fn is_listed(channel: usize, channels: usize) -> bool {
    const MOST_LISTED: usize = 9;
    channels <= MOST_LISTED || channel == 0 || channel + 1 == channels
}

/// A JSON object that starts with `name` and goes on with the fields of `rest`.
pub fn named(name: &str, rest: impl Serialize) -> Value {
    merged(json!({"name": name}), rest)
}

pub fn merged(mut object: Value, rest: impl Serialize) -> Value {
    if let (Some(object), Value::Object(rest)) = (object.as_object_mut(), json!(rest)) {
        object.extend(rest);
    }
    object
}

/// Lines of aligned cells. `align` has a `<` or `>` for each column; further columns go left.
pub fn columns(rows: &[Vec<String>], indent: &str, align: &str) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| match align.as_bytes().get(column) {
                Some(b'>') => format!("{cell:>width$}"),
                _ => format!("{cell:width$}"),
            });
        format!("{indent}{}\n", cells.collect::<Vec<String>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// A row of cells of any printable kinds.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
