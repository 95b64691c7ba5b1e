//! From a library to a design at word level. Wire number n becomes bit number n.

use rustc_hash::FxHashMap;

use super::definite::constant_registers;
use super::elaborated::Elaborated;
use super::hierarchy::{Library, Module};
use super::notes::literals;
use super::pads::{DRIVEN_VALUE, ENABLE};
use super::wiring::{Driver, FLOATING, ONE, Signal, Wire, Wiring, below};
use super::word_level::WordLevel;
use crate::dataflow::{
    Bit, BlackBox, Clock, Dataflow, Direction, Flop, Gate, Memory, Node, Operation, Operator, Port, Variable, Write,
};
use crate::error::Result;
use crate::gates::{Kind, Net};

/// A design in which every `x` has been given a value, in two forms.
pub struct Definite {
    /// Without the flip-flops that are constant, or that no output depends on.
    pub dataflow: Dataflow,
    /// With them, and made the way that every other circuit is. This is what a proof compares against.
    pub gates: Elaborated,
    /// For each register of `gates`, the bit of `dataflow` that stands for it: a constant if it never changes.
    pub registers: Vec<Bit>,
}

struct Lifter<'a> {
    wiring: &'a Wiring,
    notes: WordLevel,
    /// The net of each wire that an output depends on.
    nets: Vec<Option<Net>>,
    design: Dataflow,
}

impl Library {
    pub fn definite(&self, top: Option<&str>) -> Result<Definite> {
        let mut wiring = self.wiring(top, Some(WordLevel::default()))?;
        let notes = wiring.word_level.take().unwrap_or_default();
        let ports = ports(self.top(top)?.1, &wiring);
        wiring.gather_ports();
        wiring.check_port_names()?;
        let settled = wiring.settle_unknowns(&notes.choices);
        let stored = settled.schematic.registers.iter().map(|register| register.q);
        let constants: FxHashMap<Net, Option<bool>> = stored.zip(constant_registers(&settled.schematic)).collect();
        let values: Vec<Option<bool>> = settled.nets.iter().map(|net| *constants.get(&(*net)?)?).collect();
        let is_stored = |wire: &usize| matches!(wiring.drivers[*wire], Driver::Stored(_));
        let bit = |wire: usize| Some((settled.nets[wire]?, values[wire].map_or(Bit::at(wire), Bit::constant)));
        let by_net: FxHashMap<Net, Bit> = (0..values.len()).filter(is_stored).filter_map(bit).collect();
        let is_live = settled.live();
        let kept = settled.schematic.registers.iter().filter(|register| is_live[register.q.index()]);
        let registers = kept.map(|register| by_net[&register.q]).collect();
        let gates = settled.trimmed(&wiring);
        gates.sound_schematic()?;
        for (driver, value) in wiring.drivers.iter_mut().zip(values) {
            if let (Driver::Stored(_), Some(value)) = (&driver, value) {
                *driver = Driver::Buffer(value.into());
            }
        }
        let rest = wiring.untrimmed();
        let mut live = rest.live();
        // The gates have the other edge in the place of an inverter before a clock.
        for (net, kind, pins) in rest.schematic.logic.gates() {
            live[net.index()] |= matches!(kind, Kind::Not | Kind::Lut(1)) && pins.len() == 1 && live[pins[0].index()];
        }
        let nets = rest.nets.iter().map(|net| net.filter(|net| live[net.index()] || *net == Net::ONE)).collect();
        let parameters = literals(&self.top(top)?.1.parameter_default_values);
        let mut design = Dataflow::default();
        (design.name, design.ports, design.parameters) = (wiring.name.clone(), ports, parameters);
        Ok(Definite { dataflow: Lifter { wiring: &wiring, notes, nets, design }.run(), gates, registers })
    }
}

fn bits(wires: &[Wire]) -> Vec<Bit> {
    wires.iter().map(|&wire| Bit::at(wire as usize)).collect()
}

fn ports(top: &Module, wiring: &Wiring) -> Vec<Port> {
    let by_name = |signals: &'_ [Signal]| -> FxHashMap<String, Vec<Bit>> {
        signals.iter().map(|signal| (signal.name.clone(), bits(&signal.wires))).collect()
    };
    let (mut inputs, mut outputs) = (by_name(&wiring.inputs), by_name(&wiring.outputs));
    let mut ports = Vec::new();
    for (name, declared) in top.ports.iter().filter(|(_, port)| !port.bits.is_empty()) {
        let mut output = |ending: &str| outputs.remove(&format!("{name}{ending}"));
        ports.push(Port {
            range: declared.range(),
            is_signed: declared.signed != 0,
            read: inputs.remove(name).unwrap_or_default(),
            driven: output("").or_else(|| output(DRIVEN_VALUE)).unwrap_or_default(),
            enables: output(ENABLE).unwrap_or_default(),
            ..Port::new(name, declared.direction())
        });
    }
    ports
}

