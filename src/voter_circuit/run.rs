//! A simulation run: reset, then one cycle for each that the stimulus gives.

use std::path::Path;

use super::Circuit;
use super::events::{Log, Run};
use super::port_table::PortTable;
use crate::error::Result;
use crate::gates::{Bus, Net};
use crate::sim::{Pin, Pins, Simulator, Stimulus, WordSimulator, WordTrace};
use crate::spec::{Role, Spec};

/// Where a run is recorded.
#[derive(Default, Clone, Copy)]
pub struct RunFiles<'a> {
    pub vcd: Option<&'a Path>,
    pub csv: Option<&'a Path>,
    /// The table has signed words as decimal numbers.
    pub is_decimal: bool,
}

/// The ports as a stimulus sees them: the channels first, and reset, which it may assert again, last.
pub fn pins(spec: &Spec) -> Pins {
    let ports = spec.driven_ports().into_iter().chain(spec.port_for(Role::Reset));
    let others = spec.port_for(Role::Clock).into_iter().chain(spec.output_ports());
    Pins {
        driven: ports
            .map(|port| Pin { idle: spec.idle_level(port.role), width: port.width, name: port.name })
            .collect(),
        others: others.map(|port| port.name).collect(),
        channels: spec.channels(),
        width: spec.width,
        signed: spec.signed,
    }
}

impl Circuit {
    /// `each_cycle` sees the settled ports just before each clock edge.
    pub fn run(
        &self,
        stimulus: &mut impl Stimulus,
        files: RunFiles,
        mut each_cycle: impl FnMut(&WordSimulator),
    ) -> Result<Run> {
        let (spec, pins) = (&self.spec, pins(&self.spec));
        let mut simulator = WordSimulator::new(&self.design, files.vcd.is_some());
        let driven: Vec<_> = pins.names().flat_map(|name| simulator.port(name).limbs.clone()).collect();
        let slot_of = |role: Role| spec.port_for(role).map(|port| simulator.port(&port.name).limbs[0]);
        let (clock, reset) = (slot_of(Role::Clock), slot_of(Role::Reset));
        let mut trace = files.vcd.map(|path| WordTrace::create(path, &spec.name, &simulator, clock)).transpose()?;
        let mut table =
            files.csv.map(|path| PortTable::create(path, spec, &simulator, files.is_decimal)).transpose()?;
        let (mut log, mut values) = (Log::new(spec, &simulator), pins.idle_values());
        let in_ready = spec.port_for(Role::InReady).map(|port| simulator.port(&port.name).limbs.clone());
        let drive = |simulator: &mut WordSimulator, values: &[u64]| {
            driven.iter().zip(values).for_each(|(&slot, &value)| simulator.set(slot, value));
        };
        if let Some(reset) = reset {
            drive(&mut simulator, &values);
            simulator.set(reset, spec.reset.is_active_high().into());
            simulator.settle();
            end_cycle(&mut simulator, trace.as_mut())?;
        }
        while stimulus.next_cycle(&mut values)? {
            drive(&mut simulator, &values);
            simulator.settle();
            if let Some(limbs) = &in_ready {
                stimulus.take_words(|channel| simulator.get(limbs[channel / 64]) >> (channel % 64) & 1 == 1);
            }
            log.observe(&simulator);
            each_cycle(&simulator);
            table.as_mut().map_or(Ok(()), |table| table.row(&simulator))?;
            end_cycle(&mut simulator, trace.as_mut())?;
        }
        trace.map_or(Ok(()), WordTrace::finish)?;
        table.map_or(Ok(()), PortTable::finish)?;
        Ok(log.finish())
    }

    /// The gates after one cycle in reset, with the inputs idle.
    pub fn gates_after_reset(&self) -> Simulator<'_> {
        let mut simulator = Simulator::new(&self.netlist);
        for Pin { name, width, idle } in pins(&self.spec).driven {
            simulator.drive(self.bus(&name), &vec![idle == Some(true); width]);
        }
        if let Some(reset) = self.spec.port_for(Role::Reset) {
            let (reset, asserted) = (self.bus(&reset.name), self.spec.reset.is_active_high());
            simulator.drive(reset, &[asserted]);
            simulator.settle();
            simulator.clock();
            simulator.drive(reset, &[!asserted]);
        }
        simulator
    }

    /// Each channel's bits, whether or not they share a port.
    pub fn channel_nets(&self) -> Vec<Vec<Net>> {
        let data = self.spec.input_ports().into_iter().filter(|port| port.role.is_data());
        data.flat_map(|port| self.bus(&port.name).bits.chunks(self.spec.width).map(<[Net]>::to_vec)).collect()
    }

    pub fn bus(&self, port: &str) -> &Bus {
        self.netlist.port(port).expect("a circuit has the ports of its spec")
    }
}

#[inline]
fn end_cycle(simulator: &mut WordSimulator, trace: Option<&mut WordTrace>) -> Result<()> {
    if let Some(trace) = trace {
        return trace.cycle(simulator);
    }
    simulator.clock();
    Ok(())
}
