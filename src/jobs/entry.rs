//! Hardens a design that a spec file lists.

use crate::design::Sources;
use crate::error::Result;
use crate::harden::{Entry, Hardened, Recipe, harden, read_design};
use crate::prove::Settings;

impl Entry {
    pub fn harden(&self, settings: &Settings) -> Result<Hardened> {
        let sources = Sources { time_limit: settings.timeout, ..self.sources.clone() };
        let recipe = Recipe { sources: &sources, folder: &self.folder, out: self.out.as_deref() };
        let hardened =
            read_design(&sources, &self.options).and_then(|design| harden(&design, &self.options, &recipe, settings));
        hardened.map_err(|error| error.within(&self.place))
    }
}
