//! A user's files, read as they are written or as a netlist.

use super::basis::Basis;
use crate::design::cells::{is_peripheral, read_netlist};
use crate::design::import::Elaborated;
use crate::design::{Design, Sources};
use crate::error::{Result, refuse};
use crate::synth::{Synthesis, Target, synthesise};

/// Where in the flow a design is judged.
#[derive(Debug, Clone, Copy, Default)]
pub enum Stage {
    #[default]
    Source,
    /// After Yosys has synthesised the files.
    Synthesised(Target),
    /// The files are a netlist in the family's cells.
    Netlist(Target),
}

pub enum Staged {
    Source(Box<Design>),
    Synthesised(Box<(Design, Synthesis, Target)>),
    Netlist(Box<(Elaborated, Target)>),
}

impl Stage {
    pub fn read(self, sources: &Sources) -> Result<Staged> {
        Ok(match self {
            Self::Source => {
                let design = Design::read_with_primitives(sources, None)?;
                refuse_hidden_logic(&design)?;
                Staged::Source(design.into())
            }
            Self::Synthesised(target) => {
                let design = Design::read_with_primitives(sources, Some(target.family()))?;
                let synthesis = synthesise(&design, target)?;
                Staged::Synthesised((design, synthesis, target).into())
            }
            Self::Netlist(target) => Staged::Netlist((read_netlist(sources, target.family())?, target).into()),
        })
    }
}

/// A design built of a vendor's flip-flops would otherwise pass for having none.
fn refuse_hidden_logic(design: &Design) -> Result<()> {
    let Some(cell) = design.primitives().find(|cell| !is_peripheral(&cell.module)) else { return Ok(()) };
    refuse!(
        "{} is a vendor's {}, and its source does not say what that does. Name the FPGA family with --target, or with \
         --cells if the files are a netlist. To leave the cell out, declare it in a further file, marked (* blackbox *)",
        cell.origin,
        cell.module
    )
}

impl Staged {
    pub fn basis(&self) -> Basis<'_> {
        match self {
            Self::Source(design) => Basis::Source(design),
            Self::Synthesised(parts) => {
                let (source, Synthesis { netlist, .. }, target) = &**parts;
                Basis::Synthesised { source, netlist, family: target.family().name }
            }
            Self::Netlist(parts) => Basis::Netlist { netlist: &parts.0, family: parts.1.family().name },
        }
    }
}
