//! Testbenches that drive a netlist with one clock through recorded cycles and compare its outputs.

use super::bench::{Bench, Moment};
use super::bench_port::ReplayPort;
use crate::error::Result;
use crate::gates::{Bus, Netlist};

pub struct Replay {
    /// For each cycle, a value for each input and then each output: driven or expected if it is given.
    pub cycles: Vec<Vec<Option<Vec<bool>>>>,
    bench: Bench,
    clock: Option<usize>,
}

impl Replay {
    /// With no cycles yet.
    pub fn of(netlist: &Netlist, port: impl Fn(&Bus) -> ReplayPort) -> Self {
        let outputs = netlist.outputs.iter().map(|bus| ReplayPort { is_output: true, ..port(bus) });
        let ports = netlist.inputs.iter().map(&port).chain(outputs).collect();
        let bench = Bench { top: netlist.name.clone(), ports, ..Bench::default() };
        Self { cycles: Vec::new(), bench, clock: netlist.clock_port() }
    }

    pub fn verilog(&self) -> Result<String> {
        self.bench.checker(&self.moments())
    }

    #[cfg(test)]
    pub fn vhdl(&self) -> Result<String> {
        Bench { is_vhdl: true, ..self.bench.clone() }.checker(&self.moments())
    }

    fn moments(&self) -> Vec<Moment> {
        let given = |(port, bits): (usize, &Option<Vec<bool>>)| {
            Some((port, bits.as_ref()?.iter().copied().map(Some).collect()))
        };
        let mut moments = Vec::new();
        for (number, cycle) in self.cycles.iter().enumerate() {
            let label = format!("cycle {number}");
            moments.push(Moment {
                label: label.clone(),
                values: cycle.iter().enumerate().filter_map(given).collect(),
                ..Moment::default()
            });
            moments.extend(self.clock.map(|clock| Moment {
                label,
                values: vec![(clock, vec![Some(true)])],
                ..Moment::default()
            }));
        }
        moments
    }
}
