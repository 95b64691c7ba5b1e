//! The Berkeley Logic Interchange Format, as its specification has it and as ABC and Yosys write it.
//!
//! A network of external don't cares (`.exdc`) is passed over, so the logic has to be right for every input.

mod model;
mod wide_cells;

use std::path::Path;

use serde_json::json;

use self::model::Model;
use super::Library;
use crate::error::{Result, refuse, shown};
use crate::files::read_text;

/// Of a netlist in any format.
pub const LARGEST_FILE_MIB: u64 = 256;

const MOST_FILES: usize = 2000;

#[derive(Default)]
struct Reader {
    library: Library,
    /// The model between `.model` and `.end`.
    open: Option<Model>,
    in_dont_cares: bool,
    /// The files that `.search` names.
    searched: Vec<String>,
    /// Whether the file's writer is known to close every model with `.end`.
    writes_end: bool,
}

pub fn read_file(path: &Path) -> Result<Library> {
    let mut reader = Reader::default();
    let (mut files, mut done) = (vec![path.to_owned()], 0);
    while let Some(file) = files.get(done).cloned() {
        let read = reader.read(&read_text(&file, LARGEST_FILE_MIB)?);
        read.map_err(|error| if done == 0 { error } else { error.within(file.display()) })?;
        for name in reader.searched.drain(..) {
            let beside = file.with_file_name(&name);
            let found = if beside.exists() { beside } else { name.into() };
            if !files.iter().any(|known| known.canonicalize().ok() == found.canonicalize().ok()) {
                files.push(found);
            }
        }
        if files.len() > MOST_FILES {
            refuse!(".search names more than the limit of {MOST_FILES} files");
        }
        done += 1;
    }
    wide_cells::with_whole_pins(reader.library)
}

#[cfg(test)]
pub fn read(text: &str) -> Result<Library> {
    let mut reader = Reader::default();
    reader.read(text)?;
    wide_cells::with_whole_pins(reader.library)
}

impl Reader {
    fn read(&mut self, text: &str) -> Result<()> {
        let heading = text.lines().next().filter(|line| line.starts_with('#')).unwrap_or_default();
        self.writes_end = ["Yosys", "ABC", "votersmith"].iter().any(|writer| heading.contains(writer));
        let mut words: Vec<&str> = Vec::new();
        for (index, line) in text.lines().enumerate() {
            let line = line.split('#').next().unwrap_or_default().trim_end();
            words.extend(line.trim_end_matches('\\').split_whitespace());
            if !line.ends_with('\\') && !words.is_empty() {
                let statement = std::mem::take(&mut words);
                self.statement(&statement).map_err(|error| error.within(format!("line {}", index + 1)))?;
            }
        }
        let is_whole = |model: &Model| !self.writes_end && text.ends_with('\n') && model.looks_whole();
        if !words.is_empty() || !self.open.as_ref().is_none_or(is_whole) {
            refuse!("the file ends before `.end`, and looks cut short. If it is whole, add `.end` as its last line");
        }
        self.close()
    }

    fn statement(&mut self, words: &[&str]) -> Result<()> {
        match (words, &mut self.open) {
            ([".model", name @ ..], _) => {
                self.close()?;
                self.open = Some(Model::new(name.join(" ")));
            }
            ([".search", name], _) => self.searched.push((*name).into()),
            ([".end"], Some(_)) => {
                self.writes_end = true;
                self.close()?;
            }
            ([".exdc"], Some(_)) => self.in_dont_cares = true,
            (_, Some(_)) if self.in_dont_cares => {}
            (_, Some(model)) => model.statement(words)?,
            // The first model needs no heading.
            ([".inputs" | ".outputs" | ".clock" | ".names" | ".latch", ..], None)
                if self.library.modules.is_empty() =>
            {
                self.open.insert(Model::new("top".into())).statement(words)?;
            }
            _ => refuse!("`{}` stands outside a .model", shown(words[0])),
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.in_dont_cares = false;
        let Some(model) = self.open.take() else { return Ok(()) };
        let (name, mut module) = (model.name.clone(), model.finished()?);
        // The first model is the top.
        module.attributes.extend(self.library.modules.is_empty().then(|| ("top".into(), json!(1))));
        if self.library.modules.insert(name.clone(), module).is_some() {
            refuse!("the model `{}` is defined twice", shown(&name));
        }
        Ok(())
    }
}
