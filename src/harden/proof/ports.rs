//! Which port of the source a port of the hardened design stands for.

use super::hints::Hints;
use crate::design::import::{DRIVEN_VALUE, ENABLE, UNKNOWNS};
use crate::harden::options::{LANES, Ports};

pub struct PortNames<'a> {
    pub hints: &'a Hints,
    pub ports: Ports,
}

impl PortNames<'_> {
    /// Each with its copy, if it has only one.
    pub fn standing_for(&self, name: &str) -> Vec<(String, Option<usize>)> {
        let pin = name.rsplit_once('.').and_then(|(instance, pin)| Some((self.hints.black_boxes.get(instance)?, pin)));
        let ending = [DRIVEN_VALUE, ENABLE].into_iter().find(|ending| name.ends_with(ending)).unwrap_or_default();
        let in_lane = |(lane, letter)| (format!("{}_{letter}{ending}", &name[..name.len() - ending.len()]), Some(lane));
        match pin {
            Some((instance, pin)) => vec![(format!("{instance}.{pin}"), None)],
            None if self.ports == Ports::Triple && name != UNKNOWNS => LANES.iter().enumerate().map(in_lane).collect(),
            None => vec![(name.into(), None)],
        }
    }
}
