//! A user's design, read.

use super::cells::{FAMILIES, Family};
use super::import::{Elaborated, Format, Instance, UNKNOWN_YOSYS_CELL};
use super::ports::{self, DeclaredPort};
use super::{Sources, Workspace};
use crate::error::{Result, refuse};

pub struct Design {
    elaborated: Elaborated,
    pub ports: Vec<DeclaredPort>,
    /// None for a netlist.
    pub workspace: Option<Workspace>,
}

/// Its `schematic`, `instances` and `defects`.
impl std::ops::Deref for Design {
    type Target = Elaborated;

    fn deref(&self) -> &Elaborated {
        &self.elaborated
    }
}

impl Design {
    pub fn read(sources: &Sources) -> Result<Self> {
        let Some((path, format)) = sources.files.iter().find_map(|path| Some((path, Format::of(path)?))) else {
            return Self::of(Workspace::new(sources)?);
        };
        if sources.files.len() > 1 {
            refuse!("{} is a netlist, and must be the only file", path.display());
        }
        if let Some(option) = sources.hdl_option() {
            refuse!("{option} cannot be combined with the netlist {}: it applies to HDL", path.display());
        }
        let elaborated = match format.read(path, sources.top.as_deref()) {
            Err(error) if format == Format::Json && error.to_string().contains(UNKNOWN_YOSYS_CELL) => {
                Workspace::elaborate_json(path, sources.top.as_deref(), sources.time_limit)?
            }
            elaborated => elaborated?,
        };
        Self::new(elaborated, None)
    }

    /// A vendor's primitive that no file declares becomes a black box. With no family given, it may be of any.
    pub fn read_with_primitives(sources: &Sources, family: Option<Family>) -> Result<Self> {
        if sources.files.iter().any(|path| Format::of(path).is_some()) {
            return Self::read(sources);
        }
        Self::of_with_primitives(Workspace::new(sources)?, family)
    }

    pub fn of_with_primitives(mut workspace: Workspace, family: Option<Family>) -> Result<Self> {
        workspace.declare_primitives(if family.is_some() { family.as_slice() } else { &FAMILIES }, |_| true)?;
        Self::of(workspace)
    }

    /// The black boxes that no file declares.
    pub fn primitives(&self) -> impl Iterator<Item = &Instance> {
        let kinds = self.workspace.as_ref().map_or(&[][..], |workspace| &workspace.primitives);
        self.instances.iter().filter(move |instance| kinds.contains(&instance.module))
    }

    pub fn of(workspace: Workspace) -> Result<Self> {
        Self::new(workspace.elaborate()?, Some(workspace))
    }

    fn new(elaborated: Elaborated, workspace: Option<Workspace>) -> Result<Self> {
        let ports = ports::declared(workspace.as_ref(), &elaborated.schematic.logic, &elaborated.ranges)?;
        Ok(Self { elaborated, ports, workspace })
    }
}
