//! What the builders for a user's design share.

use std::path::PathBuf;
use std::time::Duration;

use crate::design::Sources;
use crate::error::Error;
use crate::prove::Settings;

pub fn of_files(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Sources {
    Sources { files: files.into_iter().map(Into::into).collect(), ..Sources::default() }
}

/// One that can be added to the present time.
pub fn time_limit(limit: Duration) -> Option<Duration> {
    Some(limit.min(Duration::from_secs(u32::MAX.into())))
}

pub fn settings_for(sources: &Sources) -> Result<Settings<'static>, Error> {
    if sources.files.is_empty() {
        return Err(Error::new("name at least one file of the design"));
    }
    Ok(Settings { timeout: sources.time_limit, ..Settings::default() })
}
