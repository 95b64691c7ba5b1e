//! A spec together with its circuit, and everything that is made from the two: files, truth
//! tables and simulation runs. This is where voters meet the modules that know none.

mod events;
mod files;
mod header;
mod port_table;
mod run;
mod table;
mod testbench;

pub use events::Run;
pub use files::{GeneratedFile, Language, index_files, without_mark};
pub use header::summary;
pub use run::{RunFiles, pins};
pub use table::TruthTable;

use crate::cost::Cost;
use crate::error::Result;
use crate::gates::{MOST_GATES, Netlist, gate_bound, lower};
use crate::rtl::Design;
use crate::spec::Spec;
use crate::voter::{self, SizeLimit};

#[derive(Debug, Clone)]
pub struct Circuit {
    pub spec: Spec,
    pub design: Design,
    pub netlist: Netlist,
}

impl Circuit {
    pub fn new(spec: Spec) -> Result<Self> {
        Self::design_of(&spec).map(|design| Self::with_design(spec, design))
    }

    pub fn with_design(spec: Spec, design: Design) -> Self {
        Self { netlist: lower(&design), spec, design }
    }

    /// The word-level circuit. One that is too large is refused before any gate is made.
    pub fn design_of(spec: &Spec) -> Result<Design> {
        let limit = SizeLimit(MOST_GATES);
        let design =
            voter::build(spec, limit).and_then(|design| limit.check(spec, gate_bound(&design)).map(|()| design));
        design.map_err(|error| error.within(&spec.name))
    }

    pub fn cost(&self) -> Cost {
        Cost::of(&self.netlist)
    }
}

/// Lowered one at a time, after all have been found to be within the size limit.
pub fn circuits_of(specs: Vec<Spec>) -> Result<impl ExactSizeIterator<Item = Circuit>> {
    let designs = specs.into_iter().map(|spec| Ok((Circuit::design_of(&spec)?, spec))).collect::<Result<Vec<_>>>()?;
    Ok(designs.into_iter().map(|(design, spec)| Circuit::with_design(spec, design)))
}

#[cfg(test)]
mod tests;
