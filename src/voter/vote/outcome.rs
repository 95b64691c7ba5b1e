//! What a vote hands to the later stages.

use crate::rtl::Expr;

pub struct Outcome {
    pub value: Expr,
    /// Which channels err, where that is not simply any differing bit.
    pub errs: Option<Vec<Expr>>,
}
