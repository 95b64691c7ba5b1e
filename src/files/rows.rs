//! Tables as spreadsheets save them, read one line at a time. A cell cannot span lines.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::open_text;
use crate::error::{Error, Result};

/// Room for the widest voter's row in binary.
const LONGEST_LINE_MIB: usize = 32;
const DELIMITERS: [u8; 4] = *b"|\t;,";

pub struct Rows {
    text: Box<dyn BufRead>,
    path: PathBuf,
    line_number: u64,
    line: Vec<u8>,
    splitter: csv_core::Reader,
    /// The unquoted cells, back to back, and where each ends.
    cells: Vec<u8>,
    ends: Vec<usize>,
}

impl Rows {
    pub fn open(path: &Path) -> Result<Self> {
        let (text, splitter) = (Box::new(open_text(path)?), csv_core::Reader::new());
        Ok(Self {
            text,
            path: path.into(),
            line_number: 0,
            line: Vec::new(),
            splitter,
            cells: Vec::new(),
            ends: Vec::new(),
        })
    }

    /// Moves to the next row that is neither empty nor a `#` comment; false at the end.
    pub fn advance(&mut self) -> Result<bool> {
        while self.read_line()? {
            self.split();
            if !self.is_comment() && (0..self.cell_count()).any(|index| !self.cell(index).is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A spreadsheet's `#N/A`, `#DIV/0!` or `####` in the first cell is a bad value, and no comment.
    fn is_comment(&self) -> bool {
        let is_error = |word: &str| {
            word.starts_with(|first: char| first == '#' || first.is_uppercase())
                && !word.contains(char::is_lowercase)
                && !word.contains(' ')
        };
        self.line.starts_with(b"#")
            && !self.cell(0).strip_prefix('#').is_some_and(|word| {
                is_error(word) && (self.cell_count() > 1 || word == "N/A" || word.ends_with(['!', '?']))
            })
    }

    /// Splits this row, and all later ones, at the delimiter whose cells `score` highest here.
    pub fn split_best(&mut self, score: impl Fn(&[String]) -> usize) -> Vec<String> {
        let mut split_at = |delimiter: u8| {
            self.splitter = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
            self.split();
            (0..self.cell_count()).map(|index| self.cell(index).to_owned()).collect::<Vec<String>>()
        };
        let best = DELIMITERS.into_iter().max_by_key(|&delimiter| {
            let cells = split_at(delimiter);
            (score(&cells), cells.len())
        });
        split_at(best.unwrap_or(b','))
    }

    pub fn cell_count(&self) -> usize {
        self.ends.len()
    }

    /// A cell without its padding, stray marks, and any quotes that the padding hid. Empty past the last.
    pub fn cell(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let is_padding = |character: char| character.is_whitespace() || "\"\u{feff}\u{200b}\u{1a}".contains(character);
        std::str::from_utf8(&self.cells[start..end]).unwrap_or("\u{fffd}").trim_matches(is_padding)
    }

    /// An error placed at the current row.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(format!("{}:{}: {message}", self.path.display(), self.line_number.max(1)))
    }

    fn split(&mut self) {
        self.cells.resize(self.line.len(), 0);
        self.ends.resize(self.line.len() + 1, 0);
        self.splitter.reset();
        let (_, _, written, ended) = self.splitter.read_record(&self.line, &mut self.cells, &mut self.ends);
        // Empty input tells the splitter that the row is over.
        let (_, _, _, last) = self.splitter.read_record(&[], &mut self.cells[written..], &mut self.ends[ended..]);
        self.ends.truncate(ended + last);
    }

    /// A line ends in LF, CR LF or a lone CR.
    fn read_line(&mut self) -> Result<bool> {
        let failed = |cause| Error::io("read", &self.path, cause);
        self.line.clear();
        loop {
            let buffer = self.text.fill_buf().map_err(failed)?;
            let length = buffer.iter().position(|byte| matches!(byte, b'\r' | b'\n')).unwrap_or(buffer.len());
            let (ending, at_end) = (buffer.get(length).copied(), buffer.is_empty());
            self.line.extend(&buffer[..length]);
            self.text.consume(length + usize::from(ending.is_some()));
            if ending == Some(b'\r') && self.text.fill_buf().map_err(failed)?.starts_with(b"\n") {
                self.text.consume(1);
            }
            if at_end && self.line.is_empty() {
                return Ok(false);
            }
            let too_long = self.line.len() > LONGEST_LINE_MIB << 20;
            self.line_number += u64::from(too_long || at_end || ending.is_some());
            if too_long {
                return Err(self.error(format!("the line is longer than the limit of {LONGEST_LINE_MIB} MiB")));
            }
            if at_end || ending.is_some() {
                return Ok(true);
            }
        }
    }
}
