//! File lists, as simulators take them with `-f`.
//!
//! Options that only steer a simulator are passed over. Any other that we do not know is refused, as it may change the design.

use std::path::{Path, PathBuf};

use regex_lite::{Captures, Regex};

use super::Sources;
use crate::error::{Error, Result, refuse, shown};
use crate::files::read_text;

const LARGEST_LIST_MIB: u64 = 4;
const MOST_LISTS: usize = 1000;
const PASSED_OVER: &str = "-sv -sverilog --sv -v2k +v2k -full64 -64 -64bit -q -quiet -nologo -lint --lint-only -2008 -93 \
    --timing --no-timing --trace --assert --cc --binary +notimingchecks +nospecify +librescan";
const PASSED_OVER_BY_START: &str =
    "-W -g2 -debug -timescale= --timescale= --std= +timescale+ +acc +lint +warn +systemverilogext+";
const PASSED_OVER_WITH_VALUE: &str = "-timescale --timescale -work -l -o -L --default-language --Mdir";

impl Sources {
    /// Adds what a list names. A top or a parameter that is already chosen stays.
    pub fn add_list(&mut self, path: &Path) -> Result<()> {
        let (before, given_parameters) = (self.files.len(), self.parameters.len());
        let mut reader = Reader {
            sources: self,
            given_parameters,
            open: Vec::new(),
            count: 0,
            folders: Vec::new(),
            endings: Vec::new(),
        };
        reader.read(path, false)?;
        reader.list_library_folders()?;
        if self.files.len() == before
            && self.includes.is_empty()
            && self.defines.is_empty()
            && self.libraries.is_empty()
        {
            refuse!("the file list {} names no files", path.display());
        }
        Ok(())
    }
}

struct Reader<'a> {
    sources: &'a mut Sources,
    /// The lists that are being read, outermost first.
    open: Vec<PathBuf>,
    count: usize,
    /// How many parameters were set before this list. It does not change them.
    given_parameters: usize,
    /// From `-y` and `+libext+`.
    folders: Vec<PathBuf>,
    endings: Vec<String>,
}

/// Where a list's relative paths start: at the current folder for `-f`, at the list's for `-F`, and else at the other.
struct Bases<'a>([&'a Path; 2]);

impl Bases<'_> {
    fn find(&self, name: &str) -> Option<PathBuf> {
        let spellings = [name.to_owned(), name.replace('\\', "/")];
        spellings.iter().flat_map(|name| self.0.map(|base| base.join(name))).find(|path| path.exists())
    }

    fn existing(&self, name: &str) -> Result<PathBuf> {
        let missing = || format!("there is no `{}`, in the current folder or beside the list", name.escape_debug());
        self.find(name).ok_or_else(|| Error::new(missing()))
    }
}

