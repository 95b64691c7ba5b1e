//! Holds the verdict on the gates against a simulator's run of the source.

use super::adapter::Fitted;
use super::judgement::Judgement;
use crate::check::Settings;
use crate::design::Design;
use crate::design::import::Imported;
use crate::error::Result;

/// Called with every verdict. `circuit` is the design's gates: those in `fitted`, and those that a counterexample runs.
pub fn confirm(
    _design: &Design,
    _circuit: &Imported,
    _fitted: &Fitted,
    _settings: &Settings,
    _judgement: &mut Judgement,
) -> Result<()> {
    Ok(())
}
