//! Copies of a netlist with gates dropped or replaced.

use super::{Bus, Cell, Flop, FlopReset, Kind, NamedSignal, Net, Netlist};

impl Netlist {
    /// Drops the gates that reach no output, flip-flop or named signal.
    pub fn swept(&self) -> Self {
        let live = self.reaching(self.signals.iter().map(|signal| &signal.bus));
        self.rebuilt(
            |copy, net, kind, operands| if live[net.index()] { copy.push(Some(kind), operands) } else { Net::ZERO },
        )
    }

    /// For each net, whether it reaches an output or a flip-flop.
    pub fn reaching_outputs(&self) -> Vec<bool> {
        self.reaching(std::iter::empty())
    }

    fn reaching<'a>(&'a self, further: impl Iterator<Item = &'a Bus>) -> Vec<bool> {
        let mut live = vec![false; self.net_count()];
        let flop_pins = self.flops.iter().flat_map(|flop| [flop.d, flop.reset.map_or(flop.d, |reset| reset.net)]);
        let ends = self.outputs.iter().chain(further).flat_map(|bus| bus.bits.iter().copied());
        ends.chain(flop_pins).for_each(|net| live[net.index()] = true);
        for (net, _, operands) in self.gates().rev() {
            if live[net.index()] {
                operands.iter().for_each(|operand| live[operand.index()] = true);
            }
        }
        live
    }

    /// A copy in which `gate` makes each gate anew from its copied operands.
    pub fn rebuilt(&self, gate: impl FnMut(&mut Self, Net, Kind, &[Net]) -> Net) -> Self {
        let mut copy = Self::new(&self.name);
        let moved = self.copy_into(&mut copy, |_| None, gate);
        copy.take_ports(self, &moved);
        copy
    }

    /// `moved` says where each net of `original` is here.
    pub fn take_ports(&mut self, original: &Self, moved: &[Net]) {
        let buses = |buses: &[Bus]| buses.iter().map(|bus| bus.moved(moved)).collect();
        (self.inputs, self.outputs) = (buses(&original.inputs), buses(&original.outputs));
    }

    pub fn take_names(&mut self, original: &Self, moved: &[Net]) {
        let signal = |signal: &NamedSignal| NamedSignal {
            bus: signal.bus.moved(moved),
            instance: signal.instance.clone(),
            source: signal.source.clone(),
        };
        self.clock = original.clock.map(|clock| moved[clock.index()]);
        self.signals.extend(original.signals.iter().map(signal));
    }

    /// Copies all but the ports, and returns where each net went. `source` may give a net to stand
    /// for an input.
    pub fn copy_into(
        &self,
        copy: &mut Self,
        source: impl Fn(Net) -> Option<Net>,
        mut gate: impl FnMut(&mut Self, Net, Kind, &[Net]) -> Net,
    ) -> Vec<Net> {
        let mut moved: Vec<Net> = Vec::with_capacity(self.net_count());
        for net in self.nets() {
            moved.push(match self.cell(net) {
                Cell::Constant(_) => net,
                Cell::Source => source(net).unwrap_or_else(|| copy.source()),
                Cell::Gate(kind, operands) => {
                    let operands: Vec<Net> = operands.iter().map(|operand| moved[operand.index()]).collect();
                    gate(copy, net, kind, &operands)
                }
            });
        }
        let to = |net: Net| moved[net.index()];
        let flop = |flop: &Flop| {
            let reset = flop.reset.map(|reset| FlopReset { net: to(reset.net), ..reset });
            Flop { q: to(flop.q), d: to(flop.d), reset, ..*flop }
        };
        copy.flops.extend(self.flops.iter().map(flop));
        copy.take_names(self, &moved);
        moved
    }
}

impl Bus {
    fn moved(&self, moved: &[Net]) -> Self {
        Self { bits: self.bits.iter().map(|net| moved[net.index()]).collect(), name: self.name.clone(), ..*self }
    }
}
