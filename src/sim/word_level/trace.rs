//! Traces of every signal of a word-level design.

use std::path::Path;

use indexmap::IndexSet;

use super::graph::Slot;
use super::simulator::{Slots, WordSimulator};
use crate::error::Result;
use crate::sim::dump::{Dump, PERIOD_NS, Variable};

pub struct WordTrace {
    dump: Dump,
    /// For each group of operations, and last for the inputs, the signals that can change with it.
    watched: Vec<Vec<Watch>>,
    signals: Vec<Slots>,
    value: Vec<u64>,
    clock: Option<Slot>,
    cycles: u64,
}

/// One limb of a signal.
struct Watch {
    slot: Slot,
    last: u64,
    signal: usize,
    is_whole: bool,
}

impl WordTrace {
    /// For a simulator that shows all.
    pub fn create(path: &Path, top: &str, simulator: &WordSimulator, clock: Option<Slot>) -> Result<Self> {
        let (flat, mut signals) = (&simulator.flat, IndexSet::new());
        let mut variables = Vec::new();
        let paths: Vec<String> = simulator.observed.iter().map(|(wire, _)| flat.path(*wire)).collect();
        for (&(wire, ref slots), instance) in
            simulator.observed.iter().zip(&paths).filter(|((_, slots), _)| slots.width > 0)
        {
            let (name, is_vector) = (flat.name(wire), flat.is_vector(wire));
            let signal = signals.insert_full((slots, is_vector)).0;
            variables.push(Variable {
                instance,
                name,
                is_vector,
                width: slots.width,
                port: flat.port_number(wire),
                signal,
            });
        }
        let signals: Vec<Slots> = signals.into_iter().map(|(slots, _)| slots.clone()).collect();
        let mut watched: Vec<Vec<Watch>> = (0..=64).map(|_| Vec::new()).collect();
        for (signal, Slots { limbs, .. }) in signals.iter().enumerate() {
            for &slot in limbs {
                let group = simulator.schedule.group_of[slot as usize].unwrap_or(64);
                watched[group].push(Watch { slot, last: 0, signal, is_whole: limbs.len() == 1 });
            }
        }
        Ok(Self { dump: Dump::create(path, top, &variables)?, watched, signals, value: Vec::new(), clock, cycles: 0 })
    }

    /// Records a settled cycle, and takes the simulator through the clock edge that ends it.
    pub fn cycle(&mut self, simulator: &mut WordSimulator) -> Result<()> {
        let start = self.cycles * PERIOD_NS;
        self.cycles += 1;
        self.moment(start, simulator)?;
        simulator.clock();
        if let Some(clock) = self.clock {
            simulator.set(clock, 1);
            simulator.settle();
            self.moment(start + PERIOD_NS / 2, simulator)?;
            simulator.set(clock, 0);
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.dump.finish(self.cycles * PERIOD_NS)
    }

    fn moment(&mut self, time_ns: u64, simulator: &mut WordSimulator) -> Result<()> {
        self.dump.time(time_ns)?;
        let mut groups = u128::from(std::mem::take(&mut simulator.have_run)) | 1 << 64;
        let mut wide = Vec::new();
        while groups != 0 {
            for watch in &mut self.watched[groups.trailing_zeros() as usize] {
                let value = simulator.get(watch.slot);
                match std::mem::replace(&mut watch.last, value) != value && time_ns > 0 {
                    true if watch.is_whole => self.dump.change(watch.signal, &[value]),
                    true => wide.push(watch.signal),
                    false => {}
                }
            }
            groups &= groups - 1;
        }
        wide.extend(0..if time_ns == 0 { self.signals.len() } else { 0 });
        wide.sort_unstable();
        wide.dedup();
        for signal in wide {
            self.value.clear();
            self.value.extend(self.signals[signal].limbs.iter().map(|&slot| simulator.get(slot)));
            self.dump.change(signal, &self.value);
        }
        Ok(())
    }
}
