//! How large a voter may get.

use crate::error::{Error, Result};
use crate::spec::Spec;

/// The most two-input gates that the caller will accept, and whose excess is refused early.
#[derive(Clone, Copy)]
pub struct SizeLimit(pub u64);

impl SizeLimit {
    pub fn check(self, spec: &Spec, gates: u64) -> Result<()> {
        if gates <= self.0 {
            return Ok(());
        }
        let mend = if spec.style.is_textbook() { "use --style monotone or compact, or lower" } else { "lower" };
        Err(Error::new(format!(
            "the circuit would have more than the limit of {} gates; {mend} --inputs, --spares or --width",
            self.0
        )))
    }
}
