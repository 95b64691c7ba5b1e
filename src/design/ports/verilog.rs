//! The shapes of a module's ports. Yosys keeps the range of a plain vector, and slang is asked for the rest.

use rustc_hash::FxHashMap;

use super::data_type::{Bounds, DataType};
use super::shape::Shape;
use super::slang;
use crate::design::Workspace;
use crate::design::header::{Declaration, Hdl};
use crate::design::import::IndexRange;
use crate::error::Result;
use crate::gates::Netlist;
use crate::tools::Tool;

pub fn shapes(
    workspace: &Workspace,
    netlist: &Netlist,
    ranges: &FxHashMap<String, IndexRange>,
) -> Result<Vec<(String, Shape)>> {
    let ports = &workspace.top.ports;
    let is_plain = |port: &Declaration| plain_dimensions(port).is_some();
    let elaborated = if ports.iter().all(is_plain) { FxHashMap::default() } else { elaborated_types(workspace)? };
    let shape = |port: &Declaration| {
        let bus = netlist.port(&port.name)?;
        let (range, width) = (ranges.get(&bus.name).copied().unwrap_or_default(), bus.bits.len());
        let data_type = match plain_dimensions(port) {
            Some(0) => return None,
            Some(_) => {
                DataType::vector(Bounds::between(range.index(width.checked_sub(1)?, width), range.index(0, width)))
            }
            None => elaborated.get(&port.name)?.clone(),
        };
        Some((port.name.clone(), data_type.on(bus, Hdl::Verilog)?))
    };
    Ok(ports.iter().filter_map(shape).collect())
}

/// 0 for a bit, 1 for a vector, and None for any other type.
fn plain_dimensions(port: &Declaration) -> Option<usize> {
    let range = port.packed_range()?;
    port.unpacked.is_empty().then_some(usize::from(!range.is_empty()))
}

/// Empty if no Yosys has slang, or if slang does not take the design.
pub fn elaborated_types(workspace: &Workspace) -> Result<FxHashMap<String, DataType>> {
    let top = &workspace.top.name;
    let values = workspace.verilog_parameters()?.into_iter().map(|(name, value)| format!("-G {name}={value} "));
    let command = format!(
        "read_slang -j 1 --single-unit --ignore-assertions --ignore-timing --ignore-unknown-modules \
         --allow-use-before-declare -Wno-index-oob -Wno-range-oob -Wno-range-width-oob \
         --dump-ast --ast-compilation-only --top {top} {}{}",
        values.collect::<String>(),
        workspace.files_in(crate::design::header::Hdl::Verilog).join(" ")
    );
    workspace.write("types.ys", &command)?;
    for program in Tool::Yosys.find()? {
        let finished = workspace.run(&program, &["-q", "-s", "types.ys"])?;
        if let Some(types) = slang::port_types(&finished.output, top) {
            return Ok(types);
        }
    }
    Ok(FxHashMap::default())
}