impl Reader<'_> {
    fn read(&mut self, path: &Path, is_relative_to_list: bool) -> Result<()> {
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        self.count += 1;
        if self.open.contains(&real) {
            refuse!("the file list {} includes itself", path.display());
        } else if self.count > MOST_LISTS {
            refuse!("there are more than the limit of {MOST_LISTS} file lists");
        }
        self.open.push(real);
        let (here, beside) = (Path::new(""), path.parent().unwrap_or(Path::new("")));
        let bases = Bases(if is_relative_to_list { [beside, here] } else { [here, beside] });
        let mut words = words(&read_text(path, LARGEST_LIST_MIB)?).into_iter();
        while let Some((line, word)) = words.next() {
            let value = || match words.next() {
                Some((_, value)) => expanded(&value),
                None => refuse!("`{}` needs a value after it", shown(&word)),
            };
            let taken = expanded(&word).and_then(|word| self.take(&word, value, &bases));
            taken.map_err(|error| error.within(format!("{}:{line}", path.display())))?;
        }
        self.open.pop();
        Ok(())
    }

    fn take(&mut self, word: &str, mut value: impl FnMut() -> Result<String>, bases: &Bases) -> Result<()> {
        let is_among = |options: &str| options.split_whitespace().any(|option| option == word);
        let items = |option: &str| word[option.len()..].split('+').filter(|item| !item.is_empty()).map(String::from);
        let sources = &mut *self.sources;
        match word {
            "" => {}
            "-f" | "-F" | "-c" | "-file" => self.read(&bases.existing(&value()?)?, word == "-F")?,
            "-v" => sources.libraries.push(bases.existing(&value()?)?),
            "-y" => {
                let folder = bases.existing(&value()?)?;
                sources.includes.push(folder.clone());
                self.folders.push(folder);
            }
            "-top" | "--top" | "--top-module" | "-s" => _ = sources.top.get_or_insert(value()?),
            // Simulators put up with a folder that is not there.
            "-I" | "-incdir" => sources.includes.extend(bases.find(&value()?)),
            "-D" | "-define" => sources.defines.push(value()?),
            _ if word.starts_with("+incdir+") => {
                sources.includes.extend(items("+incdir+").filter_map(|item| bases.find(&item)))
            }
            _ if word.starts_with("+define+") => sources.defines.extend(items("+define+")),
            _ if word.starts_with("+libext+") => self.endings.extend(items("+libext+")),
            _ if word.starts_with("-I") => sources.includes.extend(bases.find(&word[2..])),
            _ if word.starts_with("-D") => sources.defines.push(word[2..].into()),
            _ if word.starts_with("-G") => {
                let is_given = |given: &String| given.split('=').next() == word[2..].split('=').next();
                if !sources.parameters[..self.given_parameters].iter().any(is_given) {
                    sources.parameters.push(word[2..].into());
                }
            }
            _ if is_among(PASSED_OVER_WITH_VALUE) => _ = value()?,
            _ if is_among(PASSED_OVER)
                || PASSED_OVER_BY_START.split_whitespace().any(|start| word.starts_with(start)) => {}
            _ if word.starts_with(['-', '+']) => refuse!(
                "the option `{}` is not known. A file list may have files, +incdir+, +define+, +libext+, -I, -D, -G, -f, -F, -v, -y and --top; take the others out",
                shown(word)
            ),
            _ => sources.files.push(bases.existing(word)?),
        }
        Ok(())
    }

    fn list_library_folders(mut self) -> Result<()> {
        if self.endings.is_empty() {
            self.endings = vec![".v".into(), ".sv".into()];
        }
        for folder in &self.folders {
            let entries = folder.read_dir().map_err(|cause| Error::io("read the folder", folder, cause))?;
            let mut paths: Vec<PathBuf> =
                entries.flatten().map(|entry| entry.path()).filter(|path| path.is_file()).collect();
            paths.sort();
            for ending in &self.endings {
                self.sources
                    .libraries
                    .extend(paths.iter().filter(|path| path.to_string_lossy().ends_with(ending)).cloned());
            }
        }
        Ok(())
    }
}

/// The words outside comments, each with its line. Double quotes round a word hold it together.
fn words(text: &str) -> Vec<(usize, String)> {
    let pattern = Regex::new(r#"(?s)/\*.*?\*/|(?://|#|--\s)[^\n]*|(?:"[^"\n]*"|\S)+"#).expect("the pattern is valid");
    // A comment may touch the word before it. A path may have `//` too, but then no space follows.
    let touching = Regex::new(r#"("[^"\n]*")|(//\s|/\*\s)"#).expect("the pattern is valid");
    let text = touching.replace_all(text, |found: &Captures| match found.get(2) {
        Some(opening) => format!(" {}", opening.as_str()),
        None => found[0].to_owned(),
    });
    let (mut words, mut line, mut counted) = (Vec::new(), 1, 0);
    for found in pattern.find_iter(&text) {
        line += text[counted..found.start()].matches('\n').count();
        counted = found.start();
        let word = found.as_str();
        if word != "\\" && !["/*", "//", "#", "-- ", "--\t"].iter().any(|start| word.starts_with(start)) {
            // The quotes in the value of a macro or a parameter are Verilog's.
            let has_value = word.contains('=') && !word.starts_with('"');
            words.push((line, if has_value { word.replace("\\\"", "\"") } else { word.replace('"', "") }));
        }
    }
    words
}

/// With `$NAME`, `${NAME}` and `$(NAME)` taken from the environment.
fn expanded(word: &str) -> Result<String> {
    let pattern = Regex::new(r"\$(?:\{\w+\}|\(\w+\)|\w+)").expect("the pattern is valid");
    let (mut text, mut done) = (String::new(), 0);
    for found in pattern.find_iter(word) {
        let name = found.as_str().trim_matches(['$', '{', '}', '(', ')']);
        let Ok(value) = std::env::var(name) else {
            refuse!("the environment variable `{name}` is not set; set it, or write its value")
        };
        text += &word[done..found.start()];
        text += &value;
        done = found.end();
    }
    Ok(text + &word[done..])
}
