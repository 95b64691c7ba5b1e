//! From wiring to a circuit: puts the gates in order, and finds what is miswired.
//!
//! A defect gets a source net of its own. If constants fold that away, no output depends on it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborated::{Defect, DefectKind, Elaborated, UNKNOWNS};
use super::guards::Guards;
use super::trim::Untrimmed;
use super::wiring::{Driver, FLOATING, Signal, Storage, UNKNOWN, Wire, Wiring};
use crate::error::{Result, refuse, shown};
use crate::gates::{Cell, Edge, Kind, Load, Memory, Net, Netlist, Origin, ReadPort, Register, Schematic, WritePort};

/// With a number, the name of a flip-flop that has none. No identifier has a hyphen.
pub const UNNAMED: &str = "flip-flop";

struct Resolver<'a> {
    wiring: &'a Wiring,
    netlist: Netlist,
    nets: Vec<Option<Net>>,
    names: FxHashMap<Wire, &'a Signal>,
    /// The wires being resolved, each with the number of its operands that are done.
    path: Vec<(Wire, usize)>,
    on_path: Vec<bool>,
    is_folded: Vec<bool>,
    defects: Vec<(Net, Defect)>,
    unknowns: Vec<Net>,
    guards: Guards,
    /// The stored bits and the memories that were met, whose inputs are resolved afterwards.
    stored: Vec<(Wire, Storage)>,
    reads: indexmap::IndexMap<usize, Vec<ReadPort>>,
}

impl Wiring {
    pub fn resolve(mut self) -> Result<Elaborated> {
        self.gather_ports();
        self.check_port_names()?;
        Ok(self.untrimmed().trimmed(&self))
    }

    pub fn check_port_names(&self) -> Result<()> {
        let mut seen = FxHashSet::default();
        if let Some(port) =
            self.inputs.iter().chain(&self.outputs).find(|port| !seen.insert(&port.name) || port.name == UNKNOWNS)
        {
            refuse!("two ports are named `{}`", shown(&port.name));
        }
        Ok(())
    }

    pub fn untrimmed(&mut self) -> Untrimmed {
        loop {
            let (untrimmed, stored) = Resolver::new(self).run();
            // A latch that is always open is a wire.
            let mut is_final = true;
            for (register, (wire, storage)) in untrimmed.schematic.registers.iter().zip(stored) {
                if let (Some(Load { when: Net::ONE, .. }), Some([_, value])) = (register.load, storage.load) {
                    (self.drivers[wire as usize], is_final) = (Driver::Buffer(value), false);
                }
            }
            if is_final {
                return untrimmed;
            }
        }
    }
}

impl<'a> Resolver<'a> {
    fn new(wiring: &'a Wiring) -> Self {
        let mut nets = vec![None; wiring.drivers.len()];
        nets[..2].copy_from_slice(&[Some(Net::ZERO), Some(Net::ONE)]);
        nets[UNKNOWN as usize] = wiring.reads_x_as_zero.then_some(Net::ZERO);
        Self {
            wiring,
            netlist: Netlist::new(&wiring.name),
            nets,
            names: wiring.signal_names(),
            path: Vec::new(),
            on_path: vec![false; wiring.drivers.len()],
            is_folded: vec![false; wiring.drivers.len()],
            defects: Vec::new(),
            unknowns: Vec::new(),
            guards: Guards::default(),
            stored: Vec::new(),
            reads: Default::default(),
        }
    }

