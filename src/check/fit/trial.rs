//! Checks on the side, which share one allowance of time. What is not proved within it counts as not so.

use std::time::{Duration, Instant};

use super::adapter::Fitted;
use super::links::Binding;
use crate::check::{self, Reference, Settings};
use crate::design::import::Imported;
use crate::gates::{Net, Netlist};

#[derive(Clone, Copy)]
pub struct Trials<'a> {
    settings: Settings<'a>,
    end: Instant,
}

impl<'a> Trials<'a> {
    pub fn new(settings: &Settings<'a>, allowance: Duration) -> Self {
        let end = Instant::now() + allowance.min(settings.time_limit());
        Self { settings: Settings { shard: None, progress: &|_, _| {}, ..*settings }, end }
    }

    pub fn is_over(&self) -> bool {
        Instant::now() >= self.end
    }

    pub fn proves(&self, circuit: &Imported, binding: &Binding) -> bool {
        !self.is_over() && self.holds(binding, &Fitted::new(&circuit.netlist, binding.clone()).netlist)
    }

    /// Whether a constant would do for the outputs, as it does for `no_majority_o` of three single bits.
    pub fn proves_constant(&self, circuit: &Imported, binding: &Binding) -> bool {
        let mut netlist = Fitted::new(&circuit.netlist, binding.clone()).netlist;
        [Net::ZERO, Net::ONE].into_iter().any(|level| {
            netlist.outputs.iter_mut().for_each(|bus| bus.bits.fill(level));
            self.holds(binding, &netlist) || self.is_over()
        })
    }

    fn holds(&self, binding: &Binding, netlist: &Netlist) -> bool {
        // One hard question leaves time for the next.
        let timeout = Some(self.end.saturating_duration_since(Instant::now()) / 2);
        let settings = Settings { timeout, ..self.settings };
        check::is_proved(&binding.spec, netlist, Reference::ModelOnTerms(&binding.terms), &settings)
    }
}
