//! Which of a user's ports plays which part: first what they said, then names, then widths, then proof.

use super::draft::Draft;
use super::flaw::Flaw;
use super::links::{Binding, Link, Wishes};
use super::parts::Ports;
use super::reading::Reading;
use super::trial::Trials;
use super::{channels, clocking, flags};
use crate::design::Design;
use crate::design::import::Imported;
use crate::error::{Result, refuse, shown, suggestion};
use crate::spec::{Flag, Options, Role, Spec};

/// More rivals than this are not told apart by proof.
const MOST_READINGS_TRIED: usize = 8;

pub enum Bound {
    Ports(Box<Binding>),
    /// The name of the clock or of the reset states what is not so.
    Misnamed(Vec<Flaw>),
}

pub fn bind(design: &Design, circuit: &Imported, options: &Options, wishes: &Wishes, trials: &Trials) -> Result<Bound> {
    let ports = Ports::new(design, circuit)?;
    let mut draft = Draft::new(design, circuit, &ports, options, &wishes.terms);
    for text in &wishes.ties {
        draft.tie(text).map_err(|error| error.within(format!("--tie {}", shown(text))))?;
    }
    for text in &wishes.maps {
        draft.map(text).map_err(|error| error.within(format!("--map {}", shown(text))))?;
    }
    let flaws: Vec<Flaw> = [clocking::clock(&mut draft)?, clocking::reset(&mut draft)?].into_iter().flatten().collect();
    if !flaws.is_empty() {
        return Ok(Bound::Misnamed(flaws));
    }

    // The ports that every size of this voter has; their widths are judged once the size is known.
    let mut any_size = draft.clone();
    let needs_size = options.weights.is_some() || options.threshold.is_some() || options.min_active.is_some();
    any_size.options.inputs = options.inputs.filter(|_| needs_size);
    any_size.options.width = Some(Spec::MOST_WIDTH as i64);
    let mut reserved = Vec::new();
    if let Ok(spec) = spec_of(&any_size) {
        for control in spec.driven_ports().iter().filter(|port| !port.role.is_data()) {
            draft.link_same_name(&control.name)?;
            draft.link_same_meaning(control)?;
        }
        reserved.extend(spec.output_ports().into_iter().filter(|port| port.role != Role::Vote).map(|port| port.name));
    }

    let readings = channels::readings(&mut draft, &reserved)?;
    let (mut draft, spec) = match readings.as_slice() {
        [only] => completed(&draft, only, trials)?,
        rivals => match only_one_that_fits(&draft, rivals, trials) {
            Some(found) => found,
            None => refuse!("{}", channels::advice(&draft, rivals)),
        },
    };
    refuse_unmet_wishes(&draft, &spec)?;
    flags::any_error(&mut draft, &spec)?;
    flags::remark_on_namesakes(&mut draft, &spec);
    Ok(Bound::Ports(Box::new(draft.binding(&spec))))
}

/// Any flag may be checked unless the options say which.
fn spec_of(draft: &Draft) -> Result<Spec> {
    let options = &draft.options;
    let mut spec = Options { packed: false, reset: None, name: None, ..options.clone() }.validate()?;
    spec.name = options.name.clone().unwrap_or_else(|| shown(&draft.ports.module));
    spec.reset = draft.reset.as_ref().map(|reset| reset.1).or(options.reset).unwrap_or_default();
    if options.flags.is_none() {
        spec.flags.push(Flag::ErrBits);
    }
    Ok(spec)
}

fn completed<'a>(draft: &Draft<'a>, reading: &Reading, trials: &Trials) -> Result<(Draft<'a>, Spec)> {
    let mut draft = draft.clone();
    reading.apply(&mut draft)?;
    let spec = spec_of(&draft)?;
    check_widths(&mut draft, &spec)?;
    // A latency for `vote_o` is one for each copy of a triple voter.
    for port in spec.output_ports().into_iter().filter(|port| port.copy.is_some()) {
        if let Some(&latency) = draft.terms.port_latencies.get(&format!("{}_o", port.role.stem())) {
            draft.terms.port_latencies.entry(port.name).or_insert(latency);
        }
    }
    flags::by_name(&mut draft, &spec, trials)?;
    clocking::see_reset_in_logic(&mut draft);
    let spec = spec_of(&draft)?;
    flags::by_proof(&mut draft, &spec, trials)?;
    Ok((draft, spec))
}

