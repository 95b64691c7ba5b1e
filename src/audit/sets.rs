//! Gathers classes of bits into what a designer would call a set of copies: instances, registers or signals.

use indexmap::IndexMap;
use serde::Serialize;

use super::item::{Item, Part};
use crate::design::import::Instance;
use crate::gates::Netlist;

#[derive(Debug, Serialize)]
pub struct Set {
    pub kind: Kind,
    pub members: Vec<Member>,
    /// The bits of each member that are copies.
    pub bits: usize,
    /// The instances' module.
    pub module: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Instance,
    Register,
    Latch,
    Memory,
    Signal,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Member {
    pub name: String,
    /// `file:line`.
    pub source: String,
}

const NARROWEST_PAIR: usize = 4;

/// Where copies are slices of one vector, each member also has its distance from the first.
type Key = (Kind, Vec<(Member, i64)>);

pub fn grouped(classes: &[Vec<Item>], instances: &[Instance], logic: &Netlist) -> Vec<Set> {
    let mut groups: IndexMap<Key, Vec<Vec<Item>>> = IndexMap::new();
    for class in classes {
        let mut class = class.clone();
        class.sort_by(|a, b| (&a.origin.name, a.index).cmp(&(&b.origin.name, b.index)));
        groups.entry(key(&class, instances)).or_default().push(class);
    }
    groups.retain(|key, classes| !is_shared_by_accident(key, classes, instances, logic));
    let set = |((kind, members), classes): (Key, Vec<Vec<Item>>)| {
        let is_sliced = members.iter().any(|member| member.1 != 0);
        let named = |(place, (member, _)): (usize, (Member, i64))| {
            let indices = || classes.iter().filter_map(|class| class.get(place)?.index);
            let name = match indices().min().zip(indices().max()).filter(|_| is_sliced) {
                Some((low, high)) if low == high => format!("{}[{low}]", member.name),
                Some((low, high)) => format!("{}[{high}:{low}]", member.name),
                None => member.name,
            };
            Member { name, ..member }
        };
        let size =
            |class: &Vec<Item>| if let Part::Memory { words, width, .. } = class[0].part { words * width } else { 1 };
        let first =
            instances.iter().find(|instance| kind == Kind::Instance && instance.origin.name == members[0].0.name);
        let module = first.map(|instance| instance.module.clone());
        Set {
            kind,
            bits: classes.iter().map(size).sum(),
            module,
            members: members.into_iter().enumerate().map(named).collect(),
        }
    };
    let mut sets: Vec<Set> = groups.into_iter().map(set).collect();
    // Two narrow signals are far more often equal by accident than by design.
    sets.retain(|set| set.kind != Kind::Signal || set.members.len() > 2 || set.bits >= NARROWEST_PAIR);
    sets.sort_by(|a, b| (a.kind, &a.members[0].name).cmp(&(b.kind, &b.members[0].name)));
    sets
}

/// Two unlike modules that happen to build the same few gates inside. Copies would be equal at their outputs.
fn is_shared_by_accident(
    (kind, members): &Key,
    classes: &[Vec<Item>],
    instances: &[Instance],
    logic: &Netlist,
) -> bool {
    let module = |member: &Member| {
        instances.iter().find(|instance| instance.origin.name == member.name).map(|instance| &instance.module)
    };
    let (Kind::Instance, [(first, _), (second, _)]) = (kind, members.as_slice()) else { return false };
    let stays_inside = |item: &Item| {
        let (Part::Logic(net), own) = (item.part, if item.is_inside(&first.name) { first } else { second }) else {
            return false;
        };
        let mut names = logic.signals.iter().filter(|signal| signal.bus.bits.contains(&net));
        names.all(|signal| signal.full_name().starts_with(&format!("{}.", own.name)))
    };
    module(first) != module(second)
        && classes.len() < NARROWEST_PAIR
        && classes.iter().all(|class| class.iter().any(stays_inside))
}

fn key(class: &[Item], instances: &[Instance]) -> Key {
    let member = |origin: &crate::gates::Origin| Member { name: origin.name.clone(), source: origin.source.clone() };
    let is_inside = |item: &Item, instance: &Instance| item.is_inside(&instance.origin.name);
    // The outermost instance that holds this member and not all of the others.
    let own = |item: &Item| {
        instances
            .iter()
            .find(|instance| is_inside(item, instance) && !class.iter().all(|other| is_inside(other, instance)))
    };
    if let Some(mut around) = class.iter().map(|item| Some((member(&own(item)?.origin), 0))).collect::<Option<Vec<_>>>()
    {
        around.dedup();
        return (Kind::Instance, around);
    }
    let kind = match class[0].part {
        Part::FlipFlop => Kind::Register,
        Part::Latch => Kind::Latch,
        Part::Memory { .. } => Kind::Memory,
        Part::Logic(_) => Kind::Signal,
    };
    let distance = |item: &Item| {
        let first = class.iter().find(|other| other.origin == item.origin).and_then(|first| first.index);
        item.index.unwrap_or(0) - first.unwrap_or(0)
    };
    (kind, class.iter().map(|item| (member(&item.origin), distance(item))).collect())
}
