//! Binds the outputs beside the vote: by name, right or wrong, and the rest where they are proved equal to one of ours.

use super::draft::Draft;
use super::families::{Family, families};
use super::links::Link;
use super::names::{self, SignalName};
use super::parts::Part;
use super::selection::Selection;
use super::trial::Trials;
use crate::error::Result;
use crate::spec::{Port, Role, Spec};

/// An output of the user's, or several that make one.
struct Candidate {
    name: String,
    /// The same bits in each order that they may have, the likeliest first.
    orders: Vec<Selection>,
}

pub fn by_name(draft: &mut Draft, spec: &Spec, trials: &Trials) -> Result<()> {
    let ours = spec.output_ports();
    let mut candidates = Vec::new();
    // With the very name of ours, a port has the first right to it.
    let mut parts = draft.unused_parts(true);
    parts.sort_by_key(|part| !ours.iter().any(|port| port.name.eq_ignore_ascii_case(part.name())));
    candidates.extend(parts.iter().map(|part| Candidate::of(draft, part, spec, false)));
    let sets = one_for_each_channel(draft, spec).into_iter().filter(|family| has_the_channels_labels(draft, family));
    candidates.extend(sets.map(Candidate::of_family));

    for Candidate { name, orders } in candidates {
        let said = SignalName::new(&name);
        let namesakes = || ours.iter().filter(|port| port.width == orders[0].width() && has_name(port, &said));
        // A second output of that name is held to the same, unless the user has said which one is meant.
        let is_inferred = |port: &&Port| {
            port.role != Role::Vote && draft.links.iter().any(|link| link.ours == port.name && link.is_inferred)
        };
        let open = namesakes().find(|port| draft.linked(&port.name).is_none());
        let Some(port) = open.or(namesakes().find(is_inferred)) else { continue };
        if !draft.is_unused(&orders[0]) {
            continue;
        }
        let orders: Vec<Selection> = orders.into_iter().map(|order| order.inverted_if(said.is_active_low)).collect();
        let theirs = match orders.as_slice() {
            [.., plain] if !is_per_channel(port) => plain,
            [first, second]
                if is_equal(draft, spec, port, second, trials) && !is_equal(draft, spec, port, first, trials) =>
            {
                second
            }
            _ => &orders[0],
        };
        draft.link_or_repeat(&port.name, theirs.clone())?;
    }
    Ok(())
}

pub fn by_proof(draft: &mut Draft, spec: &Spec, trials: &Trials) -> Result<()> {
    let mut ours = spec.output_ports();
    ours.retain(|port| port.role != Role::Check);
    let mut candidates: Vec<Candidate> =
        draft.unused_parts(true).iter().map(|part| Candidate::of(draft, part, spec, true)).collect();
    candidates.extend(one_for_each_channel(draft, spec).into_iter().map(Candidate::of_family));
    for candidate in candidates {
        ours.sort_by_key(|port| draft.linked(&port.name).is_some());
        if draft.is_unused(&candidate.orders[0])
            && let Some((port, theirs, is_inverse)) = equal_port(draft, spec, &ours, &candidate, trials)
        {
            let is_inverted = polarity(draft, &candidate.name, port, &ours, is_inverse);
            draft.link_or_repeat(&port.name, theirs.inverted_if(is_inverted))?;
        }
    }
    Ok(())
}

/// A single bit named `err` cannot blame a channel. Unless it was proved to be another flag, it tells of any mismatch.
pub fn any_error(draft: &mut Draft, spec: &Spec) -> Result<()> {
    let Some(ours) = spec.output_ports().into_iter().find(|port| port.role == Role::Mismatch) else { return Ok(()) };
    for part in draft.unused_parts(true) {
        let (name, said) = (part.name(), SignalName::new(part.name()));
        if said.stem == "err" && part.whole.width() == ours.width && draft.linked(&ours.name).is_none() {
            draft.link(&ours.name, part.whole.clone().inverted_if(said.is_active_low), true)?;
            draft.doubts.push(format!(
                "{name} has one bit, so it was compared with {}; if it means something else, add --flags none",
                ours.name
            ));
        }
    }
    Ok(())
}

/// Tells of each output that has a name of ours and is still not checked.
pub fn remark_on_namesakes(draft: &mut Draft, spec: &Spec) {
    let ours = spec.output_ports();
    for part in draft.unused_parts(true) {
        let (name, width) = (part.name(), part.whole.width());
        let Some(port) = ours.iter().find(|port| has_name(port, &SignalName::new(name))) else { continue };
        let why = match draft.linked(&port.name) {
            Some(other) if width == port.width => format!("that is bound to {}", other.text),
            _ => format!("is {width} wide where that is {}", port.width),
        };
        draft.remarks.push(format!(
            "{name} is NOT checked: it is named like our {}, but {why}, and it was not proved equal to any output of ours",
            port.name
        ));
    }
}

