//! One file's plain copy.

use std::ops::Range;
use std::path::PathBuf;

use crate::design::header::{Hdl, Token, tokens};

#[derive(Debug, Clone, PartialEq)]
pub struct SourceCopy {
    /// Its file name in the workspace.
    pub name: String,
    pub language: Hdl,
    /// The VHDL library to compile it into. All the files of a design share one.
    pub library: String,
    /// Every line has the number that it has in the user's file.
    pub text: String,
    pub origin: PathBuf,
}

impl SourceCopy {
    pub fn tokens(&self) -> Vec<Token<'_>> {
        tokens(self.language, &self.text)
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.text[..offset].matches('\n').count() + 1
    }

    /// A place in the text as `file:line`, in the user's terms.
    pub fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.origin.display(), self.line_at(offset))
    }
}

/// A range of a text, and what takes its place.
pub type Edit = (Range<usize>, String);

pub fn span(token: &Token) -> Range<usize> {
    token.start..token.start + token.text.len()
}

/// The ranges must not overlap.
pub fn with_edits(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut edited, mut done) = (String::new(), 0);
    for (range, replacement) in edits {
        edited += &text[done..range.start];
        edited += &replacement;
        done = range.end;
    }
    edited + &text[done..]
}

/// Takes out a range, and keeps the lines and columns of what follows.
pub fn blanked(text: &str, range: Range<usize>) -> Edit {
    let spaces = text[range.clone()].chars().map(|letter| if letter == '\n' { letter } else { ' ' }).collect();
    (range, spaces)
}
