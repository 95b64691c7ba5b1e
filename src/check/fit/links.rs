//! Which of a user's ports plays which part: first what they said, then equal names, then inference.

use rustc_hash::FxHashSet;

use super::selection::{PortBit, Selection, ports};
use super::{Foreign, Wishes, infer};
use crate::design::import::{Imported, UNKNOWNS};
use crate::error::{Error, Result, refuse, shown, suggestion};
use crate::sim::value;
use crate::spec::{Flag, Options, Reset, Role, Spec};

#[derive(Debug, Clone)]
pub struct Link {
    pub ours: String,
    pub theirs: Selection,
    pub is_inferred: bool,
}

#[derive(Debug, Clone)]
pub struct Binding {
    pub spec: Spec,
    pub links: Vec<Link>,
    pub ties: Vec<(Selection, Vec<bool>)>,
    /// The user's reset, as a signal that is high while it is asserted.
    pub reset: Option<Selection>,
    pub free_inputs: Vec<String>,
    pub unchecked_outputs: Vec<String>,
}

/// A binding being worked out.
pub struct Draft<'a> {
    pub foreign: &'a Foreign,
    pub design: &'a Imported,
    pub options: Options,
    pub links: Vec<Link>,
    ties: Vec<(Selection, Vec<bool>)>,
    taken: FxHashSet<PortBit>,
}

impl Binding {
    pub(super) fn new(foreign: &Foreign, options: &Options, wishes: &Wishes) -> Result<Self> {
        let mut draft = Draft {
            foreign,
            design: &foreign.imported,
            options: options.clone(),
            links: Vec::new(),
            ties: Vec::new(),
            taken: FxHashSet::default(),
        };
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
        let same_names: Vec<_> = named
            .iter()
            .filter(|port| !port.role.is_data() && !matches!(port.role, Role::Clock | Role::Reset))
            .collect();
        same_names.iter().try_for_each(|port| draft.link_same_name(&port.name))?;
        infer::channels_and_vote(
            &mut draft,
            named.iter().find(|port| port.role == Role::Vote).map_or("vote_o", |port| &port.name),
        )?;
        let mut spec = spec_of(&draft.options, reset.as_ref().map(|reset| reset.1))?;
        spec.name = options.name.clone().unwrap_or_else(|| shown(&draft.design.netlist.name));
        draft.finish(spec, reset.map(|reset| reset.0))
    }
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

impl Draft<'_> {
    pub fn linked(&self, ours: &str) -> Option<&Selection> {
        self.links.iter().find(|link| link.ours == ours).map(|link| &link.theirs)
    }

    /// The ports of which no bit is spoken for.
    pub fn unused(&self, is_output: bool) -> Vec<Selection> {
        let whole = (0..ports(self.design, is_output).len()).map(|port| Selection::whole(self.design, is_output, port));
        whole.filter(|port| port.text != UNKNOWNS && self.is_unused(port)).collect()
    }

    fn is_unused(&self, port: &Selection) -> bool {
        port.bits.iter().all(|bit| !self.taken.contains(&bit.0))
    }

    pub fn link(&mut self, ours: &str, theirs: Selection, is_inferred: bool) -> Result<()> {
        if self.linked(ours).is_some() {
            refuse!("{ours} is mapped twice");
        }
        self.take(&theirs)?;
        self.links.push(Link { ours: ours.into(), theirs, is_inferred });
        Ok(())
    }

    pub fn link_same_name(&mut self, ours: &str) -> Result<()> {
        let is_output = ours.ends_with("_o");
        let same = ports(self.design, is_output).iter().position(|bus| bus.name.eq_ignore_ascii_case(ours));
        let same = same.map(|port| Selection::whole(self.design, is_output, port)).filter(|port| self.is_unused(port));
        same.filter(|_| self.linked(ours).is_none()).map_or(Ok(()), |port| self.link(ours, port, true))
    }

