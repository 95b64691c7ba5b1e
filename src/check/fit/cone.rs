//! What an output is wired to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::PortBit;
use crate::gates::{Cell, Net, Netlist};

pub struct Cone<'a> {
    netlist: &'a Netlist,
    nets: FxHashSet<Net>,
}

impl<'a> Cone<'a> {
    /// Through gates and flip-flops.
    pub fn of(netlist: &'a Netlist, outputs: &[PortBit]) -> Self {
        Self::through(netlist, outputs, &netlist.flops.iter().map(|flop| (flop.q, flop.d)).collect())
    }

    pub fn within_a_cycle(netlist: &'a Netlist, outputs: &[PortBit]) -> Self {
        Self::through(netlist, outputs, &FxHashMap::default())
    }

    fn through(netlist: &'a Netlist, outputs: &[PortBit], stored: &FxHashMap<Net, Net>) -> Self {
        let mut waiting: Vec<Net> = outputs.iter().map(|bit| netlist.outputs[bit.port].bits[bit.place]).collect();
        let mut nets = FxHashSet::default();
        while let Some(net) = waiting.pop() {
            match netlist.cell(net) {
                _ if !nets.insert(net) => {}
                Cell::Gate(_, operands) => waiting.extend(operands),
                _ => waiting.extend(stored.get(&net)),
            }
        }
        Self { netlist, nets }
    }

    pub fn reads(&self, input: PortBit) -> bool {
        self.nets.contains(&self.netlist.inputs[input.port].bits[input.place])
    }
}
