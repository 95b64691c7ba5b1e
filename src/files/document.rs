//! TOML files whose every complaint carries a file, line and column.

use std::path::Path;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::read_text;
use crate::error::{Error, Result, suggestion};

const LIMIT_MIB: u64 = 1;

pub struct Document {
    name: String,
    text: String,
}

pub struct Table<'a> {
    document: &'a Document,
    offset: usize,
    entries: DeTable<'a>,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::new(path.display().to_string(), read_text(path, LIMIT_MIB)?))
    }

    pub fn new(name: String, text: String) -> Self {
        Self { name, text }
    }

    pub fn root(&self) -> Result<Table<'_>> {
        let entries = DeTable::parse(&self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = self.text.split('\n').nth(self.position(offset).0 - 1).unwrap_or_default();
            let advice = match line.chars().find(|character| !character.is_ascii()) {
                Some(odd) => {
                    format!(" (the line holds `{}`, which TOML does not take for ASCII)", odd.escape_unicode())
                }
                None => String::new(),
            };
            self.error_at(offset, format!("{}{advice}", error.message()))
        })?;
        Ok(Table { document: self, offset: 0, entries: entries.into_inner() })
    }

    fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }

    fn error_at(&self, offset: usize, message: impl std::fmt::Display) -> Error {
        let (line, column) = self.position(offset);
        Error::new(format!("{}:{line}:{column}: {message}", self.name))
    }
}

impl<'a> Table<'a> {
    /// An error placed at `key`, or at the table when the key is absent.
    pub fn error(&self, key: &str, message: impl std::fmt::Display) -> Error {
        let offset = self.entries.get_key_value(key).map_or(self.offset, |(key, _)| key.span().start);
        self.document.error_at(offset, message)
    }

    /// As `file:line:column`.
    pub fn place(&self) -> String {
        let (line, column) = self.document.position(self.offset);
        format!("{}:{line}:{column}", self.document.name)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    pub fn allow_only(&self, known: &[&str]) -> Result<()> {
        match self.entries.keys().map(|key| key.get_ref().as_ref()).find(|key| !known.contains(key)) {
            Some(key) => {
                let advice = suggestion(key, known.iter().copied());
                Err(self.error(key, format!("unknown key `{}`; {advice}", key.escape_debug())))
            }
            None => Ok(()),
        }
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let read = |value: &Spanned<DeValue>| T::deserialize(ValueDeserializer::from(value.clone()));
        let value = self.entries.get(key).map(read).transpose();
        value.map_err(|error| self.error(key, format!("`{key}`: {}", in_plain_words(&error))))
    }

    /// The whole table as one value.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let table = Spanned::new(self.offset..self.offset, DeValue::Table(self.entries.clone()));
        T::deserialize(ValueDeserializer::from(table)).map_err(|error| {
            let offset = error.span().map_or(self.offset, |span| span.start);
            match self.entries.iter().find(|(_, value)| value.span().contains(&offset)) {
                Some((key, _)) => self.document.error_at(offset, format!("`{key}`: {}", in_plain_words(&error))),
                None => self.document.error_at(offset, in_plain_words(&error)),
            }
        })
    }

    /// The tables under `key`, whether written `[key]` or `[[key]]`.
    pub fn tables(&self, key: &str) -> Result<Vec<Table<'a>>> {
        let values: Vec<&Spanned<DeValue>> = match self.entries.get(key) {
            None => Vec::new(),
            Some(value) => value.get_ref().as_array().map_or(vec![value], |array| array.iter().collect()),
        };
        let table = |value: &Spanned<DeValue<'a>>| match value.get_ref() {
            DeValue::Table(entries) => {
                Ok(Table { document: self.document, offset: value.span().start, entries: entries.clone() })
            }
            _ => Err(self.error(key, format!("`{key}` must be a table; start it with the line [[{key}]]"))),
        };
        values.into_iter().map(table).collect()
    }

    /// Files carry an optional `version`, so that a later format is refused and not misread.
    pub fn require_version(&self, newest: i64) -> Result<()> {
        match self.get::<i64>("version")? {
            Some(version) if !(1..=newest).contains(&version) => Err(self.error(
                "version",
                format!("format version {version} is not known; this votersmith reads up to version {newest}"),
            )),
            _ => Ok(()),
        }
    }
}

fn in_plain_words(error: &toml::de::Error) -> String {
    error.message().replace("expected i64", "expected a whole number").replace("expected f64", "expected a number")
}
