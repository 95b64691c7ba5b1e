//! From wiring to a netlist: puts the gates in order, and finds what is miswired.
//!
//! A defect gets a source net of its own. If constants fold that away, no output depends on it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::wiring::{Driver, FLOATING, ONE, Signal, Storage, UNKNOWN, Wire, Wiring, ZERO};
use super::{Defect, DefectKind, Imported, UNKNOWNS};
use crate::error::{Result, refuse, shown};
use crate::gates::{Bus, Cell, Flop, FlopReset, Kind, NamedSignal, Net, Netlist};

struct Resolver<'a> {
    wiring: &'a Wiring,
    netlist: Netlist,
    nets: Vec<Option<Net>>,
    names: FxHashMap<Wire, &'a Signal>,
    /// The wires being resolved, each with the number of its operands that are done.
    path: Vec<(Wire, usize)>,
    on_path: Vec<bool>,
    defects: Vec<(Net, Defect)>,
    unknowns: Vec<Net>,
    flops: Vec<(Wire, Storage)>,
}

impl Wiring {
    pub fn resolve(mut self) -> Result<Imported> {
        self.gather_ports();
        let mut seen = FxHashSet::default();
        if let Some(port) =
            self.inputs.iter().chain(&self.outputs).find(|port| !seen.insert(&port.name) || port.name == UNKNOWNS)
        {
            refuse!("two ports are named `{}`", shown(&port.name));
        }
        // Later names win: ports over signals, and the top over instances.
        let by_rank = self.signals.iter().rev().chain(&self.inputs).chain(&self.outputs);
        let mut resolver = Resolver {
            wiring: &self,
            netlist: Netlist::new(&self.name),
            nets: vec![None; self.drivers.len()],
            names: by_rank
                .flat_map(|signal| {
                    signal.wires.iter().filter(|&&wire| wire > FLOATING).map(move |&wire| (wire, signal))
                })
                .collect(),
            path: Vec::new(),
            on_path: vec![false; self.drivers.len()],
            defects: Vec::new(),
            unknowns: Vec::new(),
            flops: Vec::new(),
        };
        resolver.nets[..2].copy_from_slice(&[Some(Net::ZERO), Some(Net::ONE)]);
        resolver.ports();
        let flop_pins = resolver.flop_pins();
        resolver.finish(&flop_pins)
    }
}

/// The nets of a flip-flop: output, clock, data, and the two of an asynchronous load.
type FlopPins = (Wire, [Net; 5]);

