//! What the options and the design's own attributes say of its ports.

use super::analysis::Ports;
use crate::design::import::PortMarks;

/// The marks of ports that the options do not name. An option overrules an attribute.
pub fn marks_in_force(marks: &PortMarks, given: &Ports) -> Ports {
    let named = || given.copies.iter().flatten().chain(&given.ignored);
    let is_free = |port: &String| !named().any(|name| name.eq_ignore_ascii_case(port));
    let ignored: Vec<String> = marks.flags.iter().filter(|port| is_free(port)).cloned().collect();
    let is_in_force = |set: &&Vec<String>| set.iter().all(|port| is_free(port) && !ignored.contains(port));
    Ports { copies: marks.copies.iter().filter(is_in_force).cloned().collect(), ignored }
}

pub fn joined(first: &Ports, second: &Ports) -> Ports {
    Ports {
        copies: [&first.copies[..], &second.copies].concat(),
        ignored: [&first.ignored[..], &second.ignored].concat(),
    }
}
