//! Value change dumps, with one scope for each instance of the HDL.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, Value, VarType};

use super::Simulator;
use crate::error::{Error, Result};
use crate::files::PendingFile;
use crate::gates::{Bus, NamedSignal, Net, Netlist};

/// Inputs change at the start of a cycle, and the clock rises in its middle.
const PERIOD_NS: u64 = 10;

pub struct Trace<'a> {
    writer: vcd::Writer<PendingFile>,
    path: PathBuf,
    variables: Vec<Variable<'a>>,
    clock: Option<Net>,
    cycles: u64,
}

struct Variable<'a> {
    code: IdCode,
    bus: &'a Bus,
    /// Empty until the first dump.
    last: Vec<bool>,
}

impl<'a> Trace<'a> {
    pub fn create(path: &Path, netlist: &'a Netlist) -> Result<Self> {
        let writer = vcd::Writer::new(PendingFile::create(path)?);
        let mut trace = Self { writer, path: path.into(), variables: Vec::new(), clock: netlist.clock, cycles: 0 };
        trace.declare(netlist).map_err(|cause| Error::io("write", path, cause))?;
        Ok(trace)
    }

    /// Records a settled cycle, and takes the simulator through the clock edge that ends it.
    pub fn cycle(&mut self, simulator: &mut Simulator) -> Result<()> {
        let start = self.cycles * PERIOD_NS;
        self.cycles += 1;
        self.clock.into_iter().for_each(|clock| simulator.set(clock, 0));
        let mut written = self.dump(start, |net| simulator.get(net) & 1 == 1);
        simulator.clock();
        if let Some(clock) = self.clock {
            simulator.set(clock, !0);
            simulator.settle();
            written = written.and_then(|()| self.dump(start + PERIOD_NS / 2, |net| simulator.get(net) & 1 == 1));
            simulator.set(clock, 0);
        }
        written.map_err(|cause| Error::io("write", &self.path, cause))
    }

    /// Records any levels, for a design that has no one clock. The first time must be 0.
    pub fn moment(&mut self, time_ns: u64, level: impl Fn(Net) -> bool) -> Result<()> {
        self.dump(time_ns, level).map_err(|cause| Error::io("write", &self.path, cause))
    }

    pub fn finish(self) -> Result<()> {
        let end = self.cycles * PERIOD_NS;
        self.finish_at(end)
    }

    pub fn finish_at(mut self, time_ns: u64) -> Result<()> {
        self.writer.timestamp(time_ns).map_err(|cause| Error::io("write", &self.path, cause))?;
        self.writer.writer().commit()
    }

    fn declare(&mut self, netlist: &'a Netlist) -> io::Result<()> {
        self.writer.version("votersmith")?;
        self.writer.timescale(1, TimescaleUnit::NS)?;
        self.writer.add_module(&one_word(&netlist.name))?;
        let path_of =
            |signal: &'a NamedSignal| signal.instance.split('.').filter(|name| !name.is_empty()).collect::<Vec<_>>();
        let mut signals: Vec<&NamedSignal> = netlist.signals.iter().collect();
        signals.sort_by_cached_key(|signal| path_of(signal));
        let mut open: Vec<&str> = Vec::new();
        for signal in signals {
            let path = path_of(signal);
            while !path.starts_with(&open) {
                open.pop();
                self.writer.upscope()?;
            }
            path[open.len()..].iter().try_for_each(|name| self.writer.add_module(&one_word(name)))?;
            open = path;
            let bus = &signal.bus;
            let range = bus.is_vector.then(|| ReferenceIndex::Range(bus.bits.len() as i32 - 1, 0));
            let code = self.writer.add_var(VarType::Wire, bus.bits.len() as u32, &one_word(&bus.name), range)?;
            self.variables.push(Variable { code, bus, last: Vec::new() });
        }
        (0..=open.len()).try_for_each(|_| self.writer.upscope())?;
        self.writer.enddefinitions()
    }

    fn dump(&mut self, time: u64, level: impl Fn(Net) -> bool) -> io::Result<()> {
        self.writer.timestamp(time)?;
        if time == 0 {
            self.writer.begin(SimulationCommand::Dumpvars)?;
        }
        let mut line = Vec::new();
        for Variable { code, bus, last } in &mut self.variables {
            let levels = || bus.bits.iter().map(|&net| level(net));
            if levels().eq(last.iter().copied()) {
                continue;
            }
            last.clear();
            last.extend(levels());
            if bus.is_vector {
                // The writer formats a vector bit by bit, which would be most of the run time.
                line.clear();
                line.push(b'b');
                line.extend(last.iter().rev().map(|&bit| b'0' + u8::from(bit)));
                writeln!(line, " {code}")?;
                self.writer.writer().write_all(&line)?;
            } else {
                self.writer.change_scalar(*code, Value::from(last[0]))?;
            }
        }
        if time == 0 { self.writer.end() } else { Ok(()) }
    }
}

/// A VCD name ends at the first space, and `$` would start a keyword.
fn one_word(name: &str) -> String {
    name.chars()
        .map(|character| if character.is_ascii_graphic() && character != '$' { character } else { '_' })
        .collect()
}
