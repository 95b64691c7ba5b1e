//! Which of its many names a wire goes by.

use rustc_hash::FxHashMap;

use super::wiring::{Driver, FLOATING, Signal, Wire, Wiring};

/// A signal, and a place in it.
pub type Name<'a> = (&'a Signal, usize);

impl Wiring {
    /// For each stored bit, the register that the source declares: the nearest signal that has a source line.
    pub fn register_names(&self) -> FxHashMap<Wire, Name<'_>> {
        let mut best = FxHashMap::default();
        for signal in self.signals.iter().chain(&self.outputs) {
            for (place, &wire) in signal.wires.iter().enumerate() {
                let (distance, root) = self.behind_buffers(wire);
                if matches!(self.drivers[root as usize], Driver::Stored(_)) {
                    let rank = (signal.source.is_empty(), distance, signal.is_port, signal.name.len());
                    let entry = best.entry(root).or_insert((rank, (signal, place)));
                    if rank < entry.0 {
                        *entry = (rank, (signal, place));
                    }
                }
            }
        }
        best.into_iter().map(|(wire, (_, name))| (wire, name)).collect()
    }

    /// A signal that holds each wire: one of the top before one of an instance.
    pub fn signal_names(&self) -> FxHashMap<Wire, &Signal> {
        let later_wins = self.inputs.iter().chain(&self.outputs).chain(self.signals.iter().rev());
        let wires = later_wins.flat_map(|signal| signal.wires.iter().map(move |&wire| (wire, signal)));
        wires.filter(|(wire, _)| *wire > FLOATING).collect()
    }
}
