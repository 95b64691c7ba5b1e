//! The circuit that is judged, and what else is known of its design.

use crate::design::Design;
use crate::design::import::Elaborated;
use crate::error::Result;
use crate::gates::Schematic;

#[derive(Clone, Copy)]
pub enum Basis<'a> {
    /// A design as it is written.
    Source(&'a Design),
    /// What synthesis for a family made of a design. The netlist has the ports of the source.
    Synthesised {
        source: &'a Design,
        netlist: &'a Schematic,
        family: &'a str,
    },
    /// A netlist whose source is not at hand.
    Netlist(&'a Elaborated),
    Gates(&'a Schematic),
}

impl<'a> Basis<'a> {
    pub(super) fn schematic(self) -> Result<&'a Schematic> {
        match self {
            Self::Source(design) => design.sound_schematic(),
            Self::Synthesised { source, netlist, .. } => source.sound_schematic().and(Ok(netlist)),
            Self::Netlist(netlist) => netlist.sound_schematic(),
            Self::Gates(schematic) => Ok(schematic),
        }
    }

    pub fn source(self) -> Option<&'a Design> {
        match self {
            Self::Source(source) | Self::Synthesised { source, .. } => Some(source),
            Self::Netlist(_) | Self::Gates(_) => None,
        }
    }

    /// What tells of the black boxes and the ports' attributes.
    pub(super) fn elaborated(self) -> Option<&'a Elaborated> {
        if let Self::Netlist(netlist) = self { Some(netlist) } else { self.source().map(|design| &**design) }
    }

    pub(super) fn family(self) -> Option<&'a str> {
        if let Self::Synthesised { family, .. } = self { Some(family) } else { None }
    }
}
