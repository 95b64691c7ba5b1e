//! The circuit that is judged, and what else is known of its design.

use crate::design::Design;
use crate::design::import::{Elaborated, Instance};
use crate::error::Result;
use crate::gates::Schematic;
use crate::synth::first_difference;

/// For how many steps a netlist runs beside its source.
const STEPS_BESIDE_SOURCE: usize = 3000;

#[derive(Clone, Copy)]
pub enum Basis<'a> {
    /// A design as it is written.
    Source(&'a Design),
    /// What synthesis for a family made of a design. The netlist has the ports of the source.
    Synthesised { source: &'a Design, netlist: &'a Schematic, family: &'a str },
    /// A netlist whose source is not at hand.
    Netlist { netlist: &'a Elaborated, family: &'a str },
}

impl<'a> Basis<'a> {
    pub(super) fn schematic(self) -> Result<&'a Schematic> {
        match self {
            Self::Source(design) => design.sound_schematic(),
            Self::Synthesised { source, netlist, .. } => source.sound_schematic().and(Ok(netlist)),
            Self::Netlist { netlist, .. } => netlist.sound_schematic(),
        }
    }

    pub fn source(self) -> Option<&'a Design> {
        match self {
            Self::Source(source) | Self::Synthesised { source, .. } => Some(source),
            Self::Netlist { .. } => None,
        }
    }

    /// What tells of the black boxes and the ports' attributes.
    pub(super) fn elaborated(self) -> Option<&'a Elaborated> {
        if let Self::Netlist { netlist, .. } = self { Some(netlist) } else { self.source().map(|design| &**design) }
    }

    pub(super) fn family(self) -> Option<&'a str> {
        match self {
            Self::Synthesised { family, .. } | Self::Netlist { family, .. } => Some(family),
            Self::Source(_) => None,
        }
    }

    /// A vendor's cell that is a black box in the source may have a model in the netlist, and then has no ports there.
    pub(super) fn black_boxes(self) -> Vec<Instance> {
        let is_left = |instance: &&Instance| {
            let Self::Synthesised { netlist, .. } = self else { return true };
            let start = format!("{}.", instance.origin.name);
            netlist.logic.inputs.iter().chain(&netlist.logic.outputs).any(|bus| bus.name.starts_with(&start))
        };
        let instances = self.elaborated().into_iter().flat_map(|design| &design.instances);
        instances.filter(|instance| instance.is_black_box).filter(is_left).cloned().collect()
    }

    /// An output on which the netlist is seen to differ from its source.
    pub(super) fn changed_output(self) -> Option<String> {
        let Self::Synthesised { source, netlist, .. } = self else { return None };
        first_difference(&source.schematic, netlist, STEPS_BESIDE_SOURCE).map(|(output, _)| output)
    }
}
