//! What the declarations of a user's ports add to their gates.

use super::selection;
use crate::design::Design;
use crate::design::header::Hdl;
use crate::design::import::Imported;
use crate::error::Result;

pub fn circuit(design: &Design) -> Result<Imported> {
    let mut imported = design.single_clock()?;
    // GHDL renumbers every vector from 0 down, so the declaration has to say how it runs.
    for port in design
        .workspace
        .iter()
        .filter(|workspace| workspace.language == Hdl::Vhdl)
        .flat_map(|workspace| &workspace.top.ports)
    {
        imported.ranges.extend(selection::vhdl_range(&port.data_type).map(|range| (port.name.clone(), range)));
    }
    Ok(imported)
}

pub fn declaration<'a>(design: &'a Design, port: &str) -> Option<&'a crate::design::header::Declaration> {
    let workspace = design.workspace.as_ref()?;
    workspace.top.ports.iter().find(|declared| workspace.language.same_name(&declared.name, port))
}

/// Whether a port is an array whose first element stands on the left, in the high bits.
pub fn is_ascending_array(design: &Design, port: &str) -> bool {
    let (Some(workspace), Some(declared)) = (&design.workspace, declaration(design, port)) else { return false };
    if workspace.language == Hdl::Verilog {
        return !declared.unpacked.is_empty()
            && (!declared.unpacked.contains(':') || declared.unpacked.starts_with("[0"));
    }
    let mark = declared.data_type.split(['(', ' ']).next().unwrap_or_default();
    let definition = workspace.texts().find_map(|text| {
        let tokens = crate::design::header::tokens(Hdl::Vhdl, text);
        let start = tokens.windows(4).position(|four| four[0].is("type") && four[1].is(mark) && four[3].is("array"))?;
        Some(tokens[start..].iter().take_while(|token| !token.is("of")).any(|token| token.is("to")))
    });
    definition.is_some_and(|ascends| {
        ascends || selection::vhdl_range(&declared.data_type).is_some_and(|range| range.ascending)
    })
}
