//! A voter's gates, driven port by port.

use std::fmt;

use super::Voter;
use crate::error::{Error, refuse, shown, suggestion};
use crate::gates::{Bus, Netlist};
use crate::sim::Simulator;

/// A run of a voter's gates, made by [`Voter::simulate`].
#[derive(Clone)]
pub struct Simulation<'a> {
    netlist: &'a Netlist,
    simulator: Simulator<'a>,
    is_settled: bool,
}

impl Voter {
    /// Starts just after reset, with all channels 0, enabled, valid and ready.
    ///
    /// ```
    /// let voter = votersmith::Voter::from_flags("--width 8 --spares 1")?;
    /// let mut run = voter.simulate()?;
    /// run.set("in0_i", 42)?.set("in1_i", 7)?.set("in2_i", 42)?.set("in3_i", 42)?;
    /// assert_eq!((run.get("vote_o")?, run.get("err_o")?), (42, 0b0010));
    /// run.clock().clock();
    /// assert_eq!(run.get("active_o")?, 0b1101);
    /// assert!(run.set("in0_i", 256).is_err());
    /// # Ok::<(), votersmith::Error>(())
    /// ```
    pub fn simulate(&self) -> Result<Simulation<'_>, Error> {
        Ok(Simulation { netlist: &self.0.netlist, simulator: self.0.gates_after_reset(), is_settled: false })
    }
}

impl Simulation<'_> {
    /// Holds an input at a value, which must fit.
    pub fn set(&mut self, port: &str, value: u128) -> Result<&mut Self, Error> {
        self.set_bits(port, &(0..u128::BITS).map(|place| value >> place & 1 == 1).collect::<Vec<bool>>())
    }

    /// The same for a port of any width. Bit 0 comes first, and missing bits are 0.
    pub fn set_bits(&mut self, port: &str, bits: &[bool]) -> Result<&mut Self, Error> {
        let inputs = self.netlist.inputs.iter().filter(|bus| !self.netlist.is_clock(bus));
        let bus = find(inputs, "input to set", port)?;
        if bits.iter().skip(bus.bits.len()).any(|&bit| bit) {
            refuse!("the value does not fit in the {} bits of {port}", bus.bits.len());
        }
        self.simulator.drive(bus, &[bits, &vec![false; bus.bits.len()]].concat());
        self.is_settled = false;
        Ok(self)
    }

    /// A port's value before the next clock edge.
    pub fn get(&mut self, port: &str) -> Result<u128, Error> {
        let bits = self.get_bits(port)?;
        if bits.len() > u128::BITS as usize {
            refuse!("{port} has {} bits; read it with get_bits", bits.len());
        }
        Ok(bits.iter().rev().fold(0, |value, &bit| value << 1 | u128::from(bit)))
    }

    /// The same for a port of any width. Bit 0 comes first.
    pub fn get_bits(&mut self, port: &str) -> Result<Vec<bool>, Error> {
        let bus = find(self.netlist.inputs.iter().chain(&self.netlist.outputs), "port", port)?;
        self.settle();
        Ok(self.simulator.read(bus).collect())
    }

    /// One rising edge of the clock.
    pub fn clock(&mut self) -> &mut Self {
        self.settle();
        self.simulator.clock();
        self.is_settled = false;
        self
    }

    fn settle(&mut self) {
        if !std::mem::replace(&mut self.is_settled, true) {
            self.simulator.settle();
        }
    }
}

impl fmt::Debug for Simulation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Simulation").field("voter", &self.netlist.name).finish_non_exhaustive()
    }
}

fn find<'a>(ports: impl Iterator<Item = &'a Bus> + Clone, kind: &str, name: &str) -> Result<&'a Bus, Error> {
    let missing = || {
        Error::new(format!(
            "the voter has no {kind} `{}`; {}",
            shown(name),
            suggestion(name, ports.clone().map(|bus| bus.name.as_str()))
        ))
    };
    ports.clone().find(|bus| bus.name == name).ok_or_else(missing)
}
