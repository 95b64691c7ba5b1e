//! Truth tables, read off the gates.

use super::Circuit;
use crate::error::{Result, refuse};
use crate::gates::Bus;
use crate::sim::Simulator;

const MOST_INPUT_BITS: usize = 16;

pub struct TruthTable {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    /// A value for each input, then for each output. The last input counts fastest.
    pub rows: Vec<Vec<Vec<bool>>>,
}

impl Circuit {
    /// A voter with state is shown in its first cycle after reset, or if registered, one edge later.
    pub fn truth_table(&self) -> Result<TruthTable> {
        let inputs: Vec<&Bus> = self.spec.driven_ports().iter().map(|port| self.bus(&port.name)).collect();
        let bits: usize = inputs.iter().map(|bus| bus.bits.len()).sum();
        if bits > MOST_INPUT_BITS {
            refuse!(
                "{} has {bits} input bits, and a table takes at most {MOST_INPUT_BITS}; lower --width or --inputs, or use `check`",
                self.spec.name
            );
        }
        let after_reset = self.gates_after_reset();
        let row = |index: usize| {
            let mut simulator: Simulator = after_reset.clone();
            for (place, &net) in inputs.iter().rev().flat_map(|bus| &bus.bits).enumerate() {
                simulator.set(net, (index >> place & 1) as u64);
            }
            simulator.settle();
            if self.spec.registered {
                simulator.clock();
                simulator.settle();
            }
            inputs.iter().copied().chain(&self.netlist.outputs).map(|bus| simulator.read(bus).collect()).collect()
        };
        Ok(TruthTable {
            inputs: inputs.iter().map(|bus| bus.name.clone()).collect(),
            outputs: self.netlist.outputs.iter().map(|bus| bus.name.clone()).collect(),
            rows: (0..1 << bits).map(row).collect(),
        })
    }
}
