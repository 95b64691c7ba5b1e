//! The top's ports as their declarations have them: vectors, arrays and records, and where their bits are.

mod shape;

pub use shape::{DeclaredPort, Shape};

use super::Workspace;
use super::import::IndexRange;
use crate::error::Result;
use crate::gates::Netlist;

/// `ranges` says how the front end numbers the bits of each port of the netlist.
pub fn declared(
    _workspace: Option<&Workspace>,
    netlist: &Netlist,
    ranges: &rustc_hash::FxHashMap<String, IndexRange>,
) -> Result<Vec<DeclaredPort>> {
    let sides = [(false, &netlist.inputs), (true, &netlist.outputs)];
    let buses = sides.into_iter().flat_map(|(is_output, buses)| buses.iter().map(move |bus| (is_output, bus)));
    let port = |(is_output, bus): (bool, &crate::gates::Bus)| {
        let (range, width) = (ranges.get(&bus.name).copied().unwrap_or_default(), bus.bits.len());
        let bit = |place| (range.index(place, width), Shape::Bit(bus.name.clone(), place));
        let shape = if bus.is_vector { Shape::Array((0..width).rev().map(bit).collect()) } else { bit(0).1 };
        DeclaredPort { name: bus.name.clone(), is_output, shape }
    };
    Ok(buses.filter(|(_, bus)| bus.name != super::import::UNKNOWNS).map(port).collect())
}
