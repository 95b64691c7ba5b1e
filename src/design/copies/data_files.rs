//! The files from which `$readmemh` and `$readmemb` fill a memory.
//!
//! A name often reaches the call through parameters, so every string of the design that names a file counts.

use std::path::{Component, Path, PathBuf};

use indexmap::IndexMap;

use super::copy::{SourceCopy, span, with_edits};
use super::gather::LARGEST_FILE_MIB;
use crate::design::Sources;
use crate::design::header::Hdl;
use crate::error::Result;
use crate::files::read_text;

/// The workspace has files of its own with these endings.
const RESERVED_ENDINGS: [&str; 7] = ["v", "sv", "vhd", "json", "il", "ys", "log"];

/// Each file's name in the workspace, and its text. A name stays as it is where it can, since it may be the value of a parameter.
pub fn data_files(copies: &mut [SourceCopy], sources: &Sources) -> Result<IndexMap<String, String>> {
    let mut files = IndexMap::new();
    if !copies.iter().any(|copy| copy.language == Hdl::Verilog && copy.text.contains("$readmem")) {
        return Ok(files);
    }
    let beside_sources = copies.iter().filter_map(|copy| copy.origin.parent().map(Path::to_owned));
    let folders: Vec<PathBuf> =
        [PathBuf::new()].into_iter().chain(beside_sources).chain(sources.includes.clone()).collect();
    let text_of = |name: &str| {
        let found = folders.iter().map(|folder| folder.join(name)).find(|path| path.is_file());
        found.map(|path| read_text(&path, LARGEST_FILE_MIB)).transpose()
    };
    for (_, value) in sources.parameters.iter().filter_map(|assignment| assignment.split_once('=')) {
        let name = value.trim_matches('"');
        files.extend(if can_stay(name) { text_of(name)?.map(|text| (name.to_owned(), text)) } else { None });
    }
    for copy in copies.iter_mut().filter(|copy| copy.language == Hdl::Verilog) {
        let mut edits = Vec::new();
        for pair in copy.tokens().windows(2).filter(|pair| pair[0].text != "`include") {
            let Some(name) = pair[1].text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else { continue };
            let Some(text) = text_of(name)? else { continue };
            let own = if can_stay(name) { name.to_owned() } else { format!("data{}_.mem", files.len()) };
            edits.extend((own != name).then(|| (span(&pair[1]), format!("\"{own}\""))));
            files.insert(own, text);
        }
        copy.text = with_edits(&copy.text, edits);
    }
    Ok(files)
}

fn can_stay(name: &str) -> bool {
    let path = Path::new(name);
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        && path.extension().is_some_and(|ending| !RESERVED_ENDINGS.iter().any(|reserved| ending == *reserved))
}
