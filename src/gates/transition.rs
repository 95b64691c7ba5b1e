//! One clock cycle of a netlist as a function in an [`Aig`].

use super::{Aig, Bus, FlopReset, Kind, Lit, Net, Netlist};

pub struct Transition {
    /// The value of each net just before the clock edge.
    pub nets: Vec<Lit>,
    /// What each flip-flop holds after it.
    pub next: Vec<Lit>,
}

impl Transition {
    /// `inputs` has a literal for each input bit, port after port, and `state` one for each flip-flop.
    pub fn new(aig: &mut Aig, netlist: &Netlist, inputs: &[Lit], state: &[Lit]) -> Self {
        let mut nets = vec![Lit::FALSE; netlist.net_count()];
        nets[Net::ONE.index()] = Lit::TRUE;
        netlist.input_nets().zip(inputs).for_each(|(net, &lit)| nets[net.index()] = lit);
        netlist.flops.iter().zip(state).for_each(|(flop, &lit)| nets[flop.q.index()] = lit);
        let depth = netlist.ripple_depth();
        settle(aig, netlist, depth, &mut nets);
        let next = netlist.flops.iter().map(|flop| {
            let d = nets[flop.d.index()];
            flop.reset.map_or(d, |reset| under_reset(aig, &nets, reset, d))
        });
        let mut next: Vec<Lit> = next.collect();
        // The new state may itself assert a reset, before the inputs change.
        if depth > 0 {
            let mut later = nets.clone();
            netlist.flops.iter().zip(&next).for_each(|(flop, &lit)| later[flop.q.index()] = lit);
            settle(aig, netlist, depth, &mut later);
            next = netlist.flops.iter().map(|flop| later[flop.q.index()]).collect();
        }
        Self { next, nets }
    }

    pub fn bus(&self, bus: &Bus) -> Vec<Lit> {
        bus.bits.iter().map(|net| self.nets[net.index()]).collect()
    }
}

impl Netlist {
    /// What each flip-flop holds after one clock edge with `port` at `level`; None where that
    /// depends on the other inputs, or on an undeclared value at power-up.
    pub fn state_after(&self, port: &str, level: bool) -> Vec<Option<bool>> {
        self.edge_with(port, level).1.into_iter().map(Lit::as_constant).collect()
    }

    /// The same state, as a function of all that is unknown.
    pub fn edge_with(&self, port: &str, level: bool) -> (Aig, Vec<Lit>) {
        let mut aig = Aig::default();
        let mut known = |value: Option<bool>| value.map_or_else(|| aig.input(), Lit::constant);
        let levels = self.inputs.iter().flat_map(|bus| bus.bits.iter().map(|_| (bus.name == port).then_some(level)));
        let inputs: Vec<Lit> = levels.map(&mut known).collect();
        let state: Vec<Lit> = self.flops.iter().map(|flop| known(flop.initial)).collect();
        let next = Transition::new(&mut aig, self, &inputs, &state).next;
        (aig, next)
    }
}

/// An asynchronous reset shows at once, and ripples through `depth` flip-flops.
fn settle(aig: &mut Aig, netlist: &Netlist, depth: usize, nets: &mut [Lit]) {
    for _ in 0..depth.max(1) {
        if depth > 0 {
            evaluate(aig, netlist, nets);
        }
        for (q, reset) in netlist.asynchronous_resets() {
            nets[q.index()] = under_reset(aig, nets, reset, nets[q.index()]);
        }
    }
    evaluate(aig, netlist, nets);
}

fn under_reset(aig: &mut Aig, nets: &[Lit], reset: FlopReset, otherwise: Lit) -> Lit {
    aig.mux(nets[reset.net.index()] ^ !reset.active_high, Lit::constant(reset.value), otherwise)
}

fn evaluate(aig: &mut Aig, netlist: &Netlist, nets: &mut [Lit]) {
    for (net, kind, operands) in netlist.gates() {
        let pins: Vec<Lit> = operands.iter().map(|operand| nets[operand.index()]).collect();
        nets[net.index()] = aig.gate(kind, &pins);
    }
}

impl Aig {
    /// The function of a netlist's gate.
    pub fn gate(&mut self, kind: Kind, pins: &[Lit]) -> Lit {
        match kind {
            Kind::And => self.all(pins),
            Kind::Nand => !self.all(pins),
            Kind::Or => self.any(pins),
            Kind::Xor => self.parity(pins),
            Kind::Not => !pins[0],
            Kind::Mux => self.mux(pins[0], pins[1], pins[2]),
            Kind::Lut(table) => self.look_up(table, pins),
        }
    }

    fn look_up(&mut self, table: u64, pins: &[Lit]) -> Lit {
        let Some((&select, rest)) = pins.split_last() else { return Lit::constant(table & 1 == 1) };
        let half = 1 << rest.len();
        let zero = self.look_up(table, rest);
        if (!(table >> half) ^ table) & ((1 << half) - 1) == 0 {
            return self.xor(select, zero);
        }
        let one = self.look_up(table >> half, rest);
        self.mux(select, one, zero)
    }
}