    fn run(mut self) -> (Untrimmed, Vec<(Wire, Storage)>) {
        self.ports();
        let (names, initial) =
            (self.wiring.register_names(), FxHashMap::from_iter(self.wiring.initial.iter().copied()));
        let (mut registers, mut memories) = (Vec::new(), Vec::new());
        loop {
            if let Some(&(wire, storage)) = self.stored.get(registers.len()) {
                let name = names.get(&wire);
                let unnamed = || Origin { name: format!("{UNNAMED}{}", registers.len()), source: String::new() };
                let origin = name.map_or_else(unnamed, |name| name.0.origin());
                let vector = name.filter(|(signal, _)| signal.wires.len() > 1);
                registers.push(Register {
                    q: self.net(wire),
                    clocked: storage.clocked.map(|[clock, data]| (self.edge(clock, &origin), self.pin(data, &origin))),
                    load: storage.load.and_then(|load| self.load(load, &origin)),
                    initial: initial.get(&wire).copied(),
                    index: vector.map(|(signal, place)| signal.range.index(*place, signal.wires.len())),
                    origin,
                });
            } else if let Some((&index, _)) = self.reads.get_index(memories.len()) {
                memories.push(self.memory(index));
            } else {
                break;
            }
        }
        memories.iter_mut().zip(self.reads.into_values()).for_each(|(memory, reads)| memory.reads = reads);
        let schematic = Schematic { logic: self.netlist, registers, memories };
        (
            Untrimmed {
                schematic,
                nets: self.nets,
                is_folded: self.is_folded,
                defects: self.defects,
                unknowns: self.unknowns,
            },
            self.stored,
        )
    }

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
            self.netlist.inputs.push(port.bus(bits));
        }
        for port in &wiring.outputs {
            let origin = port.origin();
            let bits = self.word(&port.wires, &origin);
            self.netlist.outputs.push(port.bus(bits));
        }
    }

    fn load(&mut self, [when, value]: [Wire; 2], owner: &Origin) -> Option<Load> {
        let when = self.pin(when, owner);
        (when != Net::ZERO).then(|| Load { when, value: self.pin(value, owner) })
    }

    fn edge(&mut self, clock: Wire, owner: &Origin) -> Edge {
        let mut edge = Edge { clock: self.pin(clock, owner), rising: true };
        while let Cell::Gate(Kind::Not | Kind::Lut(1), &[inverse]) = self.netlist.cell(edge.clock) {
            edge = Edge { clock: inverse, rising: !edge.rising };
        }
        edge
    }

    /// Without its read ports, of which more may yet be met.
    fn memory(&mut self, index: usize) -> Memory {
        let wired = &self.wiring.memories[index];
        let (origin, mut writes) = (&wired.origin, Vec::new());
        for port in &wired.writes {
            let enables = self.word(&port.enables, origin);
            if enables.iter().any(|&enable| enable != Net::ZERO) {
                let (address, data) = (self.word(&port.address, origin), self.word(&port.data, origin));
                writes.push(WritePort { edge: self.edge(port.clock, origin), address, data, enables });
            }
        }
        let (width, words, first, initial) = (wired.width, wired.words, wired.first, wired.initial.clone());
        Memory { origin: origin.clone(), width, words, first, initial, reads: Vec::new(), writes }
    }

    fn word(&mut self, wires: &[Wire], owner: &Origin) -> Vec<Net> {
        wires.iter().map(|&wire| self.pin(wire, owner)).collect()
    }

    /// A defect on the way that has no name of its own takes that of the pin's owner.
    fn pin(&mut self, wire: Wire, owner: &Origin) -> Net {
        let known = self.defects.len();
        let net = self.net(wire);
        for (_, defect) in self.defects[known..].iter_mut().filter(|(_, defect)| defect.signal.is_empty()) {
            (defect.signal, defect.source) = (shown(&owner.name), owner.source.clone());
        }
        net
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
                Driver::Read { memory, port } => &wiring.memories[*memory].reads[*port][0],
                _ => &[],
            };
            if let Some(&operand) = operands.get(pin) {
                self.path.last_mut().expect("the path is not empty").1 += 1;
                self.enter(operand, &mut done);
                continue;
            }
            let mut pins = done.split_off(done.len() - operands.len());
            if matches!(driver, Driver::Gate(Kind::Mux, _)) {
                let ports = self.reads.values().flatten();
                self.guards.skip_hidden_unknowns(&mut pins, (&self.netlist, &self.unknowns), ports);
            }
            let net = match *driver {
                Driver::Buffer(_) => pins[0],
                Driver::Gate(kind, _) => self.netlist.gate(kind, &pins),
                Driver::Stored(storage) => {
                    self.stored.push((wire, storage));
                    self.netlist.source()
                }
                Driver::Read { memory, port } => self.read(memory, port, pins.clone(), wire),
                Driver::Several => self.defect(DefectKind::MultiplyDriven),
                Driver::Nothing | Driver::Input => self.defect(DefectKind::Undriven),
            };
            self.path.pop();
            self.is_folded[wire as usize] = pins.contains(&net);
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

    /// Makes all bits of a read port, and returns the one that `wanted` carries.
    fn read(&mut self, memory: usize, port: usize, address: Vec<Net>, wanted: Wire) -> Net {
        let wires = &self.wiring.memories[memory].reads[port][1];
        let data: Vec<Net> =
            wires.iter().map(|&wire| *self.nets[wire as usize].insert(self.netlist.source())).collect();
        self.reads.entry(memory).or_default().push(ReadPort { address, data });
        self.nets[wanted as usize].expect("it is one of the port's wires")
    }

    /// Named after the nearest signal on the way here that has a name.
    fn defect(&mut self, kind: DefectKind) -> Net {
        let net = self.netlist.source();
        let signal = self.path.iter().rev().take(1000).find_map(|(wire, _)| self.names.get(wire));
        let Origin { name, source } = signal.map(|signal| signal.origin()).unwrap_or_default();
        self.defects.push((net, Defect { kind, signal: shown(&name), source }));
        net
    }
}
