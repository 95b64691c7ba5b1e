//! Files appear whole or not at all: each is written beside its target, then renamed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::cleanup::{Tracked, track};
use crate::error::{Error, Result};

/// A file being written. Dropping it without [`PendingFile::commit`] leaves the target as it was.
pub struct PendingFile {
    writer: BufWriter<File>,
    /// None for a device or pipe, which must be written in place.
    temporary: Option<(TempPath, Tracked)>,
    target: PathBuf,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|cause| Error::io("write", path, cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(Self { writer: BufWriter::new(File::create(path)?), temporary: None, target: path.into() });
        }
        // Following a link keeps the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // `File::create_new` honours the umask, where a plain temporary file would be private.
        let make = || tempfile::Builder::new().prefix(".votersmith-").make_in(folder, |name| File::create_new(name));
        let (made, tracked) = track(make, |made| made.path().into())?;
        let (file, temporary) = made.into_parts();
        if let Some(found) = existing {
            file.set_permissions(found.permissions())?;
        }
        Ok(Self { writer: BufWriter::new(file), temporary: Some((temporary, tracked)), target })
    }

    /// The same file, for a writer that moves about in it.
    pub fn handle(&self) -> io::Result<File> {
        self.writer.get_ref().try_clone()
    }

    /// Puts the file in place. Nothing may be written after this.
    pub fn commit(&mut self) -> Result<()> {
        let failed = |cause| Error::io("write", &self.target, cause);
        self.writer.flush().map_err(failed)?;
        self.temporary
            .take()
            .map_or(Ok(()), |(file, _tracked)| file.persist(&self.target).map_err(|error| failed(error.error)))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut file = PendingFile::create(path)?;
    file.write_all(content.as_ref()).map_err(|cause| Error::io("write", path, cause))?;
    file.commit()
}
