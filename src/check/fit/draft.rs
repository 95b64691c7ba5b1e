//! A binding being worked out: the links so far, and the bits that are still free.

use rustc_hash::FxHashSet;

use super::links::{Binding, Link};
use super::names::SignalName;
use super::notation;
use super::parts::{Part, Ports};
use super::selection::{PortBit, Selection};
use crate::check::Terms;
use crate::design::Design;
use crate::design::import::Imported;
use crate::error::{Error, Result, refuse};
use crate::sim::value;
use crate::spec::{Flag, Options, Port, Reset, Spec};

#[derive(Clone)]
pub struct Draft<'a> {
    pub design: &'a Design,
    pub circuit: &'a Imported,
    pub ports: &'a Ports,
    pub options: Options,
    pub terms: Terms,
    pub links: Vec<Link>,
    pub repeats: Vec<Link>,
    /// As a signal that is high while it is asserted, and its kind.
    pub reset: Option<(Selection, Reset)>,
    /// Set if the channels lie in an array with its lowest index on the left: whether that one is channel 0.
    pub counts_from_the_left: Option<bool>,
    pub remarks: Vec<String>,
    pub doubts: Vec<String>,
    ties: Vec<(Selection, Vec<bool>)>,
    taken: FxHashSet<PortBit>,
}

impl<'a> Draft<'a> {
    pub fn new(design: &'a Design, circuit: &'a Imported, ports: &'a Ports, options: &Options, terms: &Terms) -> Self {
        Self {
            design,
            circuit,
            ports,
            options: options.clone(),
            terms: terms.clone(),
            links: Vec::new(),
            repeats: Vec::new(),
            reset: None,
            counts_from_the_left: None,
            remarks: Vec::new(),
            doubts: Vec::new(),
            ties: Vec::new(),
            taken: FxHashSet::default(),
        }
    }

    pub fn linked(&self, ours: &str) -> Option<&Selection> {
        self.links.iter().find(|link| link.ours == ours).map(|link| &link.theirs)
    }

    /// The ports of which no bit is spoken for.
    pub fn unused(&self, is_output: bool) -> Vec<&'a Part> {
        self.ports.side(is_output).iter().filter(|port| self.is_unused(&port.whole)).collect()
    }

    /// The unused ports, and also the unused fields of records and words of arrays, each after its whole.
    pub fn unused_parts(&self, is_output: bool) -> Vec<&'a Part> {
        let mut waiting: Vec<&Part> = self.ports.side(is_output).iter().rev().collect();
        let mut parts = Vec::new();
        while let Some(part) = waiting.pop() {
            if part.whole.width() > 0 && self.is_unused(&part.whole) {
                parts.push(part);
            }
            if part.is_composite() {
                waiting.extend(part.children().rev());
            }
        }
        parts
    }

    pub fn is_unused(&self, selection: &Selection) -> bool {
        selection.port_bits().all(|bit| !self.taken.contains(&bit))
    }

    pub fn is_spoken_for(&self, selection: &Selection) -> bool {
        selection.port_bits().all(|bit| self.taken.contains(&bit))
    }

    pub fn link(&mut self, ours: &str, theirs: Selection, is_inferred: bool) -> Result<()> {
        if self.linked(ours).is_some() {
            refuse!("{ours} is mapped twice");
        }
        self.take(&theirs)?;
        self.links.push(Link { ours: ours.into(), theirs, is_inferred });
        Ok(())
    }

    /// Links an output by inference, also if ours has a link already.
    pub fn link_or_repeat(&mut self, ours: &str, theirs: Selection) -> Result<()> {
        self.take(&theirs)?;
        let list = if self.linked(ours).is_some() { &mut self.repeats } else { &mut self.links };
        list.push(Link { ours: ours.into(), theirs, is_inferred: true });
        Ok(())
    }

    pub fn link_same_name(&mut self, ours: &str) -> Result<()> {
        let same = self.unused(ours.ends_with("_o")).into_iter().find(|port| port.name().eq_ignore_ascii_case(ours));
        match same {
            Some(port) if self.linked(ours).is_none() => self.link(ours, port.whole.clone(), true),
            _ => Ok(()),
        }
    }

    /// Links a control that has our name with other decoration, such as `i_valid` or `clear_n`.
    pub fn link_same_meaning(&mut self, ours: &Port) -> Result<()> {
        let stem = SignalName::new(&ours.name).stem;
        let mut alike = self.unused(false);
        alike.retain(|port| SignalName::new(port.name()).stem == stem);
        match alike.as_slice() {
            [port] if self.linked(&ours.name).is_none() => {
                self.link(&ours.name, port.whole.clone().inverted_if(SignalName::new(port.name()).is_active_low), true)
            }
            _ => Ok(()),
        }
    }

    pub fn unlink(&mut self, ours: &str) -> Option<Link> {
        let link = self.links.remove(self.links.iter().position(|link| link.ours == ours)?);
        link.theirs.port_bits().for_each(|bit| _ = self.taken.remove(&bit));
        Some(link)
    }

    fn take(&mut self, selection: &Selection) -> Result<()> {
        if selection.port_bits().any(|bit| !self.taken.insert(bit)) {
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
        self.link(&ours, notation::parse(self.ports, ours.ends_with("_o"), theirs)?, false)
    }

    pub fn tie(&mut self, text: &str) -> Result<()> {
        let Some((port, number)) = text.split_once('=') else { refuse!("write PORT=VALUE, such as enable=1") };
        let port = notation::parse(self.ports, false, port)?;
        let bits = value::parse_bits(number.trim(), false, port.width())
            .map_err(|problem| Error::new(format!("the value {problem}")))?;
        self.take(&port)?;
        self.ties.push((port, bits));
        Ok(())
    }

    /// Each run of bits that nothing has claimed.
    pub fn leftovers(&self, is_output: bool) -> Vec<String> {
        let is_free = |bit| !self.taken.contains(&bit);
        self.ports.side(is_output).iter().flat_map(|port| port.leftovers(&is_free)).map(|run| run.text).collect()
    }

    /// The binding as it stands.
    pub fn binding(&self, spec: &Spec) -> Binding {
        let mut spec = spec.clone();
        // The model tells where a majority exists by that flag, whether or not the user's voter has it.
        if self.terms.majority_only && !spec.has_flag(Flag::NoMajority) {
            spec.flags.push(Flag::NoMajority);
            spec.flags.sort();
        }
        let (ours, mut links) = (spec.ports(), self.links.clone());
        links.sort_by_cached_key(|link| ours.iter().position(|port| port.name == link.ours));
        Binding {
            spec,
            terms: self.terms.clone(),
            links,
            repeats: self.repeats.clone(),
            ties: self.ties.clone(),
            reset: self.reset.as_ref().map(|reset| reset.0.clone()),
            free_inputs: self.leftovers(false),
            unchecked_outputs: self.leftovers(true),
            remarks: self.remarks.clone(),
            doubts: self.doubts.clone(),
        }
    }
}
