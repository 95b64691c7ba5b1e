//! Finds the copies in a design, and those of them that synthesis merges.
//!
//! Copies are registers, latches, memories and named signals that are proved always equal, or always
//! opposite, and that the source builds apart. Not seen: logic that has no name of its own, unless it
//! is a vote, and what the tools after Yosys do.

mod copies;
mod fates;
mod item;
mod sets;
mod votes;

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
    /// Merges that the user has waived, and overlaps of registers within one copy.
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
    let (mut merges, mut dissolved) = (Vec::new(), design.instances.clone());
    if !classes.is_empty() {
        let fates = Fates::new(workspace, target)?;
        // What kept instances share is the logic before their inputs, and keeping them again would not help.
        dissolved.retain(|instance| !fates.kept.contains(&instance.origin.name));
        merges.extend(classes.iter().flat_map(|class| fates.merged(class)));
        let unseen = classes.iter().flat_map(|class| fates.unseen_and_unseparated(class));
        let (logic, stored): (Vec<_>, Vec<_>) = unseen.partition(|set| matches!(set[0].part, item::Part::Logic(_)));
        let logic = finder.same_function(&logic).into_iter().filter(|set| !fates.is_one_vector_on_separate_pins(set));
        merges.extend(logic.chain(stored));
    }
    // A search that was cut short finds too few copies, and so too few merges.
    if Instant::now() >= deadline {
        return Err(Error::limit("the search for copies did not finish in time; raise --timeout".into()));
    }
    let logic = &design.schematic.logic;
    let replicas = sets::grouped(&classes, &design.instances, logic);
    let is_waived = |merge: &Vec<item::Item>| {
        merge.iter().filter(|item| !allowed.iter().any(|pattern| pattern.covers(&item.to_string()))).count() < 2
            || is_overlap_within_a_copy(merge, &replicas, design)
    };
    let (waived, merges): (Vec<_>, Vec<_>) = merges.into_iter().partition(is_waived);
    Ok(Audit {
        replicas,
        merged: sets::grouped(&merges, &dissolved, logic),
        allowed: sets::grouped(&waived, &dissolved, logic),
    })
}

/// Inside one of several copies of a module: a register that repeats a part of one at least twice as wide, or a sign extension.
fn is_overlap_within_a_copy(merge: &[item::Item], replicas: &[Set], design: &Design) -> bool {
    let mut instances = replicas.iter().filter(|set| set.kind == Kind::Instance).flat_map(|set| &set.members);
    let registers = &design.schematic.registers;
    let width = |item: &item::Item| registers.iter().filter(|bit| bit.origin == item.origin).count();
    let is_overlap = || match merge {
        [first, second] => width(first).min(width(second)) * 2 <= width(first).max(width(second)),
        [first, _, _, _, ..] => {
            let indices = || merge.iter().filter_map(|item| item.index);
            let span = indices().max().zip(indices().min()).map(|(high, low)| high - low + 1);
            merge.iter().all(|item| item.origin == first.origin)
                && span == Some(merge.len() as i64)
                && merge.len() < width(first)
        }
        _ => false,
    };
    merge[0].part == item::Part::FlipFlop
        && instances.any(|instance| merge.iter().all(|item| item.is_inside(&instance.name)))
        && is_overlap()
}