fn has_name(port: &Port, name: &SignalName) -> bool {
    name.stem == SignalName::new(&port.name).stem || name.stem == port.role.stem().replace('_', "")
}

fn is_per_channel(port: &Port) -> bool {
    matches!(port.role, Role::Err | Role::ErrBits | Role::Active | Role::Retired)
}

fn is_equal(draft: &Draft, spec: &Spec, port: &Port, theirs: &Selection, trials: &Trials) -> bool {
    let link = Link { ours: port.name.clone(), theirs: theirs.clone(), is_inferred: true };
    if trials.is_over() {
        return false;
    }
    // A flag that is stuck must not be taken for one of ours that happens never to rise.
    let binding = draft.binding(spec).with_only(link);
    trials.proves(draft.circuit, &binding) && !trials.proves_constant(draft.circuit, &binding)
}

/// The port of ours, the order of the bits, and whether they are its inverse.
fn equal_port<'a>(
    draft: &Draft,
    spec: &Spec,
    ours: &'a [Port],
    candidate: &Candidate,
    trials: &Trials,
) -> Option<(&'a Port, Selection, bool)> {
    for port in ours.iter().filter(|port| port.width == candidate.orders[0].width()) {
        let skipped = if is_per_channel(port) { 0 } else { candidate.orders.len() - 1 };
        for theirs in &candidate.orders[skipped..] {
            for is_inverse in [false, true] {
                if is_equal(draft, spec, port, &theirs.clone().inverted_if(is_inverse), trials) {
                    return Some((port, theirs.clone(), is_inverse));
                }
            }
        }
    }
    None
}

/// Whether to bind the inverse. A name that states a polarity wins over the proof, and the check then fails.
fn polarity(draft: &mut Draft, name: &str, port: &Port, ours: &[Port], is_inverse: bool) -> bool {
    let is_alarm = matches!(port.role, Role::Err | Role::ErrBits | Role::Mismatch | Role::NoMajority | Role::Failed);
    let Some(tells_of_trouble) = names::tells_of_trouble(name).filter(|_| is_alarm) else { return is_inverse };
    let said = SignalName::new(name);
    let named_inverse = tells_of_trouble == said.is_active_low;
    if named_inverse == is_inverse {
        return is_inverse;
    }
    let level = if is_inverse { "low" } else { "high" };
    let sentence = format!("{name} is {level} when {} is raised, and its name says the opposite", port.name);
    if said.is_active_low || ours.iter().any(|port| has_name(port, &said)) {
        let tilde = if is_inverse { "~" } else { "" };
        draft.doubts.push(format!("{sentence}; if that is meant, give --map '{}={tilde}{name}'", port.name));
        return named_inverse;
    }
    draft.remarks.push(sentence);
    is_inverse
}

/// Sets such as `err_a`, `err_b` and `err_c`.
fn one_for_each_channel(draft: &Draft, spec: &Spec) -> Vec<Family> {
    let mut sets = families(&draft.unused_parts(true));
    sets.retain(|family| family.members.len() == spec.channels());
    sets
}

/// Labels that count up from 0 or 1 also do, unless the channels have them in another order.
fn has_the_channels_labels(draft: &Draft, family: &Family) -> bool {
    let has = |channel: usize, label: &String| {
        let theirs = draft.linked(&format!("in{channel}_i"));
        theirs.is_some_and(|theirs| names::words(&theirs.text).contains(label))
    };
    let labels = || family.labels.iter().enumerate();
    let counts_from = |first: usize| labels().all(|(channel, label)| label.parse() == Ok(first + channel));
    let are_all_used = labels().all(|(_, label)| labels().any(|(channel, _)| has(channel, label)));
    labels().all(|(channel, label)| has(channel, label)) || (!are_all_used && (counts_from(0) || counts_from(1)))
}

impl Candidate {
    /// The last order is that of the bits themselves, unless the channels leave only the order of the indices.
    fn of(draft: &Draft, part: &Part, spec: &Spec, may_be_mirrored: bool) -> Self {
        let mut orders = vec![part.whole.clone()];
        if part.elements.len() == spec.channels() {
            let mirrored = Selection::joined(&part.children().map(|child| child.whole.clone()).collect::<Vec<_>>());
            match (part.ascends(), draft.counts_from_the_left) {
                (true, Some(true)) => orders = vec![mirrored],
                (true, None) => orders.insert(0, mirrored),
                (false, None) if may_be_mirrored => orders.insert(0, mirrored),
                _ => {}
            }
        }
        Self { name: part.name().into(), orders }
    }

    fn of_family(family: Family) -> Self {
        Self { name: family.stem.join("_"), orders: vec![Selection::joined(&family.members)] }
    }
}
