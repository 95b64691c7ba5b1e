//! The other side of a check.

use super::Terms;
use crate::gates::Netlist;
use crate::rtl::Design;

/// What a netlist is held against.
#[derive(Clone, Copy)]
pub enum Reference<'a> {
    #[cfg(test)]
    Model,
    /// The model, with whatever a user's voter is allowed.
    ModelOnTerms(&'a Terms),
    /// The model, and the promises that it makes to users. With the design that the netlist was
    /// lowered from, the proof can be about that design, and cover every width.
    ModelAndPromises(Option<&'a Design>),
    /// Another netlist of the same spec, with all of its ports.
    Netlist(&'a Netlist),
}

impl Reference<'_> {
    pub(super) fn terms(self) -> Terms {
        match self {
            Self::ModelOnTerms(terms) => terms.clone(),
            _ => Terms::default(),
        }
    }
}
