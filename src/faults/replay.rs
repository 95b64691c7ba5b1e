//! One fault built into a copy of the circuit, with inputs that show it.

use super::condition::{Channels, Condition};
use super::finding::{Evidence, Finding, Inputs};
use super::runs::Run;
use super::{Campaign, Fault};
use crate::check::Counterexample;
use crate::gates::{Bus, NamedSignal, Net, Netlist};

/// The input that is high while the fault is present.
const SWITCH: &str = "injected_fault";

pub struct Replayed {
    /// Its last input switches the fault on.
    pub netlist: Netlist,
    pub run: Counterexample,
    pub condition: Condition,
    pub strikes: usize,
}

impl Campaign<'_> {
    /// The run ends in the cycle with the worst sign. A fault without one gets a few random cycles.
    pub fn replay(&self, fault: &Fault, finding: &Finding, condition: Condition) -> Replayed {
        let uneventful = Evidence { condition, inputs: Inputs::Random { seed: 0, lane: 0 }, cycles: [2, 7] };
        let Evidence { condition, inputs, cycles: [strikes, shows] } =
            finding.evidence.as_deref().cloned().unwrap_or(uneventful);
        let sound = &self.bench.netlist;
        let (start, mut cycles) = match inputs {
            Inputs::Solved { start, cycles } => (start, cycles),
            Inputs::Random { seed, lane } => {
                let run = Run::new(&self.bench, &Channels::new(self.spec, &self.bench, condition), seed);
                let value = |nets: &[u64], net: Net| nets[net.index()] >> lane & 1 == 1;
                let start = sound.flops.iter().map(|flop| value(&run.cycles[0], flop.q)).collect();
                (
                    start,
                    run.cycles[..=shows]
                        .iter()
                        .map(|nets| sound.input_nets().map(|net| value(nets, net)).collect())
                        .collect::<Vec<Vec<bool>>>(),
                )
            }
        };
        for (cycle, inputs) in cycles.iter_mut().enumerate() {
            inputs.push(cycle == strikes || (cycle > strikes && !fault.is_brief()));
        }
        let mut switch = Bus { name: SWITCH.into(), bits: Vec::new(), is_vector: false };
        let mut netlist = sound.rebuilt(|copy, net, kind, operands| {
            if net != fault.gate {
                return copy.gate(kind, operands);
            }
            switch.bits.push(copy.source());
            fault.strike(copy, kind, &mut operands.to_vec(), switch.bits[0])
        });
        netlist.signals.push(NamedSignal { instance: String::new(), source: String::new(), bus: switch.clone() });
        netlist.inputs.push(switch);
        Replayed {
            netlist,
            run: Counterexample { broken: Vec::new(), start, cycles, outputs: Vec::new() },
            condition,
            strikes,
        }
    }
}
