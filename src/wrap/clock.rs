//! Which inputs are a design's clocks.

use rustc_hash::FxHashSet;

use crate::gates::{Cell, Net, Schematic};

/// Those that clock something directly, and those with a clock's name that do so through gates.
pub fn clock_inputs<'a>(schematic: &Schematic, inputs: &[(&'a str, Net)]) -> Vec<(&'a str, Net)> {
    let direct: Vec<Net> = schematic.edges().iter().map(|edge| edge.clock).collect();
    let gated = cone(schematic, direct.clone());
    let is_named = |name: &str| ["clk", "clock"].iter().any(|word| name.contains(word)) && !name.contains("en");
    let is_clock =
        |(name, net): &(&str, Net)| direct.contains(net) || (gated.contains(net) && is_named(&name.to_lowercase()));
    inputs.iter().copied().filter(is_clock).collect()
}

/// The nets themselves, and all that reach them through gates alone.
pub fn cone(schematic: &Schematic, mut open: Vec<Net>) -> FxHashSet<Net> {
    let mut seen = FxHashSet::default();
    while let Some(net) = open.pop() {
        if let (true, Cell::Gate(_, operands)) = (seen.insert(net), schematic.logic.cell(net)) {
            open.extend(operands);
        }
    }
    seen
}
