//! The files of a build, and which of them differ from what is on the disk.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::on_disk::{generated_text, text_on_disk};
use crate::check::Verdict;
use crate::design::header::Hdl;
use crate::error::{Result, refuse};
use crate::harden::{Entry, Hardened};
use crate::spec::Options;
use crate::voter_circuit::{Circuit, GeneratedFile, index_files, without_mark};

const LANGUAGES: [(Hdl, &str); 2] = [(Hdl::Verilog, "v"), (Hdl::Vhdl, "vhd")];

pub struct Build<'a> {
    folder: &'a Path,
    /// The files are only compared, and will not be written.
    is_check: bool,
    /// For each language, the voters that the folder will hold.
    names: [BTreeSet<String>; 2],
    taken: BTreeSet<PathBuf>,
    outdated: Vec<GeneratedFile>,
}

/// The paths of one voter's or design's files, and of those that are missing or differ.
pub struct Paths {
    pub all: Vec<String>,
    pub stale: Vec<String>,
}

impl<'a> Build<'a> {
    pub fn new(folder: &'a Path, is_check: bool) -> Self {
        let names = LANGUAGES.map(|(_, ending)| voters_on_disk(folder, ending));
        Self { folder, is_check, names, taken: BTreeSet::new(), outdated: Vec::new() }
    }

    /// A voter that failed its check gets no files.
    pub fn add_voter(
        &mut self,
        circuit: &Circuit,
        verdict: Verdict,
        languages: &[Hdl],
        assertions: bool,
    ) -> Result<Paths> {
        let mut files = Vec::new();
        if verdict != Verdict::Fail {
            files = circuit.files(verdict == Verdict::Inconclusive)?;
            // The Yosys script reads the Verilog.
            files.retain(|file| languages.contains(&Hdl::of(&file.path).unwrap_or(Hdl::Verilog)));
            files.extend(assertions.then(|| circuit.assertions_file()).transpose()?);
            for (names, (language, _)) in self.names.iter_mut().zip(LANGUAGES) {
                names.extend(languages.contains(&language).then(|| circuit.spec.name.clone()));
            }
        }
        self.taken.extend(files.iter().map(|file| self.folder.join(&file.path)));
        self.add(files)
    }

    pub fn add_design(&mut self, entry: &Entry, hardened: &Hardened) -> Result<Paths> {
        let out = entry.out.clone().unwrap_or_else(|| format!("generated/{}.v", hardened.facts.name).into());
        let mut files = Vec::new();
        for (path, text) in hardened.files(&out)? {
            let full = self.folder.join(&path);
            let is_source = |file: &PathBuf| full.exists() && file.canonicalize().ok() == full.canonicalize().ok();
            if entry.sources.files.iter().any(is_source) || !self.taken.insert(full.clone()) {
                refuse!(
                    "{}: {} is another file of this build too; give the design another `name` or `out`",
                    entry.place,
                    full.display()
                );
            }
            files.push(GeneratedFile { path, text: text.into() });
        }
        self.add(files)
    }

    /// The files to write, with their full paths. All of them are by now known to be free to write.
    pub fn outdated(mut self) -> Result<Vec<(PathBuf, String)>> {
        if self.names.iter().any(|names| !names.is_empty()) {
            self.add(index_files(&self.names)?)?;
        }
        Ok(self.outdated.into_iter().map(|file| (self.folder.join(file.path), file.text)).collect())
    }

    fn add(&mut self, files: Vec<GeneratedFile>) -> Result<Paths> {
        let mut paths = Paths { all: Vec::new(), stale: Vec::new() };
        for file in files {
            let (path, read) =
                (self.folder.join(&file.path), if self.is_check { text_on_disk } else { generated_text });
            let is_current = match read(&path)? {
                Some(text) if self.is_check => without_mark(&text) == without_mark(&file.text),
                text => text.as_ref() == Some(&file.text),
            };
            paths.all.push(path.display().to_string());
            if !is_current {
                paths.stale.push(path.display().to_string());
                self.outdated.push(file);
            }
        }
        Ok(paths)
    }
}

/// Those that earlier builds left here, so that the folder's core file goes on listing them.
fn voters_on_disk(folder: &Path, ending: &str) -> BTreeSet<String> {
    let entries = std::fs::read_dir(folder.join("generated")).into_iter().flatten().flatten();
    let names =
        entries.filter_map(|entry| entry.file_name().to_str()?.strip_suffix(&format!(".{ending}")).map(str::to_owned));
    let is_ours = |name: &String| {
        let is_valid = Options { name: Some(name.clone()), ..Options::default() }.validate().is_ok();
        is_valid && matches!(generated_text(&folder.join(format!("testbenches/{name}_tb.{ending}"))), Ok(Some(_)))
    };
    names.filter(is_ours).collect()
}
