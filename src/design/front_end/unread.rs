//! What stops a front end: a fault of the design, or something else.

use crate::design::import::{Defect, DefectKind};
use crate::error::{Error, shown};

/// Why a design was not read.
pub enum Unread {
    /// The front end stopped at what is a fault of the design.
    Defects(Vec<Defect>),
    Error(Error),
}

impl From<Error> for Unread {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The defects that a front end's messages name: each name follows a phrase, up to the next quote.
pub(super) fn quoted_after(messages: &str, phrases: &[(&str, DefectKind)]) -> Vec<Defect> {
    let mut defects = Vec::new();
    for &(phrase, kind) in phrases {
        for name in messages.split(phrase).skip(1).filter_map(|rest| rest.split(['"', '\'']).next()) {
            let defect = Defect::new(kind, shown(name));
            defects.extend((!defects.contains(&defect)).then_some(defect));
        }
    }
    defects
}
