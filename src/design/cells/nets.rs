//! What is known of the nets of a flat netlist before its cells are replaced.

use rustc_hash::FxHashMap;

use super::builder::{ONE, ZERO};
use crate::design::import::{Bit, Cell, Module};

pub struct Nets {
    /// For a net that one assignment or one constant cell drives, its source.
    sources: FxHashMap<Bit, Bit>,
    /// How many pins and ports are on each net, or on what is assigned from it.
    pins: FxHashMap<Bit, usize>,
}

/// The source and the target, if the cell is an assignment or drives a constant in any family.
pub fn assignment(cell: &Cell) -> Option<[Bit; 2]> {
    let pin = |name: &str| cell.connections.get(name)?.first().copied();
    let (source, outputs): (_, &[&str]) = match cell.kind.as_str() {
        "$_BUF_" | "$buf" if cell.connections.values().all(|bits| bits.len() == 1) => {
            return pin("A").zip(pin("Y")).map(Into::into);
        }
        "GND" | "VLO" => (ZERO, &["G", "Y", "Z"]),
        "VCC" | "VHI" => (ONE, &["P", "V", "Y", "Z"]),
        _ => return None,
    };
    let target = outputs.iter().find_map(|name| pin(name)).filter(|_| cell.connections.len() == 1);
    Some([source, target?])
}

impl Nets {
    pub fn new(module: &Module) -> Self {
        let mut drivers: FxHashMap<Bit, Option<Bit>> = FxHashMap::default();
        for [source, target] in module.cells.values().filter_map(assignment) {
            drivers.entry(target).and_modify(|only| *only = None).or_insert(Some(source));
        }
        let is_driven_only_here = |net: &Bit| matches!(net, Bit::Local(_));
        let mut sources: FxHashMap<Bit, Bit> = drivers
            .iter()
            .filter_map(|(&net, &source)| Some((net, source?)))
            .filter(|(net, _)| is_driven_only_here(net))
            .collect();
        for port in module.ports.values().filter(|port| port.direction != "output") {
            port.bits.iter().for_each(|bit| _ = sources.remove(bit));
        }
        let mut nets = Self { sources, pins: FxHashMap::default() };
        let is_followed = |cell: &&Cell| assignment(cell).is_some_and(|[_, target]| nets.sources.contains_key(&target));
        let of_cells =
            module.cells.values().filter(|cell| !is_followed(cell)).flat_map(|cell| cell.connections.values());
        let mut pins = FxHashMap::default();
        for &bit in of_cells.chain(module.ports.values().map(|port| &port.bits)).flatten() {
            *pins.entry(nets.source(bit)).or_default() += 1;
        }
        nets.pins = pins;
        nets
    }

    /// Behind all assignments.
    pub fn source(&self, net: Bit) -> Bit {
        // Assignments may form a ring.
        std::iter::successors(Some(net), |net| self.sources.get(net).copied()).take(1000).last().unwrap_or(net)
    }

    pub fn is_assigned(&self, net: Bit) -> bool {
        self.sources.contains_key(&net)
    }

    /// Of a net that a cell drives.
    pub fn is_read(&self, net: Bit) -> bool {
        matches!(net, Bit::Local(_)) && self.pins.get(&net).is_some_and(|&pins| pins > 1)
    }
}
