//! The links between our ports and a user's.

use super::selection::{Selection, ports};
use crate::check::Terms;
use crate::design::import::Imported;
use crate::error::{Error, Result};
use crate::spec::Spec;

/// What the user says about their ports.
#[derive(Debug, Clone, Default)]
pub struct Wishes {
    /// Each as `OURS=THEIRS`.
    pub maps: Vec<String>,
    /// Each as `PORT=VALUE`.
    pub ties: Vec<String>,
    pub terms: Terms,
    /// An output that is left unchecked stands in the way of a pass.
    pub all_outputs: bool,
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
    /// At most one for each port of ours.
    pub links: Vec<Link>,
    /// Further outputs of the user's that equal one of ours which has its link already.
    pub repeats: Vec<Link>,
    pub ties: Vec<(Selection, Vec<bool>)>,
    /// The user's reset, as a signal that is high while it is asserted.
    pub reset: Option<Selection>,
    pub free_inputs: Vec<String>,
    pub unchecked_outputs: Vec<String>,
    /// What the user should know of this reading of their ports, in whole sentences.
    pub remarks: Vec<String>,
    /// What may explain a failure.
    pub doubts: Vec<String>,
}

impl Link {
    pub fn is_output(&self) -> bool {
        self.ours.ends_with("_o")
    }
}

impl Binding {
    /// The same inputs, and this output alone.
    pub(super) fn with_only(&self, output: Link) -> Self {
        let inputs = self.links.iter().filter(|link| !link.is_output()).cloned();
        Self { links: inputs.chain([output]).collect(), repeats: Vec::new(), ..self.clone() }
    }

    /// The same binding for another circuit of the same design, which may number its ports differently.
    pub(super) fn carried(&self, from: &Imported, to: &Imported) -> Result<Self> {
        let mut carried = self.clone();
        let linked = carried.links.iter_mut().chain(&mut carried.repeats).map(|link| &mut link.theirs);
        let selections = linked.chain(carried.ties.iter_mut().map(|tie| &mut tie.0)).chain(&mut carried.reset);
        for (bit, _) in selections.flat_map(|selection| &mut selection.bits) {
            let old = &ports(from, bit.is_output)[bit.port];
            let same = ports(to, bit.is_output)
                .iter()
                .position(|new| new.name == old.name && new.bits.len() == old.bits.len());
            bit.port = same.ok_or_else(|| Error::bug(format!("synthesis changed the port {}", old.name)))?;
        }
        Ok(carried)
    }
}
