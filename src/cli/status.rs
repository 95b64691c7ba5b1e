//! How a command ends.

use crate::prove::Verdict;

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Good,
    Inconclusive,
    Fault,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Good,
            Verdict::Inconclusive => Self::Inconclusive,
            Verdict::Fail => Self::Fault,
        }
    }
}
