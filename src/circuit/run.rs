//! A simulation run: reset, then one cycle for each that the stimulus gives.

use std::io::Write;
use std::path::Path;

use super::Circuit;
use super::events::{Log, Run};
use crate::error::{Error, Result};
use crate::files::PendingFile;
use crate::gates::{Bus, Net};
use crate::sim::{Pin, Pins, Simulator, Stimulus, Trace, value};
use crate::spec::{Role, Spec};

/// Where a run is recorded.
#[derive(Default, Clone, Copy)]
pub struct RunFiles<'a> {
    pub vcd: Option<&'a Path>,
    pub csv: Option<&'a Path>,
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
    /// `each_cycle` sees the settled nets just before each clock edge.
    pub fn run(
        &self,
        stimulus: &mut dyn Stimulus,
        files: RunFiles,
        mut each_cycle: impl FnMut(&Simulator),
    ) -> Result<Run> {
        let pins = pins(&self.spec);
        let driven: Vec<&Bus> = pins.names().map(|name| self.bus(name)).collect();
        let mut trace = files.vcd.map(|path| Trace::create(path, &self.netlist)).transpose()?;
        let mut table = files.csv.map(|path| Table::create(path, self)).transpose()?;
        let mut simulator = self.simulator_after_reset(trace.as_mut())?;
        let mut log = Log::new(self);
        let mut values = pins.idle_values();
        while stimulus.next_cycle(&mut values)? {
            driven.iter().zip(&values).for_each(|(bus, value)| simulator.drive(bus, value));
            simulator.settle();
            log.observe(&simulator);
            each_cycle(&simulator);
            table.as_mut().map_or(Ok(()), |table| table.row(&simulator))?;
            end_cycle(&mut simulator, trace.as_mut())?;
        }
        trace.map_or(Ok(()), Trace::finish)?;
        table.map_or(Ok(()), |mut table| table.file.commit())?;
        Ok(log.finish())
    }

    /// Holds reset for one cycle, and leaves the inputs idle.
    pub fn simulator_after_reset(&self, trace: Option<&mut Trace>) -> Result<Simulator<'_>> {
        let mut simulator = Simulator::new(&self.netlist);
        let pins = pins(&self.spec);
        pins.names().zip(pins.idle_values()).for_each(|(name, value)| simulator.drive(self.bus(name), &value));
        if let Some(reset) = self.spec.port_for(Role::Reset) {
            let (reset, asserted) = (self.bus(&reset.name), self.spec.reset.is_active_high());
            simulator.drive(reset, &[asserted]);
            simulator.settle();
            end_cycle(&mut simulator, trace)?;
            simulator.drive(reset, &[!asserted]);
        }
        Ok(simulator)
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

fn end_cycle(simulator: &mut Simulator, trace: Option<&mut Trace>) -> Result<()> {
    if let Some(trace) = trace {
        return trace.cycle(simulator);
    }
    simulator.clock();
    Ok(())
}

/// Every port in every cycle, as CSV. Names and hex values never need quoting.
struct Table<'a> {
    file: PendingFile,
    path: &'a Path,
    ports: Vec<&'a Bus>,
}

impl<'a> Table<'a> {
    fn create(path: &'a Path, circuit: &'a Circuit) -> Result<Self> {
        let ports: Vec<&Bus> = circuit.netlist.inputs.iter().chain(&circuit.netlist.outputs).collect();
        let names = ports.iter().map(|bus| bus.name.clone()).collect();
        let mut table = Self { file: PendingFile::create(path)?, path, ports };
        table.write(names).map(|()| table)
    }

    fn row(&mut self, simulator: &Simulator) -> Result<()> {
        self.write(self.ports.iter().map(|bus| value::hex(&simulator.read(bus).collect::<Vec<bool>>())).collect())
    }

    fn write(&mut self, cells: Vec<String>) -> Result<()> {
        writeln!(self.file, "{}", cells.join(",")).map_err(|cause| Error::io("write", self.path, cause))
    }
}
