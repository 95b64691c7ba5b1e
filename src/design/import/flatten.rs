//! Walks a library from its top, and puts every cell of every instance on wires.

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::hierarchy::{Bit, Cell, Library, Module, Named, is_lut, source_in};
use super::instance::Instance;
use super::pins::{Placed, digits};
use super::wiring::{Driver, Signal, Wire, Wiring, below, check_size};
use super::word_level::WordLevel;
use super::{cells, memory, notes};
use crate::dataflow::Direction;
use crate::error::{Result, refuse, shown};
use crate::gates::Origin;

const DEEPEST_NESTING: usize = 64;

impl Library {
    pub(super) fn wiring(&self, top: Option<&str>, word_level: Option<WordLevel>) -> Result<Wiring> {
        let (name, module) = self.top(top)?;
        check_size(self.flat_size(module, 0, &mut FxHashMap::default())?)?;
        let (mut wiring, mut scope) = (Wiring { word_level, ..Wiring::new(name) }, Scope::default());
        let mut driven = Vec::new();
        for (name, port) in module.ports.iter().filter(|(_, port)| !port.bits.is_empty()) {
            let signal = scope.signal(&mut wiring, "", name, port);
            if port.direction == "input" {
                signal.wires.iter().for_each(|&wire| wiring.drive(wire, Driver::Input));
                wiring.inputs.push(signal);
            } else {
                driven.push((port.direction == "output", signal));
            }
        }
        self.flatten(module, "", scope, &mut wiring)?;
        wiring.note_owner("", String::new);
        let pins_of_boxes = std::mem::take(&mut wiring.outputs);
        wiring.add_driven_ports(driven);
        wiring.outputs.extend(pins_of_boxes);
        wiring.orient_two_way_pins();
        Ok(wiring)
    }

    /// Counted first, since a small file can describe a vast circuit.
    fn flat_size<'a>(
        &'a self,
        module: &'a Module,
        depth: usize,
        known: &mut FxHashMap<&'a str, usize>,
    ) -> Result<usize> {
        if depth > DEEPEST_NESTING {
            refuse!("modules are nested more than {DEEPEST_NESTING} deep, or one contains itself");
        }
        let mut size: usize =
            module.netnames.values().chain(module.ports.values()).map(|named| named.bits.len()).sum::<usize>() / 4;
        for cell in module.cells.values() {
            let inner = match (known.get(cell.kind.as_str()), self.module_of(cell)) {
                (Some(&inner), _) => inner,
                (None, Some(child)) => self.flat_size(child, depth + 1, known)?,
                (None, None) => 0,
            };
            known.insert(&cell.kind, inner);
            size = size.saturating_add(inner).saturating_add(1);
        }
        Ok(size)
    }

    fn flatten(&self, module: &Module, path: &str, mut scope: Scope, wiring: &mut Wiring) -> Result<()> {
        for (name, named) in module.netnames.iter().filter(|(_, named)| !named.bits.is_empty()) {
            let initial = named.attributes.get("init").map(digits).unwrap_or_default();
            if named.hide_name != 0 && initial.is_empty() {
                continue;
            }
            let signal = Signal { is_port: module.ports.contains_key(name), ..scope.signal(wiring, path, name, named) };
            wiring.initial.extend(signal.wires.iter().zip(initial).filter_map(|(&wire, value)| Some((wire, value?))));
            wiring.note_attributes(|| below(path, name), &named.attributes);
            wiring.signals.extend((named.hide_name == 0).then_some(signal));
        }
        let mut memory_parts = Vec::new();
        for (name, cell) in &module.cells {
            let pins = cell.connections.iter().map(|(pin, bits)| (pin.as_str(), scope.wires(wiring, bits))).collect();
            let placed = Placed { cell, pins };
            wiring.note_owner(path, || source_in(&cell.attributes));
            let origin = || Origin { name: below(path, name), source: source_in(&cell.attributes) };
            match self.modules.get(&cell.kind).filter(|_| !is_lut(&cell.kind)) {
                Some(child) if !child.is_box() => self.add_instance(child, &placed, origin(), wiring)?,
                Some(child) if !cell.kind.starts_with('$') || cell.kind.starts_with("$paramod") => {
                    add_black_box(child, &placed, origin(), wiring)?
                }
                _ if memory::is_part(&cell.kind) => memory_parts.push(placed),
                _ => cells::add(wiring, &placed)?,
            }
            check_size(wiring.drivers.len() / 4)?;
        }
        memory::add_all(wiring, module, path, memory_parts)
    }

    fn add_instance(&self, child: &Module, placed: &Placed, origin: Origin, wiring: &mut Wiring) -> Result<()> {
        let mut inner = Scope::default();
        for (pin, outside) in &placed.pins {
            let port = port_of(child, placed.cell, pin)?;
            for (&bit, &outside) in port.bits.iter().zip(outside) {
                match (port.direction.as_str(), bit) {
                    ("inout", Bit::Local(number)) if !inner.0.contains_key(&number) => {
                        _ = inner.0.insert(number, outside)
                    }
                    ("input", _) => {
                        let inside = inner.wire(wiring, bit);
                        wiring.drive(inside, Driver::Buffer(outside));
                    }
                    _ => {
                        let inside = inner.wire(wiring, bit);
                        wiring.drive(outside, Driver::Buffer(inside));
                    }
                }
            }
        }
        let path = origin.name.clone();
        let module = module_name(child, placed.cell);
        wiring.instances.push(Instance { origin, module, is_black_box: false, parameters: Vec::new() });
        self.flatten(child, &path, inner, wiring)
    }
}

