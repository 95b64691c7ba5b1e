//! The answer to one question.

use crate::prove::engine::Evidence;

/// What an engine found out about one pair.
pub enum Finding {
    Equal(Evidence),
    /// For these values of the graph's inputs.
    Differ(Vec<bool>),
    Unknown,
}
