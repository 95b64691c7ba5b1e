//! Which voters a command works on: those of its flags, or of a spec file.

use std::path::{Path, PathBuf};

use crate::circuit::Circuit;
use crate::error::{Result, refuse, shown, suggestion};
use crate::files::Document;
use crate::harden::{Entry, read_designs};
use crate::spec::{Options, Spec, read_any_specs, read_specs};

pub const USUAL_FILE: &str = "votersmith.toml";

#[derive(clap::Args)]
pub struct Voters {
    /// A TOML file of [[voter]] tables [default: votersmith.toml, if no voter flag is given]
    #[arg(value_name = "SPEC")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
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
            refuse!("--name: {} has no {kinds} `{}`; {advice}", path.display(), shown(name));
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

/// Lowered one at a time, after all have been found to be within the size limit.
pub fn circuits_of(specs: Vec<Spec>) -> Result<impl ExactSizeIterator<Item = Circuit>> {
    let designs = specs.into_iter().map(|spec| Ok((Circuit::design_of(&spec)?, spec))).collect::<Result<Vec<_>>>()?;
    Ok(designs.into_iter().map(|(design, spec)| Circuit::with_design(spec, design)))
}

/// Refuses to write two outputs to one file, or an output over an input.
pub fn refuse_overwriting(inputs: &[&Option<PathBuf>], outputs: &[(&str, &Option<PathBuf>)]) -> Result<()> {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into());
    let mut taken: Vec<PathBuf> =
        inputs.iter().copied().flatten().map(|path| real(path)).chain([real(Path::new(USUAL_FILE))]).collect();
    for (flag, path) in outputs.iter().filter_map(|(flag, path)| Some((flag, path.as_ref()?))) {
        let is_device = path.metadata().is_ok_and(|found| !found.is_file());
        if taken.contains(&real(path)) && !is_device {
            refuse!("{flag} {} would overwrite another file of this run; choose a new name", path.display());
        }
        taken.push(real(path));
    }
    Ok(())
}