/// What it reads becomes an output of the design, and what it drives an input.
fn add_black_box(child: &Module, placed: &Placed, origin: Origin, wiring: &mut Wiring) -> Result<()> {
    let mut pins = Vec::new();
    for (pin, wires) in placed.pins.iter().filter(|(_, wires)| !wires.is_empty()) {
        let signal = Signal { name: below(&origin.name, pin), wires: wires.clone(), ..Signal::default() };
        let direction = port_of(child, placed.cell, pin)?.direction();
        pins.push((pin.to_string(), direction, wires.clone()));
        match direction {
            Direction::Input => wiring.outputs.push(signal),
            Direction::Output => {
                wires.iter().for_each(|&wire| wiring.drive(wire, Driver::Input));
                wiring.inputs.push(signal);
            }
            Direction::Inout => {
                let black_box = wiring.word_level.as_ref().map_or(0, |notes| notes.black_box_pins.len());
                wiring.two_way_pins.push((signal, [black_box, pins.len() - 1]));
            }
        }
    }
    wiring.note(|notes| notes.black_box_pins.push(pins));
    // Yosys either leaves the values on the cell, or makes a module for them.
    let is_derived = placed.cell.kind.starts_with("$paramod");
    let parameters =
        notes::literals(if is_derived { &child.parameter_default_values } else { &placed.cell.parameters });
    wiring.instances.push(Instance { origin, module: module_name(child, placed.cell), is_black_box: true, parameters });
    Ok(())
}

fn port_of<'a>(module: &'a Module, cell: &Cell, pin: &str) -> Result<&'a Named> {
    match module.ports.get(pin) {
        Some(port) => Ok(port),
        None => refuse!("`{}` has no port `{}`", shown(&cell.kind), shown(pin)),
    }
}

/// As the source has it. Yosys adds the parameters, and slang the instance.
fn module_name(module: &Module, cell: &Cell) -> String {
    let written = module.attributes.get("hdlname").and_then(Value::as_str);
    let name = written.unwrap_or_else(|| cell.kind.split('\\').nth(1).unwrap_or(&cell.kind));
    name.trim_start_matches('\\').split('$').next().unwrap_or_default().into()
}

/// The wires of one instance.
#[derive(Default)]
struct Scope(FxHashMap<u64, Wire>);

impl Scope {
    fn wire(&mut self, wiring: &mut Wiring, bit: Bit) -> Wire {
        match bit {
            Bit::Local(number) => *self.0.entry(number).or_insert_with(|| wiring.wire()),
            Bit::Constant(wire) => wire,
        }
    }

    fn wires(&mut self, wiring: &mut Wiring, bits: &[Bit]) -> Vec<Wire> {
        bits.iter().map(|&bit| self.wire(wiring, bit)).collect()
    }

    fn signal(&mut self, wiring: &mut Wiring, instance: &str, name: &str, named: &Named) -> Signal {
        Signal {
            instance: instance.into(),
            name: name.into(),
            source: source_in(&named.attributes),
            is_port: false,
            wires: self.wires(wiring, &named.bits),
            range: named.range(),
        }
    }
}
