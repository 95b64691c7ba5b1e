//! Which voters a command works on: those of its flags, or of a spec file.

use std::path::{Path, PathBuf};

use crate::design::header::is_identifier;
use crate::error::{Result, refuse, shown, suggestion};
use crate::files::Document;
use crate::harden::{Entry, read_designs};
use crate::spec::{Options, Spec, read_any_specs, read_specs};
use crate::voter_circuit::{Circuit, circuits_of};

pub const USUAL_FILE: &str = "votersmith.toml";

#[derive(clap::Args)]
struct Typed {
    /// A spec file of [[voter]] tables, or the name of a voter in votersmith.toml [default: all of that file, if no voter option is given]
    #[arg(value_name = "SPEC")]
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub struct Voters {
    pub file: Option<PathBuf>,
    pub options: Options,
}

impl From<Typed> for Voters {
    /// A word that is no file is a name. It never stands for a default voter, so a misspelt file cannot pass a check.
    fn from(Typed { file, options }: Typed) -> Self {
        let word = file.as_deref().filter(|path| !path.is_file() && options.name.is_none()).and_then(Path::to_str);
        match word.filter(|word| is_identifier(word)).map(str::to_owned) {
            name @ Some(_) if options != Options::default() => {
                Self { file: None, options: Options { name, ..options } }
            }
            name @ Some(_) if Path::new(USUAL_FILE).exists() => {
                Self { file: Some(USUAL_FILE.into()), options: Options { name, ..options } }
            }
            _ => Self { file, options },
        }
    }
}

impl clap::FromArgMatches for Voters {
    fn from_arg_matches(matches: &clap::ArgMatches) -> std::result::Result<Self, clap::Error> {
        Typed::from_arg_matches(matches).map(Self::from)
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|voters| *self = voters)
    }
}

impl clap::Args for Voters {
    fn augment_args(command: clap::Command) -> clap::Command {
        Typed::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Typed::augment_args_for_update(command)
    }
}

impl Voters {
    pub fn specs(&self) -> Result<Vec<Spec>> {
        let Some(path) = self.spec_file()? else { return Ok(vec![self.options.validate()?]) };
        Ok(self.chosen(path, read_specs(&Document::read(path)?)?, Vec::new())?.0)
    }

    /// The voters, and the designs that the spec file hardens.
    pub fn specs_and_designs(&self) -> Result<(Vec<Spec>, Vec<Entry>)> {
        let Some(path) = self.spec_file()? else { return Ok((self.specs()?, Vec::new())) };
        let document = Document::read(path)?;
        let specs = read_any_specs(&document)?;
        match read_designs(&document, path.parent().unwrap_or(Path::new("")))? {
            designs if designs.is_empty() => Ok((self.specs()?, designs)),
            designs => self.chosen(path, specs, designs),
        }
    }

    /// None if flags describe the voter.
    fn spec_file(&self) -> Result<Option<&Path>> {
        let path = match &self.file {
            Some(path) => path,
            None if self.options != Options::default() => return Ok(None),
            None if Path::new(USUAL_FILE).exists() => Path::new(USUAL_FILE),
            None => refuse!(
                "no voter is given, and there is no {USUAL_FILE} here; add flags such as `--inputs 3 --width 8`, or name a spec file"
            ),
        };
        if self.options != (Options { name: self.options.name.clone(), ..Options::default() }) {
            refuse!(
                "voter flags cannot be combined with the spec file {}; put them in the file. Only --name may stand beside it",
                path.display()
            );
        }
        Ok(Some(path))
    }

    /// All, or the one that `--name` asks for.
    fn chosen(&self, path: &Path, mut specs: Vec<Spec>, mut designs: Vec<Entry>) -> Result<(Vec<Spec>, Vec<Entry>)> {
        let Some(name) = &self.options.name else { return Ok((specs, designs)) };
        let known: Vec<String> =
            specs.iter().map(|spec| spec.name.clone()).chain(designs.iter().filter_map(Entry::name)).collect();
        if !known.contains(name) {
            let advice = suggestion(name, known.iter().map(String::as_str));
            let kinds = if designs.is_empty() { "voter" } else { "voter or hardened design" };
            refuse!("{} has no {kinds} named `{}`; {advice}", path.display(), shown(name));
        }
        specs.retain(|spec| spec.name == *name);
        designs.retain(|entry| entry.name().as_ref() == Some(name));
        Ok((specs, designs))
    }

    /// The same, but three plain channels if nothing at all describes a voter.
    pub fn specs_or_plain(&self) -> Result<Vec<Spec>> {
        match self.file.is_none() && !Path::new(USUAL_FILE).exists() {
            true => Ok(vec![self.options.validate()?]),
            false => self.specs(),
        }
    }

    pub fn circuits(&self) -> Result<impl ExactSizeIterator<Item = Circuit> + use<>> {
        circuits_of(self.specs()?)
    }

    /// The one voter that `job` needs.
    pub fn one_spec(&self, job: &str) -> Result<Spec> {
        let mut specs = self.specs()?;
        if specs.len() > 1 {
            let names: Vec<&str> = specs.iter().map(|spec| spec.name.as_str()).collect();
            let file = self.file.as_deref().unwrap_or(Path::new(USUAL_FILE)).display();
            refuse!("{job} takes one voter; choose it with `{file} --name NAME`, from: {}", names.join(", "));
        }
        Ok(specs.remove(0))
    }
}
