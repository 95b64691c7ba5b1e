//! Drops all that no output depends on, and gives the rest its names.

use rustc_hash::FxHashSet;

use super::elaborated::{Defect, DefectKind, Elaborated, UNKNOWNS};
use super::wiring::{ONE, Wire, Wiring};
use crate::gates::{Bus, NamedSignal, Net, Schematic};

pub struct Untrimmed {
    pub schematic: Schematic,
    /// The net of each wire that was met.
    pub nets: Vec<Option<Net>>,
    pub defects: Vec<(Net, Defect)>,
    pub unknowns: Vec<Net>,
}

impl Untrimmed {
    pub fn trimmed(mut self, wiring: &Wiring) -> Elaborated {
        let outputs: Vec<Net> = self.schematic.logic.outputs.iter().flat_map(|bus| bus.bits.clone()).collect();
        let live = self.schematic.influences_on(&outputs);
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
        let port_names: FxHashSet<&String> = logic.inputs.iter().chain(&logic.outputs).map(|bus| &bus.name).collect();
        let (ports, inner): (Vec<_>, Vec<_>) =
            wiring.signals.iter().partition(|signal| signal.instance.is_empty() && port_names.contains(&signal.name));
        let port = |bus: &Bus| {
            let source = ports.iter().find(|port| port.name == bus.name).map(|port| port.source.clone());
            NamedSignal { instance: String::new(), source: source.unwrap_or_default(), bus: bus.clone() }
        };
        let mut signals: Vec<NamedSignal> = logic.inputs.iter().chain(&logic.outputs).map(port).collect();
        for signal in inner {
            let net = |&wire: &Wire| self.nets[wire as usize].filter(|net| live[net.index()] || wire <= ONE);
            let named = |bus| NamedSignal { instance: signal.instance.clone(), source: signal.source.clone(), bus };
            match signal.wires.iter().map(net).collect::<Option<Vec<Net>>>() {
                Some(bits) => signals.push(named(signal.bus(bits))),
                // Where only some bits of a vector matter, each keeps its name.
                None => signals.extend(signal.wires.iter().enumerate().filter_map(|(place, wire)| {
                    let name = format!("{}[{}]", signal.name, signal.range.index(place, signal.wires.len()));
                    Some(named(Bus {
                        name,
                        bits: vec![net(wire).filter(|net| net.as_constant().is_none())?],
                        is_vector: false,
                    }))
                })),
            }
        }
        logic.signals = signals;
        Elaborated {
            schematic: self.schematic.only(&live),
            ranges: wiring.inputs.iter().chain(&wiring.outputs).map(|port| (port.name.clone(), port.range)).collect(),
            defects,
            instances: wiring.instances.clone(),
        }
    }
}
