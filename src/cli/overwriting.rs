//! The guard against an output that would replace another file of the same run.

use std::path::{Path, PathBuf};

use super::voters::USUAL_FILE;
use crate::error::{Result, refuse};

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