/// The reading that also accounts for every output that a rival takes for the vote. So no output that
/// could be the vote is left unchecked, and a reading is not chosen just because it passes.
fn only_one_that_fits<'a>(draft: &Draft<'a>, rivals: &[Reading], trials: &Trials) -> Option<(Draft<'a>, Spec)> {
    let inputs =
        |reading: &Reading| reading.channels.iter().flat_map(|channel| channel.bits.clone()).collect::<Vec<_>>();
    if rivals.len() > MOST_READINGS_TRIED || rivals.iter().any(|rival| inputs(rival) != inputs(&rivals[0])) {
        return None;
    }
    let accounts_for_all = |(draft, spec): &(Draft, Spec)| {
        // A rival that is proved to be the vote only counts as a second copy of a right one.
        let copies: Vec<&Link> = draft.repeats.iter().filter(|link| link.ours.starts_with("vote")).collect();
        let is_inverse = copies.iter().any(|link| link.theirs.bits[0].1);
        rivals.iter().flat_map(|rival| &rival.votes).all(|vote| draft.is_spoken_for(vote))
            && (copies.is_empty() || (!is_inverse && trials.proves(draft.circuit, &draft.binding(spec))))
    };
    let completed = rivals.iter().filter_map(|reading| completed(draft, reading, trials).ok());
    let mut fitting: Vec<(Draft, Spec)> = completed.filter(accounts_for_all).collect();
    // Two copies of the vote are one reading. Three are a triple voter, which the user has to say.
    let are_twins = matches!(fitting.as_slice(), [first, second] if first.1 == second.1);
    (fitting.len() == 1 || are_twins).then(|| fitting.swap_remove(0))
}

fn check_widths(draft: &mut Draft, spec: &Spec) -> Result<()> {
    let ours = spec.ports();
    for link in draft.links.clone() {
        let (name, theirs) = (&link.ours, &link.theirs);
        match ours.iter().find(|port| port.name == *name).map(|port| port.width) {
            _ if ["clk_i", "rst_i", "rst_ni"].contains(&name.as_str()) => {}
            Some(width) if width == theirs.width() => {}
            Some(width) if link.is_inferred && !link.is_output() && !name.starts_with("in") => {
                draft.unlink(name);
                draft.remarks.push(format!(
                    "{} is left free: it is {} wide where our {name} is {width}",
                    theirs.text,
                    theirs.width()
                ));
            }
            Some(width) => refuse!(
                "{name} has {width} bits and `{}` has {}; check --map, --inputs and --width",
                theirs.text,
                theirs.width()
            ),
            None => refuse!(
                "--map: with these options the voter has no port `{}`; {}",
                shown(name),
                suggestion(name, ours.iter().map(|port| port.name.as_str()))
            ),
        }
    }
    Ok(())
}

/// An option that would have no effect is refused.
fn refuse_unmet_wishes(draft: &Draft, spec: &Spec) -> Result<()> {
    let ours = spec.output_ports();
    let is_flag = |role| matches!(role, Role::Err | Role::ErrBits | Role::Mismatch | Role::NoMajority);
    let mut asked = ours.iter().filter(|port| draft.options.flags.is_some() && is_flag(port.role));
    if let Some(port) = asked.find(|port| draft.linked(&port.name).is_none()) {
        refuse!("--flags asks for {0}, and no output is bound to it; add --map {0}=PORT, or drop the flag", port.name);
    }
    for name in draft.terms.port_latencies.keys() {
        let meant = ours.iter().filter(|port| port.name == *name || format!("{}_o", port.role.stem()) == *name);
        let meant: Vec<&str> = meant.map(|port| port.name.as_str()).collect();
        if meant.is_empty() {
            let advice = suggestion(name, ours.iter().map(|port| port.name.as_str()));
            refuse!("--latency takes our name for an output, and this voter has no `{}`; {advice}", shown(name));
        }
        if meant.iter().all(|name| draft.linked(name).is_none()) {
            refuse!("--latency names {name}, and no output is bound to it; add --map {}=PORT", meant[0]);
        }
    }
    Ok(())
}
