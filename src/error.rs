//! The one error type. Its message is complete: it names the cause and, where there is one, the mend.

use std::path::Path;

/// Why a request could not be carried out. A check that finds a fault is a result, not an error.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    is_limit: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), is_limit: false }
    }

    /// Nothing was wrong with the request, but time ran out.
    pub(crate) fn limit(message: String) -> Self {
        Self { message, is_limit: true }
    }

    pub(crate) fn is_limit(&self) -> bool {
        self.is_limit
    }

    /// A mistake of ours, worded so that users do not look for one of theirs.
    pub(crate) fn bug(what: impl std::fmt::Display) -> Self {
        Self::new(format!("internal error: {what}. This is a bug in votersmith; please report it"))
    }

    pub(crate) fn io(action: &str, path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::new(format!("cannot {action} {}: {cause}", path.display()))
    }

    /// Puts a file position or a voter's name in front of the message.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

/// Returns early with an [`Error`] made from a format string.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::Error::new(format!($($message)*))) };
}
pub(crate) use refuse;

/// The candidate that `typed` is most likely a misspelling of, worded to follow a complaint.
pub(crate) fn suggestion<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let candidates: Vec<&str> = candidates.into_iter().collect();
    match likely_meant(typed, &candidates) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("expected one of: {}", candidates.join(", ")),
    }
}

/// A candidate that is a slip of the fingers away, or of which one is the start or a whole word of the other.
pub(crate) fn likely_meant<'a>(typed: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace('_', "-").chars().take(100).collect::<String>();
    let typed = plain(typed);
    let holds = |long: &str, short: &str| {
        short.len() >= 3 && (long.starts_with(short) || long.split('-').any(|word| word == short))
    };
    let rated = candidates.iter().map(|&candidate| (strsim::damerau_levenshtein(&typed, &plain(candidate)), candidate));
    let is_likely = |&(slips, candidate): &(usize, &str)| {
        let starts_alike = typed.get(..2).is_some_and(|start| plain(candidate).starts_with(start));
        slips <= ((typed.len() + 1) / 4).max(2 * usize::from(starts_alike))
            || holds(&plain(candidate), &typed)
            || holds(&typed, &plain(candidate))
    };
    rated.filter(is_likely).min_by_key(|rated| rated.0).map(|rated| rated.1)
}

/// A user's text, made fit for one line of a message.
pub(crate) fn shown(text: &str) -> String {
    const LONGEST: usize = 60;
    let visible =
        |character: char| if character.is_control() { character.escape_debug().to_string() } else { character.into() };
    let start: String = text.chars().take(LONGEST).map(visible).collect();
    if text.chars().nth(LONGEST).is_some() { format!("{start}...") } else { start }
}