impl Lifter<'_> {
    fn run(mut self) -> Dataflow {
        self.design.owners = self.notes.owners.iter().map(|(_, owner)| owner.clone()).collect();
        self.design.instances = self.wiring.instances.iter().map(|instance| instance.origin.name.clone()).collect();
        let mut nodes = self.logic();
        self.add_flops(&mut nodes);
        self.add_memories(&mut nodes);
        self.add_black_boxes();
        let mut signals: Vec<&Signal> = self.wiring.signals.iter().collect();
        signals.sort_by_key(|signal| (signal.source.is_empty(), self.wiring.behind_buffers(signal.wires[0]).0));
        self.design.signals = signals.iter().map(|signal| (signal.origin().name, bits(&signal.wires))).collect();
        let tables: Vec<(Wire, Kind, &Vec<Wire>)> = (0..)
            .zip(&self.wiring.drivers)
            .filter(|(wire, _)| nodes[*wire as usize] == Node::Constant)
            .filter_map(
                |(wire, driver)| if let Driver::Gate(kind, pins) = driver { Some((wire, *kind, pins)) } else { None },
            )
            .collect();
        self.design = std::mem::take(&mut self.design).with_nodes(nodes);
        for (wire, kind, pins) in tables {
            let owner = self.owner_of(wire);
            let bit = compound(&mut self.design, kind, &bits(pins), owner);
            self.design.replace(Bit::at(wire as usize), Node::Same(bit));
        }
        self.design.tidy();
        self.design
    }

    fn owner_of(&self, wire: Wire) -> usize {
        self.notes.owners.partition_point(|(first, _)| *first <= wire).saturating_sub(1)
    }

    /// What needs more than one node is left as a constant for now.
    fn logic(&mut self) -> Vec<Node> {
        let mut operations = FxHashMap::default();
        let wires = 0..self.wiring.drivers.len() as Wire;
        wires.map(|wire| if wire <= ONE { Node::Constant } else { self.node(wire, &mut operations) }).collect()
    }

    fn node(&mut self, wire: Wire, operations: &mut FxHashMap<usize, usize>) -> Node {
        let (same, net) = (|wire: Wire| Node::Same(Bit::at(wire as usize)), self.nets[wire as usize]);
        let (kind, pins) = match (&self.wiring.drivers[wire as usize], net) {
            (Driver::Input, _) if wire > FLOATING => return Node::Input,
            // The pin of a pad cell is on the way to no output.
            (&Driver::Buffer(source), None) if self.is_pad(source) => return same(source),
            (_, None) => return same(self.notes.pads.get(&wire).copied().unwrap_or(0)),
            (_, Some(net @ (Net::ZERO | Net::ONE))) => return same(net.index() as Wire),
            (&Driver::Buffer(source), _) => return same(source),
            (Driver::Gate(kind, pins), _) => (*kind, pins),
            _ => return Node::Constant,
        };
        if let Some(&input) = self.notes.pads.get(&wire) {
            return same(input);
        }
        let (result, owner) = (self.notes.results.get(&wire), self.owner_of(wire));
        let one_of = self.notes.one_of.get(&wire);
        let own = std::slice::from_ref(one_of.unwrap_or(pins));
        let operands = result.map_or(own, |&(noted, _)| &self.notes.operations[noted].1);
        if let Some(&operand) = operands.iter().flatten().find(|&&operand| self.nets[operand as usize] == net) {
            return same(operand);
        }
        if let Some(&(noted, place)) = result {
            let operation = *operations.entry(noted).or_insert_with(|| {
                let (operator, operands, results) = &self.notes.operations[noted];
                let (operands, results) = (operands.iter().map(|word| bits(word)).collect(), vec![None; results.len()]);
                self.design.operations.push(Operation { operator: *operator, operands, results, owner });
                self.design.operations.len() - 1
            });
            self.design.operations[operation].results[place] = Some(Bit::at(wire as usize));
            return Node::Result(operation, place);
        }
        let gate = match kind {
            _ if one_of.is_some() => Gate::OneOf,
            Kind::And => Gate::And,
            Kind::Or => Gate::Or,
            Kind::Xor => Gate::Xor,
            Kind::Not => Gate::Not,
            Kind::Mux => Gate::Mux,
            Kind::Nand | Kind::Lut(_) => return Node::Constant,
        };
        Node::Gate(gate, bits(one_of.unwrap_or(pins)), owner)
    }

    fn is_pad(&self, wire: Wire) -> bool {
        let root = self.wiring.behind_buffers(wire).1;
        self.notes.pads.contains_key(&root) || matches!(self.wiring.drivers[root as usize], Driver::Input)
    }

    fn add_variable(&mut self, signal: &Signal, width: usize) -> usize {
        let name = below(&signal.instance, &signal.name);
        let attributes = self.notes.attributes.get(&name).cloned().unwrap_or_default();
        let (instance, source) = (signal.instance.clone(), signal.source.clone());
        self.design.variables.push(Variable { instance, name, source, width, range: signal.range, attributes });
        self.design.variables.len() - 1
    }

    fn add_flops(&mut self, nodes: &mut [Node]) {
        let wiring = self.wiring;
        let (names, initial) = (wiring.register_names(), FxHashMap::from_iter(wiring.initial.iter().copied()));
        let mut variables = FxHashMap::default();
        for (wire, driver) in (0..).zip(&wiring.drivers) {
            let (Driver::Stored(storage), Some(_)) = (driver, self.nets[wire as usize]) else { continue };
            let (variable, place) = match names.get(&wire) {
                Some(&(signal, place)) => {
                    let known = variables.entry((&signal.instance, &signal.name));
                    (*known.or_insert_with(|| self.add_variable(signal, signal.wires.len())), place)
                }
                None => (self.add_variable(&Signal::scalar("flip_flop", wire), 1), 0),
            };
            let bit = |wire: Wire| Bit::at(wire as usize);
            let is_ever_loaded = |[when, _]: &[Wire; 2]| self.nets[*when as usize].is_some_and(|net| net != Net::ZERO);
            nodes[wire as usize] = Node::Stored(self.design.flops.len());
            self.design.flops.push(Flop {
                q: bit(wire),
                clocked: storage.clocked.map(|[clock, d]| (Clock { bit: bit(clock), rising: true }, bit(d))),
                load: storage.load.filter(is_ever_loaded).map(|load| load.map(bit)),
                initial: initial.get(&wire).copied(),
                variable,
                place,
            });
        }
    }

    fn add_memories(&mut self, nodes: &mut [Node]) {
        for wired in &self.wiring.memories {
            let is_live = |wire: &Wire| self.nets[*wire as usize].is_some_and(|net| net != Net::ZERO);
            let (memory, name) = (self.design.memories.len(), &wired.origin.name);
            let reads: Vec<&[Vec<Wire>; 2]> = wired.reads.iter().filter(|[_, data]| data.iter().any(is_live)).collect();
            let writes = wired.writes.iter().filter(|port| port.enables.iter().any(is_live)).map(|port| Write {
                clock: Clock { bit: Bit::at(port.clock as usize), rising: true },
                address: bits(&port.address),
                data: bits(&port.data),
                enables: bits(&port.enables),
            });
            let writes = writes.collect();
            if reads.is_empty() {
                continue;
            }
            let inside = self.design.instances.iter().rfind(|path| name.starts_with(&format!("{path}.")));
            let instance = inside.cloned().unwrap_or_default();
            let own_name = name[instance.len()..].trim_start_matches('.');
            let signal = Signal { instance, source: wired.origin.source.clone(), ..Signal::scalar(own_name, 0) };
            let variable = self.add_variable(&signal, wired.width);
            let (words, first, initial) = (wired.words, wired.first, wired.initial.clone());
            self.design.memories.push(Memory { variable, words, first, initial, writes });
            for [address, data] in reads {
                let (operation, owner) = (self.design.operations.len(), self.design.owner_for(variable));
                for (place, &wire) in data.iter().enumerate() {
                    nodes[wire as usize] = Node::Result(operation, place);
                }
                let (operands, results) = (vec![bits(address)], bits(data).into_iter().map(Some).collect());
                self.design.operations.push(Operation { operator: Operator::Read(memory), operands, results, owner });
            }
        }
    }

    fn add_black_boxes(&mut self) {
        let instances = self.wiring.instances.iter().filter(|instance| instance.is_black_box);
        for (instance, pins) in instances.zip(&self.notes.black_box_pins) {
            let pin = |(name, direction, wires): &(String, Direction, Vec<Wire>)| {
                let [read, driven] = [true, false]
                    .map(|is_read| if is_read == (*direction == Direction::Output) { bits(wires) } else { Vec::new() });
                Port { read, driven, ..Port::new(name, *direction) }
            };
            self.design.black_boxes.push(BlackBox {
                name: instance.origin.name.clone(),
                module: instance.module.clone(),
                source: instance.origin.source.clone(),
                parameters: instance.parameters.clone(),
                pins: pins.iter().map(pin).collect(),
            });
        }
    }
}

/// A gate that has no node of its own, from those that do.
fn compound(design: &mut Dataflow, kind: Kind, pins: &[Bit], owner: usize) -> Bit {
    match (kind, pins.split_last()) {
        (Kind::Lut(table), None) => Bit::constant(table & 1 == 1),
        (Kind::Lut(table), Some((&top, rest))) => {
            let halves = [table >> (1 << rest.len()), table].map(|half| compound(design, Kind::Lut(half), rest, owner));
            design.gate(Gate::Mux, &[top, halves[0], halves[1]], owner)
        }
        _ => {
            let all = pins.iter().fold(Bit::ONE, |all, &pin| design.gate(Gate::And, &[all, pin], owner));
            design.gate(Gate::Not, &[all], owner)
        }
    }
}
