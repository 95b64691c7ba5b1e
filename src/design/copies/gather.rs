//! Reads a design's files and all that they include, since a sandboxed Yosys sees no other folder.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::copy::{SourceCopy, span, with_edits};
use super::matching_case::with_choices_spelled_out;
use super::translate_off::without_simulation_text;
use crate::design::Sources;
use crate::design::header::{Hdl, is_identifier, tokens};
use crate::error::{Result, refuse, shown};
use crate::files::read_text;

pub(super) const LARGEST_FILE_MIB: u64 = 64;
const MOST_FILES: usize = 2000;

#[derive(Default)]
pub struct Gathered {
    pub copies: Vec<SourceCopy>,
    /// The places of the copies to compile. The others are included by these.
    pub listed: Vec<usize>,
    known: FxHashMap<PathBuf, usize>,
}

impl Gathered {
    pub fn new(sources: &Sources) -> Result<Self> {
        let languages = sources.files.iter().map(|path| language_of(path)).collect::<Result<Vec<_>>>()?;
        if !languages.contains(&Hdl::Verilog) && sources.includes.len() + sources.defines.len() > 0 {
            refuse!("--include and --define cannot be combined with VHDL files: they belong to Verilog");
        }
        if let Some(folder) = sources.includes.iter().find(|folder| !folder.is_dir()) {
            refuse!("--include {} is not a folder", folder.display());
        }
        let mut gathered = Self::default();
        if !sources.defines.is_empty() {
            let lines = sources.defines.iter().map(|text| define(text)).collect::<Result<String>>()?;
            let place = gathered.add(Path::new("--define"), Hdl::Verilog, lines);
            gathered.listed.push(place);
        }
        for (path, language) in sources.files.iter().zip(languages) {
            let place = gathered.copy(path, language, &sources.includes)?;
            gathered.listed.push(place);
        }
        Ok(gathered)
    }

    /// Adds the library files that hold a module which the design uses and lacks, until there are no more.
    pub fn search_libraries(&mut self, sources: &Sources) -> Result<()> {
        let modules = |text: &str| Hdl::Verilog.interfaces(text).into_iter().map(|module| module.name);
        let mut offers = Vec::new();
        for path in &sources.libraries {
            offers.extend(modules(&read_text(path, LARGEST_FILE_MIB)?).map(|name| (name, path)));
        }
        let (mut defined, mut searched) = (FxHashSet::default(), 0);
        while !offers.is_empty() && searched < self.copies.len() {
            let new = &self.copies[std::mem::replace(&mut searched, self.copies.len())..];
            defined.extend(new.iter().flat_map(|copy| modules(&copy.text)));
            let users: Vec<_> = new.iter().map(|copy| (copy.language, copy.tokens())).collect();
            let is_used = |name: &str| users.iter().any(|(language, tokens)| language.instantiates(tokens, name));
            let wanted: Vec<_> =
                offers.iter().filter(|(name, _)| is_used(name) && defined.insert(name.clone())).collect();
            for (_, path) in wanted {
                let place = self.copy(path, Hdl::Verilog, &sources.includes)?;
                self.listed.push(place);
            }
        }
        Ok(())
    }

    pub fn add(&mut self, origin: &Path, language: Hdl, text: String) -> usize {
        let given = origin.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let ending = match language {
            Hdl::Vhdl => "vhd",
            Hdl::Verilog if given.starts_with("sv") => "sv",
            Hdl::Verilog => "v",
        };
        let name = format!("source{}_.{ending}", self.copies.len());
        self.copies.push(SourceCopy { name, language, library: "work".into(), text, origin: origin.into() });
        self.copies.len() - 1
    }

    fn copy(&mut self, path: &Path, language: Hdl, includes: &[PathBuf]) -> Result<usize> {
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        if let Some(&place) = self.known.get(&real) {
            return Ok(place);
        }
        if self.copies.len() == MOST_FILES {
            refuse!("the design has more than the limit of {MOST_FILES} files");
        }
        let place = self.add(path, language, String::new());
        self.known.insert(real, place);
        let text: String = read_text(path, LARGEST_FILE_MIB)?.chars().map(|letter| plain(letter, language)).collect();
        let text = without_simulation_text(language, &text);
        let text = if language == Hdl::Vhdl { with_choices_spelled_out(&text) } else { text };
        let mut edits = Vec::new();
        for pair in tokens(language, &text).windows(2).filter(|pair| pair[0].text == "`include") {
            let wanted = pair[1].text.trim_matches('"').replace('\\', "/");
            let folders = path.parent().into_iter().chain(includes.iter().map(PathBuf::as_path)).chain([Path::new("")]);
            if let Some(found) = folders.map(|folder| folder.join(&wanted)).find(|candidate| candidate.is_file()) {
                let included = self.copy(&found, language, includes)?;
                edits.push((span(&pair[1]), format!("\"{}\"", self.copies[included].name)));
            }
        }
        self.copies[place].text = with_edits(&text, edits) + "\n";
        Ok(place)
    }
}

/// GHDL reads Latin-1, in which some bytes of UTF-8 are control characters.
fn plain(letter: char, language: Hdl) -> char {
    match letter {
        _ if letter.is_ascii() => letter,
        _ if letter.is_whitespace() => ' ',
        _ if language == Hdl::Vhdl => '?',
        _ => letter,
    }
}

fn language_of(path: &Path) -> Result<Hdl> {
    match Hdl::of(path) {
        Some(language) => Ok(language),
        None if path.extension().is_some_and(|ending| ending == "f") => {
            refuse!("{} looks like a file list; give it with -f", path.display())
        }
        None => refuse!(
            "{}: the name must end in .v, .sv, .vhd or .vhdl; to be checked, also in .aig, .aag, .blif or .json",
            path.display()
        ),
    }
}

fn define(text: &str) -> Result<String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    if !is_identifier(name) || value.contains(char::is_control) || value.ends_with('\\') {
        refuse!("--define `{}`: write NAME or NAME=VALUE, on one line", shown(text));
    }
    Ok(format!("`define {name} {value}\n"))
}
