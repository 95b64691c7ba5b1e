//! Drops all that no output depends on, and gives the rest its names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborated::{Defect, DefectKind, Elaborated, UNKNOWNS};
use super::marks::PortMarks;
use super::wiring::{ONE, Signal, Wire, Wiring};
use crate::gates::{Bus, NamedSignal, Net, Schematic};

/// Puts a signal whose gate folded away behind all whose gate did not.
const FOLDED: usize = 1000;

pub struct Untrimmed {
    pub schematic: Schematic,
    /// The net of each wire that was met.
    pub nets: Vec<Option<Net>>,
    /// For each wire, whether its gate folded away to a net that was there already.
    pub is_folded: Vec<bool>,
    pub defects: Vec<(Net, Defect)>,
    pub unknowns: Vec<Net>,
}

impl Untrimmed {
    /// For each net, whether an output depends on it.
    pub fn live(&self) -> Vec<bool> {
        let outputs: Vec<Net> = self.schematic.logic.outputs.iter().flat_map(|bus| bus.bits.clone()).collect();
        self.schematic.influences_on(&outputs)
    }

    pub fn has_live_defects(&self) -> bool {
        let live = self.live();
        self.defects.iter().any(|(net, _)| live[net.index()])
    }

    pub fn trimmed(mut self, wiring: &Wiring) -> Elaborated {
        let live = self.live();
        let mut seen = FxHashSet::default();
        let found = self.defects.into_iter().filter(|(net, _)| live[net.index()]).map(|(_, defect)| defect);
        let mut defects: Vec<Defect> = found.filter(|defect| seen.insert(defect.to_string())).collect();
        if wiring.drives_a_constant {
            defects.push(Defect::new(DefectKind::MultiplyDriven, "a signal that is tied to a constant".into()));
        }

        let logic = &mut self.schematic.logic;
        self.unknowns.retain(|net| live[net.index()]);
        if !self.unknowns.is_empty() {
            logic.inputs.push(Bus { name: UNKNOWNS.into(), bits: self.unknowns, is_vector: true });
        }
        let ports: Vec<&Bus> = logic.inputs.iter().chain(&logic.outputs).collect();
        let declared: FxHashMap<&str, &Signal> = wiring
            .signals
            .iter()
            .filter(|signal| signal.instance.is_empty())
            .map(|signal| (signal.name.as_str(), signal))
            .collect();
        let named = |signal: &Signal, bus: Bus| {
            let remoteness = signal.wires.iter().map(|&wire| {
                let (buffers, root) = wiring.behind_buffers(wire);
                buffers + if self.is_folded[root as usize] { FOLDED } else { 0 }
            });
            let notes = (signal.range, remoteness.min().unwrap_or(FOLDED));
            (NamedSignal { instance: signal.instance.clone(), source: signal.source.clone(), bus }, notes)
        };
        let undeclared = Signal::default();
        let mut signals: Vec<_> = ports
            .iter()
            .map(|&bus| named(declared.get(bus.name.as_str()).unwrap_or(&&undeclared), bus.clone()))
            .collect();
        let port_names: FxHashSet<&String> = ports.iter().map(|bus| &bus.name).collect();
        for signal in
            wiring.signals.iter().filter(|signal| !signal.instance.is_empty() || !port_names.contains(&signal.name))
        {
            let net = |&wire: &Wire| self.nets[wire as usize].filter(|net| live[net.index()] || wire <= ONE);
            if let Some(bits) = signal.wires.iter().map(net).collect() {
                signals.push(named(signal, signal.bus(bits)));
                continue;
            }
            // Where only some bits of a vector matter, each keeps its name.
            for (place, wire) in signal.wires.iter().enumerate() {
                let Some(net) = net(wire).filter(|net| net.as_constant().is_none()) else { continue };
                let name = format!("{}[{}]", signal.name, signal.range.index(place, signal.wires.len()));
                let bit = Signal {
                    instance: signal.instance.clone(),
                    source: signal.source.clone(),
                    ..Signal::scalar(&name, *wire)
                };
                signals.push(named(&bit, bit.bus(vec![net])));
            }
        }
        let signal_notes;
        (logic.signals, signal_notes) = signals.into_iter().unzip();
        Elaborated {
            schematic: self.schematic.only(&live),
            ranges: wiring.inputs.iter().chain(&wiring.outputs).map(|port| (port.name.clone(), port.range)).collect(),
            defects,
            signal_notes,
            port_marks: PortMarks::default(),
            instances: wiring.instances.clone(),
        }
    }
}
