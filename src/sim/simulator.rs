//! Evaluates a netlist gate by gate. Each net holds 64 independent cases, one a bit.

use crate::gates::{Bus, FlopReset, Net, Netlist, lanes};

#[derive(Clone)]
pub struct Simulator<'a> {
    netlist: &'a Netlist,
    values: Vec<u64>,
    next: Vec<u64>,
    ripple_depth: usize,
}

/// Each case is 1 with a chance of one in 2^`power`.
pub fn one_in(rng: &mut fastrand::Rng, power: u32) -> u64 {
    (0..power).fold(!0, |all, _| all & rng.u64(..))
}

impl<'a> Simulator<'a> {
    /// Starts at power-up; a flip-flop with no declared value holds 0.
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut values = vec![0; netlist.net_count()];
        values[Net::ONE.index()] = !0;
        netlist.flops.iter().for_each(|flop| values[flop.q.index()] = lanes(flop.initial == Some(true)));
        Self { netlist, values, next: vec![0; netlist.flops.len()], ripple_depth: netlist.ripple_depth() }
    }

    pub fn get(&self, net: Net) -> u64 {
        self.values[net.index()]
    }

    /// Sets an input or a flip-flop.
    pub fn set(&mut self, net: Net, value: u64) {
        self.values[net.index()] = value;
    }

    /// Sets an input port to the same value in every case.
    pub fn drive(&mut self, bus: &Bus, value: &[bool]) {
        bus.bits.iter().zip(value).for_each(|(&net, &bit)| self.set(net, lanes(bit)));
    }

    /// A signal's bits in the first case.
    pub fn read(&self, bus: &Bus) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
        bus.bits.iter().map(|&net| self.get(net) & 1 == 1)
    }

    /// Brings every net up to date with the inputs and flip-flops.
    pub fn settle(&mut self) {
        for _ in 0..self.ripple_depth.max(1) {
            if self.ripple_depth > 0 {
                self.evaluate();
            }
            for (q, reset) in self.netlist.asynchronous_resets() {
                self.set(q, self.under_reset(reset, self.get(q)));
            }
        }
        self.evaluate();
    }

    /// A rising clock edge, on settled nets.
    pub fn clock(&mut self) {
        for (index, flop) in self.netlist.flops.iter().enumerate() {
            let d = self.get(flop.d);
            self.next[index] = flop.reset.map_or(d, |reset| self.under_reset(reset, d));
        }
        self.netlist.flops.iter().zip(&self.next).for_each(|(flop, &next)| self.values[flop.q.index()] = next);
        // The new state may itself assert a reset, before the inputs change.
        if self.ripple_depth > 0 {
            self.settle();
        }
    }

    fn under_reset(&self, reset: FlopReset, otherwise: u64) -> u64 {
        let asserted = self.get(reset.net) ^ lanes(!reset.active_high);
        (asserted & lanes(reset.value)) | (!asserted & otherwise)
    }

    fn evaluate(&mut self) {
        for (net, kind, operands) in self.netlist.gates() {
            self.values[net.index()] = kind.evaluate(operands.len(), |pin| self.values[operands[pin].index()]);
        }
    }
}
