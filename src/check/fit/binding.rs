//! Which of a user's ports plays which part: first what they said, then equal names, then inference.

use super::infer;
use super::links::{Binding, Draft, Wishes};
use crate::design::Design;
use crate::design::import::Imported;
use crate::error::{Result, shown};
use crate::spec::{Flag, Options, Reset, Role, Spec};

pub fn bind(source: &Design, design: &Imported, options: &Options, wishes: &Wishes) -> Result<Binding> {
    let mut draft = Draft::new(source, design, options);
    for text in &wishes.ties {
        draft.tie(text).map_err(|error| error.within(format!("--tie {}", shown(text))))?;
    }
    for text in &wishes.maps {
        draft.map(text).map_err(|error| error.within(format!("--map {}", shown(text))))?;
    }
    infer::clock(&mut draft)?;
    let reset = infer::reset(&mut draft)?;
    // The ports that every size of this voter has; their widths are judged once the size is known.
    let any_size = Options {
        inputs: options
            .inputs
            .filter(|_| options.weights.is_some() || options.threshold.is_some() || options.min_active.is_some()),
        width: Some(Spec::MOST_WIDTH as i64),
        ..options.clone()
    };
    let named = spec_of(&any_size, None).map_or(Vec::new(), |spec| spec.ports());
    let same_names: Vec<_> =
        named.iter().filter(|port| !port.role.is_data() && !matches!(port.role, Role::Clock | Role::Reset)).collect();
    same_names.iter().try_for_each(|port| draft.link_same_name(&port.name))?;
    infer::channels_and_vote(
        &mut draft,
        named.iter().find(|port| port.role == Role::Vote).map_or("vote_o", |port| &port.name),
    )?;
    let mut spec = spec_of(&draft.options, reset.as_ref().map(|reset| reset.1))?;
    spec.name = options.name.clone().unwrap_or_else(|| shown(&draft.design.netlist.name));
    draft.finish(spec, reset.map(|reset| reset.0), wishes.terms.clone())
}

/// Any flag may be checked unless the options say which.
fn spec_of(options: &Options, reset: Option<Reset>) -> Result<Spec> {
    let mut spec = Options { packed: false, reset: None, name: None, ..options.clone() }.validate()?;
    spec.reset = reset.or(options.reset).unwrap_or_default();
    if options.flags.is_none() {
        spec.flags.push(Flag::ErrBits);
    }
    Ok(spec)
}
