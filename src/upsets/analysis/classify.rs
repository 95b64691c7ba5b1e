//! Cheap steps come first, and each takes only what those before it left open.

use std::time::Instant;

use super::outcome::{Outcome, Run, Site};
use super::subject::Subject;
use crate::error::Result;
use crate::prove::{Copies, Settings};

pub struct Analysis {
    pub subject: Subject,
    pub copies: Copies,
    /// One for each register of the subject's schematic.
    pub registers: Vec<Outcome>,
    pub memories: Vec<Outcome>,
    pub is_out_of_time: bool,
}

pub fn classify(subject: Subject, settings: &Settings) -> Result<Analysis> {
    let deadline = Instant::now() + settings.time_limit();
    let copies = Copies::find(&subject.system, deadline);
    let [registers, memories] =
        [subject.schematic.registers.len(), subject.schematic.memories.len()].map(|count| vec![Outcome::OPEN; count]);
    Ok(Analysis { subject, copies, registers, memories, is_out_of_time: Instant::now() >= deadline })
}

impl Analysis {
    /// The run behind an upset that escapes or stays.
    pub fn run(&self, _site: Site) -> Option<Run> {
        None
    }
}
