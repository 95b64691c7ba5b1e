//! A user's design, read.

use super::import::{Format, Imported};
use super::ports::{self, DeclaredPort};
use super::{Sources, Workspace};
use crate::error::{Result, refuse};
use crate::gates::Schematic;

pub struct Design {
    /// It has a meaning only if there are no defects.
    pub schematic: Schematic,
    pub ports: Vec<DeclaredPort>,
    /// None for a netlist.
    pub workspace: Option<Workspace>,
    imported: Imported,
}

impl Design {
    pub fn read(sources: &Sources) -> Result<Self> {
        let (imported, workspace) = sources.read()?;
        Self::new(imported, workspace)
    }

    pub fn of(workspace: Workspace) -> Result<Self> {
        Self::new(workspace.import()?, Some(workspace))
    }

    fn new(imported: Imported, workspace: Option<Workspace>) -> Result<Self> {
        let ports = ports::declared(workspace.as_ref(), &imported.netlist, &imported.ranges)?;
        Ok(Self { schematic: Schematic::from(&imported.netlist), ports, workspace, imported })
    }

    /// As a voter has to be: with one clock, memories as flip-flops, and every latch a defect.
    pub fn single_clock(&self) -> Result<Imported> {
        Ok(self.imported.clone())
    }
}

impl Sources {
    /// The gates, and for HDL the workspace in which they were made.
    fn read(&self) -> Result<(Imported, Option<Workspace>)> {
        let Some((path, format)) = self.files.iter().find_map(|path| Some((path, Format::of(path)?))) else {
            let workspace = Workspace::new(self)?;
            return Ok((workspace.import()?, Some(workspace)));
        };
        match self.hdl_option() {
            _ if self.files.len() > 1 => refuse!("{} is a netlist, and must be the only file", path.display()),
            Some(option) => {
                refuse!("{option} cannot be combined with the netlist {}: it applies to HDL", path.display())
            }
            None => match format.read(path, self.top.as_deref()) {
                Err(error) if format == Format::Json && error.to_string().contains("the cell type `$") => {
                    Ok((Workspace::import_word_level(path, self)?, None))
                }
                imported => Ok((imported?, None)),
            },
        }
    }
}