impl Resolver<'_> {
    fn ports(&mut self) {
        let wiring = self.wiring;
        for port in &wiring.inputs {
            let mut source = |&wire: &Wire| {
                let net = self.netlist.source();
                if matches!(wiring.drivers[wire as usize], Driver::Input) {
                    self.nets[wire as usize] = Some(net);
                }
                net
            };
            let bits = port.wires.iter().map(&mut source).collect();
            self.netlist.inputs.push(bus(port, bits));
        }
        for port in &wiring.outputs {
            let mut bits = Vec::new();
            for &wire in &port.wires {
                bits.push(self.net(wire));
                // An output that is nothing but x has been given no value.
                if wire == FLOATING || self.unknowns.contains(&bits[bits.len() - 1]) {
                    self.defects
                        .push((bits[bits.len() - 1], Defect { kind: DefectKind::Undriven, signal: shown(&port.name) }));
                }
            }
            self.netlist.outputs.push(bus(port, bits));
        }
    }

    fn flop_pins(&mut self) -> Vec<FlopPins> {
        let mut pins = Vec::new();
        while let Some(&(q, Storage { clock, data, load })) = self.flops.get(pins.len()) {
            let [load, value] = load.unwrap_or([ZERO; 2]);
            pins.push((q, [q, clock, data, load, value].map(|wire| self.net(wire))));
        }
        pins
    }

    /// Without recursion: a chain can be a million gates long.
    fn net(&mut self, root: Wire) -> Net {
        let (wiring, mut done) = (self.wiring, Vec::new());
        self.enter(root, &mut done);
        while let Some(&(wire, pin)) = self.path.last() {
            let driver = &wiring.drivers[wire as usize];
            let operands: &[Wire] = match driver {
                Driver::Buffer(operand) => std::slice::from_ref(operand),
                Driver::Gate(_, operands) => operands,
                Driver::Latch(operands) => operands,
                _ => &[],
            };
            if let Some(&operand) = operands.get(pin) {
                self.path.last_mut().expect("the path is not empty").1 += 1;
                self.enter(operand, &mut done);
                continue;
            }
            let pins = done.split_off(done.len() - operands.len());
            let net = match driver {
                Driver::Buffer(_) => pins[0],
                Driver::Gate(kind, _) => self.netlist.gate(*kind, &pins),
                Driver::Latch(_) if pins[0] == Net::ONE => pins[1],
                Driver::Latch(_) => self.defect(DefectKind::Latch),
                Driver::Flop(storage) => {
                    self.flops.push((wire, *storage));
                    self.netlist.source()
                }
                Driver::Several => self.defect(DefectKind::MultiplyDriven),
                Driver::Nothing | Driver::Input => self.defect(DefectKind::Undriven),
            };
            self.path.pop();
            (self.nets[wire as usize], self.on_path[wire as usize]) = (Some(net), false);
            done.push(net);
        }
        done[0]
    }

    fn enter(&mut self, wire: Wire, done: &mut Vec<Net>) {
        match self.nets[wire as usize] {
            Some(net) => done.push(net),
            None if wire == UNKNOWN => {
                self.unknowns.push(self.netlist.source());
                done.extend(self.unknowns.last());
            }
            None if wire == FLOATING => done.push(self.defect(DefectKind::Undriven)),
            None if self.on_path[wire as usize] => done.push(self.defect(DefectKind::Loop)),
            None => {
                self.on_path[wire as usize] = true;
                self.path.push((wire, 0));
            }
        }
    }

    /// Named after the nearest signal on the way here that has a name.
    fn defect(&mut self, kind: DefectKind) -> Net {
        let net = self.netlist.source();
        let signal = self.path.iter().rev().take(1000).find_map(|(wire, _)| self.name_of(*wire));
        if signal.is_some() || !self.path.is_empty() || kind != DefectKind::Undriven {
            self.defects.push((net, Defect { kind, signal: signal.unwrap_or_else(|| "an unnamed signal".into()) }));
        } else if !self.flops.is_empty() {
            self.defects.push((net, Defect { kind, signal: "a pin of a flip-flop".into() }));
        }
        net
    }

    fn name_of(&self, wire: Wire) -> Option<String> {
        let Signal { instance, name, .. } = self.names.get(&wire)?;
        Some(if instance.is_empty() { shown(name) } else { format!("{}.{}", shown(instance), shown(name)) })
    }

    /// The nets that the outputs depend on, in this cycle or a later one.
    fn live(&self, flops: &[FlopPins]) -> Vec<bool> {
        let stored: FxHashMap<Net, &[Net]> = flops.iter().map(|(_, pins)| (pins[0], &pins[2..])).collect();
        let mut live = vec![false; self.netlist.net_count()];
        let mut pending: Vec<Net> = self.netlist.outputs.iter().flat_map(|bus| bus.bits.clone()).collect();
        while let Some(net) = pending.pop() {
            match self.netlist.cell(net) {
                _ if std::mem::replace(&mut live[net.index()], true) => {}
                Cell::Gate(_, operands) => pending.extend(operands),
                _ => pending.extend(stored.get(&net).copied().unwrap_or_default()),
            }
        }
        live
    }

    fn finish(mut self, flops: &[FlopPins]) -> Result<Imported> {
        let (wiring, live) = (self.wiring, self.live(flops));
        let mut defects: Vec<Defect> = Vec::new();
        let mut seen = FxHashSet::default();
        for (_, defect) in self.defects.iter().filter(|(net, _)| live[net.index()]) {
            defects.extend(seen.insert(defect.to_string()).then(|| defect.clone()));
        }
        if wiring.drives_a_constant {
            defects.push(Defect {
                kind: DefectKind::MultiplyDriven,
                signal: "a signal that is tied to a constant".into(),
            });
        }
        if defects.is_empty() {
            let initial: FxHashMap<Wire, bool> = wiring.initial.iter().copied().collect();
            for &(wire, pins) in flops.iter().filter(|(_, pins)| live[pins[0].index()]) {
                self.add_flop(wire, pins, initial.get(&wire).copied(), &live)?;
            }
        }
        self.unknowns.retain(|net| live[net.index()]);
        if !self.unknowns.is_empty() {
            self.netlist.inputs.push(Bus { name: UNKNOWNS.into(), bits: self.unknowns.clone(), is_vector: true });
        }
        let ports = self.netlist.inputs.iter().chain(&self.netlist.outputs);
        let mut signals: Vec<NamedSignal> =
            ports.map(|bus| NamedSignal { instance: String::new(), bus: bus.clone() }).collect();
        let port_names: FxHashSet<String> = signals.iter().map(|signal| signal.bus.name.clone()).collect();
        for signal in
            wiring.signals.iter().filter(|signal| !signal.instance.is_empty() || !port_names.contains(&signal.name))
        {
            let net = |&wire: &Wire| self.nets[wire as usize].filter(|net| live[net.index()] || wire <= ONE);
            let bits: Option<Vec<Net>> = signal.wires.iter().map(net).collect();
            signals.extend(bits.map(|bits| NamedSignal { instance: signal.instance.clone(), bus: bus(signal, bits) }));
        }
        self.netlist.signals = signals;
        let ranges = wiring.inputs.iter().chain(&wiring.outputs).map(|port| (port.name.clone(), port.range)).collect();
        Ok(Imported { netlist: self.netlist.swept(), ranges, defects })
    }

    fn add_flop(
        &mut self,
        wire: Wire,
        [q, clock, d, load, value]: [Net; 5],
        initial: Option<bool>,
        live: &[bool],
    ) -> Result<()> {
        let name = self.name_of(wire).map_or("a flip-flop".into(), |name| format!("`{name}`"));
        let is_port = || self.netlist.inputs.iter().any(|bus| bus.bits == [clock]);
        if self.netlist.clock.map_or_else(|| !is_port() || live[clock.index()], |first| first != clock) {
            refuse!(
                "{name} has a clock that cannot be checked: every flip-flop must take the rising edge of one input port, and no logic may read that port"
            );
        }
        self.netlist.clock = Some(clock);
        let (net, active_high) = match self.netlist.cell(load) {
            Cell::Gate(Kind::Not, &[inverse]) => (inverse, false),
            _ => (load, true),
        };
        let reset = match value.as_constant() {
            _ if load == Net::ZERO => None,
            Some(value) => Some(FlopReset { net, active_high, asynchronous: true, value }),
            None => {
                refuse!("{name} is loaded asynchronously with a value that is not constant, which cannot be checked")
            }
        };
        self.netlist.flops.push(Flop { q, d, reset, initial });
        Ok(())
    }
}

fn bus(signal: &Signal, bits: Vec<Net>) -> Bus {
    Bus { name: signal.name.clone(), is_vector: bits.len() > 1, bits }
}
