//! A voter that somebody else wrote, fitted with our ports so that it can be judged like our own.
//!
//! Only wires and inverters are added. An input that is neither bound nor tied may take any value.

mod adapter;
mod evidence;
mod infer;
mod links;
mod selection;

pub use adapter::Fitted;
pub use links::{Binding, Link};

use crate::design::header::{Hdl, with_arms_in_order};
use crate::design::import::Imported;
use crate::design::{Sources, Workspace};
use crate::error::{Error, Result, refuse};
use crate::spec::Options;
use crate::synth::{Mapped, Target};

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Your design", about = None, long_about = None)]
pub struct Wishes {
    /// Bind a port of ours to one of yours, a slice, an inverse or a list: err_o=~ok[2:0], err_o=e2,e1,e0
    #[arg(long = "map", value_name = "OURS=THEIRS")]
    pub maps: Vec<String>,
    /// Hold an input of yours at a value
    #[arg(long = "tie", value_name = "PORT=VALUE")]
    pub ties: Vec<String>,
}

pub struct Foreign {
    pub imported: Imported,
    /// None for a netlist.
    workspace: Option<Workspace>,
}

impl Foreign {
    pub fn read(sources: &Sources) -> Result<Self> {
        let design = crate::design::Design::read(sources)?;
        let (mut imported, workspace) = (design.single_clock()?, design.workspace);
        // GHDL renumbers every vector from 0 down, so the declaration has to say how it runs.
        for port in workspace
            .iter()
            .filter(|workspace| workspace.language == Hdl::Vhdl)
            .flat_map(|workspace| &workspace.top.ports)
        {
            imported.ranges.extend(selection::vhdl_range(&port.data_type).map(|range| (port.name.clone(), range)));
        }
        Ok(Self { imported, workspace })
    }

    /// The design as a simulator runs it, if it has a `unique` or `parallel_case` that synthesis may rely on.
    pub fn with_arms_in_order(&self) -> Result<Option<Self>> {
        let edited = match &self.workspace {
            Some(workspace) if workspace.language == Hdl::Verilog => workspace.edited(with_arms_in_order)?,
            _ => None,
        };
        let Some(workspace) = edited else { return Ok(None) };
        Ok(Some(Self { imported: workspace.import()?, workspace: Some(workspace) }))
    }

    /// The same design as its mapped netlist.
    pub fn synthesised(self, target: Target) -> Result<(Self, Mapped)> {
        if let Some(defect) = self.imported.defects.first() {
            refuse!("{defect}; mend that first");
        }
        let mapped = Mapped::new(self.workspace()?, target, None)?;
        Ok((Self { imported: Imported { ranges: self.imported.ranges, ..mapped.imported.clone() }, ..self }, mapped))
    }

    pub fn workspace(&self) -> Result<&Workspace> {
        self.workspace
            .as_ref()
            .ok_or_else(|| Error::new("--target cannot be combined with a netlist: give Verilog or VHDL to synthesise"))
    }

    pub fn fit(&self, options: &Options, wishes: &Wishes) -> Result<Fitted> {
        Ok(Fitted::new(&self.imported.netlist, Binding::new(self, options, wishes)?))
    }

    fn declaration(&self, port: &str) -> Option<&crate::design::header::Declaration> {
        let workspace = self.workspace.as_ref()?;
        workspace.top.ports.iter().find(|declared| workspace.language.same_name(&declared.name, port))
    }

    /// Whether a port is an array whose first element stands on the left, in the high bits.
    fn is_ascending_array(&self, port: &str) -> bool {
        let (Some(workspace), Some(declared)) = (&self.workspace, self.declaration(port)) else { return false };
        if workspace.language == Hdl::Verilog {
            return !declared.unpacked.is_empty()
                && (!declared.unpacked.contains(':') || declared.unpacked.starts_with("[0"));
        }
        let mark = declared.data_type.split(['(', ' ']).next().unwrap_or_default();
        let definition = workspace.texts().find_map(|text| {
            let tokens = crate::design::header::tokens(Hdl::Vhdl, text);
            let start =
                tokens.windows(4).position(|four| four[0].is("type") && four[1].is(mark) && four[3].is("array"))?;
            Some(tokens[start..].iter().take_while(|token| !token.is("of")).any(|token| token.is("to")))
        });
        definition.is_some_and(|ascends| {
            ascends || selection::vhdl_range(&declared.data_type).is_some_and(|range| range.ascending)
        })
    }
}
