//! Copies of a netlist with gates dropped or replaced.

use super::{Bus, Cell, Flop, FlopReset, Kind, NamedSignal, Net, Netlist};

impl Netlist {
    /// Drops the gates that reach no output, flip-flop or named signal.
    pub fn swept(&self) -> Self {
        let mut live = vec![false; self.net_count()];
        let buses = self.outputs.iter().chain(self.signals.iter().map(|signal| &signal.bus));
        let flop_pins = self.flops.iter().flat_map(|flop| [flop.d, flop.reset.map_or(flop.d, |reset| reset.net)]);
        buses.flat_map(|bus| bus.bits.iter().copied()).chain(flop_pins).for_each(|net| live[net.index()] = true);
        for (net, _, operands) in self.gates().rev() {
            if live[net.index()] {
                operands.iter().for_each(|operand| live[operand.index()] = true);
            }
        }
        self.rebuilt(
            |copy, net, kind, operands| if live[net.index()] { copy.push(Some(kind), operands) } else { Net::ZERO },
        )
    }

    /// A copy in which `gate` makes each gate anew from its copied operands.
    pub fn rebuilt(&self, mut gate: impl FnMut(&mut Self, Net, Kind, &[Net]) -> Net) -> Self {
        let mut copy = Self::new(&self.name);
        let mut moved: Vec<Net> = Vec::with_capacity(self.net_count());
        for net in self.nets() {
            moved.push(match self.cell(net) {
                Cell::Constant(_) => net,
                Cell::Source => copy.source(),
                Cell::Gate(kind, operands) => {
                    let operands: Vec<Net> = operands.iter().map(|operand| moved[operand.index()]).collect();
                    gate(&mut copy, net, kind, &operands)
                }
            });
        }
        let to = |net: Net| moved[net.index()];
        let bus = |bus: &Bus| Bus { bits: bus.bits.iter().copied().map(to).collect(), ..bus.clone() };
        let flop = |flop: &Flop| {
            let reset = flop.reset.map(|reset| FlopReset { net: to(reset.net), ..reset });
            Flop { q: to(flop.q), d: to(flop.d), reset, ..*flop }
        };
        copy.inputs = self.inputs.iter().map(bus).collect();
        copy.outputs = self.outputs.iter().map(bus).collect();
        copy.clock = self.clock.map(to);
        copy.flops = self.flops.iter().map(flop).collect();
        copy.signals =
            self.signals.iter().map(|signal| NamedSignal { bus: bus(&signal.bus), ..signal.clone() }).collect();
        copy
    }
}