    fn take(&mut self, selection: &Selection) -> Result<()> {
        if selection.bits.iter().any(|bit| !self.taken.insert(bit.0)) {
            refuse!("`{}` is already mapped or tied", selection.text);
        }
        Ok(())
    }

    fn map(&mut self, text: &str) -> Result<()> {
        let Some((ours, theirs)) = text.split_once('=') else { refuse!("write OURS=THEIRS, such as vote_o=result") };
        let ours = ours.trim().to_lowercase();
        if !ours.ends_with("_o") && !ours.ends_with('i') {
            refuse!(
                "our port comes first, and its name ends in _i or _o, as in vote_o=result. To make one of several ports, list them: err_o=e2,e1,e0"
            );
        }
        self.link(&ours, Selection::parse(self.design, ours.ends_with("_o"), theirs)?, false)
    }

    fn tie(&mut self, text: &str) -> Result<()> {
        let Some((port, number)) = text.split_once('=') else { refuse!("write PORT=VALUE, such as enable=1") };
        let port = Selection::parse(self.design, false, port)?;
        let mut bits = vec![false; port.bits.len()];
        value::parse(number.trim(), false, &mut bits).map_err(|problem| Error::new(format!("the value {problem}")))?;
        self.take(&port)?;
        self.ties.push((port, bits));
        Ok(())
    }

    fn finish(mut self, spec: Spec, reset: Option<Selection>) -> Result<Binding> {
        let ours = spec.ports();
        for Link { ours: name, theirs, is_inferred } in std::mem::take(&mut self.links) {
            let width = ours.iter().find(|port| port.name == name).map(|port| port.width);
            match width {
                _ if ["clk_i", "rst_i", "rst_ni"].contains(&name.as_str()) => {}
                Some(width) if width == theirs.bits.len() => {}
                _ if is_inferred && !name.starts_with("vote") && !name.starts_with("in") => {
                    theirs.bits.iter().for_each(|bit| _ = self.taken.remove(&bit.0));
                    continue;
                }
                Some(width) => refuse!(
                    "{name} has {width} bits and `{}` has {}; check --map, --inputs and --width",
                    theirs.text,
                    theirs.bits.len()
                ),
                None => refuse!(
                    "--map: with these options the voter has no port `{}`; {}",
                    shown(&name),
                    suggestion(&name, ours.iter().map(|port| port.name.as_str()))
                ),
            }
            self.links.push(Link { ours: name, theirs, is_inferred });
        }
        let is_flag = |role| matches!(role, Role::Err | Role::ErrBits | Role::Mismatch | Role::NoMajority);
        if let Some(port) = ours
            .iter()
            .find(|port| self.options.flags.is_some() && is_flag(port.role) && self.linked(&port.name).is_none())
        {
            refuse!(
                "--flags asks for {0}, and no output is bound to it; add --map {0}=PORT, or drop the flag",
                port.name
            );
        }
        self.links.sort_by_key(|link| ours.iter().position(|port| port.name == link.ours));
        Ok(Binding {
            spec,
            reset,
            free_inputs: self.leftovers(false),
            unchecked_outputs: self.leftovers(true),
            links: self.links,
            ties: self.ties,
        })
    }

    /// Each run of bits that nothing has claimed.
    fn leftovers(&self, is_output: bool) -> Vec<String> {
        let mut texts = Vec::new();
        for (port, bus) in ports(self.design, is_output).iter().enumerate().filter(|(_, bus)| bus.name != UNKNOWNS) {
            let places: Vec<usize> = (0..bus.bits.len())
                .filter(|&place| !self.taken.contains(&PortBit { is_output, port, place }))
                .collect();
            let runs = places.chunk_by(|a, b| a + 1 == *b);
            texts
                .extend(runs.map(|run| Selection::part(self.design, is_output, port, run[0]..run[0] + run.len()).text));
        }
        texts
    }
}
