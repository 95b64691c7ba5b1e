//! Standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result};
use crate::prove::Settings;
use crate::report::Page;

/// A job that ends sooner shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Console {
    pub json: bool,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self { json }
    }

    pub fn show(&self, page: &Page) -> Result<()> {
        if self.json { self.print(format!("{}\n", page.json)) } else { self.print(&page.text) }
    }

    /// A closed pipe is not an error, and must not end the run: the exit status is still wanted.
    pub fn print(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        let mut output = io::stdout().lock();
        match output.write_all(bytes.as_ref()).and_then(|()| output.flush()) {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                Err(Error::new(format!("cannot write the output: {cause}")))
            }
            _ => Ok(()),
        }
    }

    pub fn note(&self, message: impl std::fmt::Display) {
        // With standard error gone there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{message}");
    }

    /// Runs a job with these settings, and a progress bar.
    pub fn watch<T>(&self, label: &str, settings: Settings, job: impl FnOnce(&Settings) -> T) -> T {
        self.with_progress(label, |progress| job(&Settings { progress, ..settings }))
    }

    /// Runs a job with a progress bar, which shows only on a terminal.
    pub fn with_progress<T>(&self, label: &str, job: impl FnOnce(&(dyn Fn(u64, u64) + Sync)) -> T) -> T {
        if !io::stderr().is_terminal() {
            return job(&|_, _| {});
        }
        let (started, bar) = (Instant::now(), Mutex::new(None::<ProgressBar>));
        let result = job(&|done, total| {
            let Some(mut bar) = bar.try_lock().ok().filter(|_| started.elapsed() > PATIENCE) else { return };
            let bar = bar.get_or_insert_with(|| {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left");
                ProgressBar::new(total)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                    .with_message(label.to_owned())
            });
            if bar.length() != Some(total) || done + total / 2 < bar.position() {
                bar.set_length(total);
                bar.reset();
            }
            bar.set_position(done);
        });
        bar.into_inner().into_iter().flatten().for_each(|bar| bar.finish_and_clear());
        result
    }
}
