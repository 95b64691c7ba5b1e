//! Traces of a netlist's named signals.

use std::path::Path;

use super::dump::{Dump, PERIOD_NS, Variable};
use super::{Simulator, limbs};
use crate::error::Result;
use crate::gates::{NamedSignal, Net, Netlist};

pub struct Trace<'a> {
    dump: Dump,
    netlist: &'a Netlist,
    /// Each signal's last value. Empty until the first moment.
    last: Vec<Vec<u64>>,
    cycles: u64,
}

impl<'a> Trace<'a> {
    pub fn create(path: &Path, netlist: &'a Netlist) -> Result<Self> {
        let ports: Vec<&str> = netlist.inputs.iter().chain(&netlist.outputs).map(|port| port.name.as_str()).collect();
        let variable = |(signal, NamedSignal { instance, bus, .. }): (usize, &'a NamedSignal)| Variable {
            instance,
            name: &bus.name,
            is_vector: bus.is_vector,
            width: bus.bits.len(),
            port: ports.iter().position(|port| *port == bus.name),
            signal,
        };
        let variables = netlist.signals.iter().enumerate().map(variable).filter(|variable| variable.width > 0);
        let dump = Dump::create(path, &netlist.name, &variables.collect::<Vec<_>>())?;
        Ok(Self { dump, netlist, last: vec![Vec::new(); netlist.signals.len()], cycles: 0 })
    }

    /// Records a settled cycle, and takes the simulator through the clock edge that ends it.
    pub fn cycle(&mut self, simulator: &mut Simulator) -> Result<()> {
        let start = self.cycles * PERIOD_NS;
        self.cycles += 1;
        self.netlist.clock.into_iter().for_each(|clock| simulator.set(clock, 0));
        self.moment(start, |net| simulator.get(net) & 1 == 1)?;
        simulator.clock();
        if let Some(clock) = self.netlist.clock {
            simulator.set(clock, !0);
            simulator.settle();
            self.moment(start + PERIOD_NS / 2, |net| simulator.get(net) & 1 == 1)?;
            simulator.set(clock, 0);
        }
        Ok(())
    }

    /// Records any levels, for a design that has no one clock. The first time must be 0.
    pub fn moment(&mut self, time_ns: u64, level: impl Fn(Net) -> bool) -> Result<()> {
        self.dump.time(time_ns)?;
        for (signal, (NamedSignal { bus, .. }, last)) in self.netlist.signals.iter().zip(&mut self.last).enumerate() {
            let mut value = vec![0; limbs::count(bus.bits.len())];
            limbs::pack(&bus.bits.iter().map(|&net| level(net)).collect::<Vec<bool>>(), &mut value);
            if value != *last {
                self.dump.change(signal, &value);
                *last = value;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        let end = self.cycles * PERIOD_NS;
        self.finish_at(end)
    }

    pub fn finish_at(self, time_ns: u64) -> Result<()> {
        self.dump.finish(time_ns)
    }
}
