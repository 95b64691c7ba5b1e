//! Why options describe no voter.

use crate::error::Error;

/// Why options were refused, and the key to point at in a file.
#[derive(Debug)]
pub struct Refusal {
    pub key: &'static str,
    pub message: String,
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Error::new(refusal.message)
    }
}
