//! An array whose every write names its word with a constant. A front end may call that a memory,
//! but it is a row of registers, which may well be copies of each other.

use super::wiring::{Driver, ONE, Signal, Storage, UNKNOWN, Wire, WiredMemory, WiredWrite, Wiring, ZERO};
use crate::gates::Kind;

impl Wiring {
    /// Gives the memory back if it is a real one.
    pub fn add_as_registers(&mut self, memory: WiredMemory) -> Option<WiredMemory> {
        let Some(writers) = self.writers_of_each_word(&memory) else { return Some(memory) };
        let mut words = Vec::new();
        for (word, ports) in writers.iter().enumerate() {
            let initial = &memory.initial[word * memory.width..][..memory.width];
            let wires: Vec<Wire> =
                (0..memory.width).map(|place| self.stored_bit(ports, place, initial[place])).collect();
            let name = format!("{}[{}]", memory.origin.name, memory.first + word as u64);
            let (instance, name) = name.rsplit_once('.').unwrap_or(("", &name));
            let source = memory.origin.source.clone();
            self.signals.push(Signal {
                instance: instance.into(),
                name: name.into(),
                source,
                wires: wires.clone(),
                ..Signal::default()
            });
            words.push(wires);
        }
        for [address, data] in &memory.reads {
            let mut value = vec![ZERO; memory.width];
            for (number, word) in
                (memory.first..).zip(&words).filter(|(number, _)| u128::from(*number) >> address.len() == 0)
            {
                let digits =
                    address.iter().enumerate().map(|(place, &wire)| self.at_level(wire, number >> place & 1 == 1));
                let digits: Vec<Wire> = digits.collect();
                let is_chosen = self.tree(Kind::And, &digits);
                value = self.choose(is_chosen, word, &value);
            }
            data.iter().zip(value).for_each(|(&wire, bit)| self.drivers[wire as usize] = Driver::Buffer(bit));
        }
        None
    }

    /// None unless it is written, at constant addresses only, and each word on one clock.
    fn writers_of_each_word<'a>(&self, memory: &'a WiredMemory) -> Option<Vec<Vec<&'a WiredWrite>>> {
        let mut writers: Vec<Vec<&WiredWrite>> = Vec::new();
        for port in &memory.writes {
            let digit = |number: u64, &wire: &Wire| {
                Some(self.behind_buffers(wire).1)
                    .filter(|&level| level <= ONE)
                    .map(|level| number << 1 | u64::from(level))
            };
            let word = port.address.iter().rev().try_fold(0, digit)?.wrapping_sub(memory.first);
            writers.resize(memory.words, Vec::new());
            writers.get_mut(word as usize).into_iter().for_each(|ports| ports.push(port));
        }
        let clock = |port: &WiredWrite| self.behind_buffers(port.clock).1;
        let has_one_clock = |ports: &Vec<&WiredWrite>| ports.iter().all(|port| clock(port) == clock(ports[0]));
        (!writers.is_empty() && writers.iter().all(has_one_clock)).then_some(writers)
    }

    fn stored_bit(&mut self, ports: &[&WiredWrite], place: usize, initial: Option<bool>) -> Wire {
        let Some(first) = ports.first() else { return initial.map_or(UNKNOWN, Wire::from) };
        let q = self.wire();
        let next = ports.iter().fold(q, |earlier, port| self.mux(port.enables[place], port.data[place], earlier));
        self.drive(q, Driver::Stored(Storage::on_edge(first.clock, next)));
        self.initial.extend(initial.map(|value| (q, value)));
        q
    }
}
