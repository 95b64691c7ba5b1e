//! The links between our ports and a user's, and the bits that are still free.

use rustc_hash::FxHashSet;

use super::selection::{PortBit, Selection, ports};
use crate::check::Terms;
use crate::design::Design;
use crate::design::import::{Imported, UNKNOWNS};
use crate::error::{Error, Result, refuse, shown, suggestion};
use crate::sim::value;
use crate::spec::{Options, Role, Spec};

/// What the user says about their ports.
#[derive(Debug, Clone, Default)]
pub struct Wishes {
    /// Each as `OURS=THEIRS`.
    pub maps: Vec<String>,
    /// Each as `PORT=VALUE`.
    pub ties: Vec<String>,
    pub terms: Terms,
}

#[derive(Debug, Clone)]
pub struct Link {
    pub ours: String,
    pub theirs: Selection,
    pub is_inferred: bool,
}

#[derive(Debug, Clone)]
pub struct Binding {
    pub spec: Spec,
    pub terms: Terms,
    pub links: Vec<Link>,
    pub ties: Vec<(Selection, Vec<bool>)>,
    /// The user's reset, as a signal that is high while it is asserted.
    pub reset: Option<Selection>,
    pub free_inputs: Vec<String>,
    pub unchecked_outputs: Vec<String>,
}

/// A binding being worked out.
pub struct Draft<'a> {
    pub source: &'a Design,
    pub design: &'a Imported,
    pub options: Options,
    pub links: Vec<Link>,
    ties: Vec<(Selection, Vec<bool>)>,
    taken: FxHashSet<PortBit>,
}

impl<'a> Draft<'a> {
    pub fn new(source: &'a Design, design: &'a Imported, options: &Options) -> Self {
        Self {
            source,
            design,
            options: options.clone(),
            links: Vec::new(),
            ties: Vec::new(),
            taken: FxHashSet::default(),
        }
    }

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

    pub fn map(&mut self, text: &str) -> Result<()> {
        let Some((ours, theirs)) = text.split_once('=') else { refuse!("write OURS=THEIRS, such as vote_o=result") };
        let ours = ours.trim().to_lowercase();
        if !ours.ends_with("_o") && !ours.ends_with('i') {
            refuse!(
                "our port comes first, and its name ends in _i or _o, as in vote_o=result. To make one of several ports, list them: err_o=e2,e1,e0"
            );
        }
        self.link(&ours, Selection::parse(self.design, ours.ends_with("_o"), theirs)?, false)
    }

    pub fn tie(&mut self, text: &str) -> Result<()> {
        let Some((port, number)) = text.split_once('=') else { refuse!("write PORT=VALUE, such as enable=1") };
        let port = Selection::parse(self.design, false, port)?;
        let mut bits = vec![false; port.bits.len()];
        value::parse(number.trim(), false, &mut bits).map_err(|problem| Error::new(format!("the value {problem}")))?;
        self.take(&port)?;
        self.ties.push((port, bits));
        Ok(())
    }

    pub fn finish(mut self, spec: Spec, reset: Option<Selection>, terms: Terms) -> Result<Binding> {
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
            terms,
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
