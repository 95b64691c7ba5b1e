//! Finds the copies in a design, and those of them that synthesis merges.
//!
//! Copies are registers, latches, memories and named signals that are proved always equal, or always
//! opposite, and that the source builds apart. Not seen: logic that has no name of its own, and what
//! the tools after Yosys do.

mod copies;
mod fates;
mod sets;

use std::time::{Duration, Instant};

pub use sets::{Kind, Set};

use self::copies::Finder;
use self::fates::Fates;
use crate::design::{Design, Pattern};
use crate::error::{Error, Result, refuse};
use crate::synth::Target;

const USUAL_TIME_LIMIT: Duration = Duration::from_secs(600);

pub struct Audit {
    /// The sets of copies in the source.
    pub replicas: Vec<Set>,
    pub merged: Vec<Set>,
    /// Merges that the user has waived.
    pub allowed: Vec<Set>,
}

pub fn audit(design: &Design, target: Target, allowed: &[Pattern], time_limit: Option<Duration>) -> Result<Audit> {
    design.sound_schematic()?;
    let Some(workspace) = &design.workspace else {
        refuse!("a netlist cannot be audited: give the Verilog or VHDL that synthesis starts from")
    };
    let deadline = Instant::now() + time_limit.unwrap_or(USUAL_TIME_LIMIT);
    let finder = Finder::new(design, deadline)?;
    let classes = finder.classes();
    let mut merges = Vec::new();
    if !classes.is_empty() {
        let fates = Fates::new(workspace, target)?;
        merges.extend(classes.iter().flat_map(|class| fates.merged(class)));
        let unseen = classes.iter().flat_map(|class| fates.unseen_and_unseparated(class));
        let (logic, stored): (Vec<_>, Vec<_>) = unseen.partition(|set| matches!(set[0].part, copies::Part::Logic(_)));
        merges.extend(finder.same_function(&logic).into_iter().chain(stored));
    }
    // A search that was cut short finds too few copies, and so too few merges.
    if Instant::now() >= deadline {
        return Err(Error::limit("the search for copies did not finish in time; raise --timeout".into()));
    }
    let is_waived = |merge: &Vec<copies::Item>| {
        merge.iter().filter(|item| !allowed.iter().any(|pattern| pattern.covers(&item.to_string()))).count() < 2
    };
    let (waived, merges): (Vec<_>, Vec<_>) = merges.into_iter().partition(is_waived);
    let grouped = |classes: &[Vec<copies::Item>]| sets::grouped(classes, &design.instances);
    Ok(Audit { replicas: grouped(&classes), merged: grouped(&merges), allowed: grouped(&waived) })
}
