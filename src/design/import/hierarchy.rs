//! Modules of cells, as Yosys writes them in JSON, and their flattening.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};
use serde_json::Value;

use super::wiring::{self, Driver, Signal, Wire, Wiring, check_size};
use super::{Imported, IndexRange, cells};
use crate::error::{Error, Result, refuse, shown, suggestion};

const DEEPEST_NESTING: usize = 64;

#[derive(Default, Deserialize)]
pub struct Library {
    pub modules: IndexMap<String, Module>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Module {
    pub attributes: BTreeMap<String, Value>,
    pub ports: IndexMap<String, Named>,
    pub cells: IndexMap<String, Cell>,
    pub netnames: IndexMap<String, Named>,
}

/// A port or a signal.
#[derive(Default, Clone, Deserialize)]
#[serde(default)]
pub struct Named {
    pub direction: String,
    pub bits: Vec<Bit>,
    pub offset: i64,
    pub upto: u8,
    pub hide_name: u8,
    pub attributes: BTreeMap<String, Value>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    pub parameters: BTreeMap<String, Value>,
    pub attributes: BTreeMap<String, Value>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bit {
    /// A number that has a meaning within one module.
    Local(u64),
    Constant(Wire),
}

impl Library {
    pub fn from_json(text: &str) -> Result<Self> {
        serde_json::from_str(text)
            .map_err(|cause| Error::new(format!("not a netlist from Yosys's write_json: {cause}")))
    }

    /// The module that has this name, or is marked as the top, or is the only one that none uses.
    pub fn top(&self, name: Option<&str>) -> Result<(&String, &Module)> {
        let used: FxHashSet<&String> =
            self.modules.values().flat_map(|module| module.cells.values().map(|cell| &cell.kind)).collect();
        let real = || self.modules.iter().filter(|(_, module)| !module.is_box());
        if let Some(name) = name {
            let advice = || suggestion(name, real().map(|(name, _)| name.as_str()));
            return real()
                .find(|(own, _)| *own == name)
                .ok_or_else(|| Error::new(format!("--top: there is no module `{}`; {}", shown(name), advice())));
        }
        let marked = real().find(|(_, module)| module.attributes.contains_key("top"));
        match (marked, real().filter(|(name, _)| !used.contains(name)).collect::<Vec<_>>().as_slice()) {
            (Some(top), _) | (_, &[top]) => Ok(top),
            (_, []) => refuse!("the netlist has no top module"),
            (_, roots) => refuse!(
                "choose the top module with --top: {}",
                roots.iter().map(|root| shown(root.0)).collect::<Vec<_>>().join(", ")
            ),
        }
    }

    pub fn import(&self, top: Option<&str>) -> Result<Imported> {
        let (name, module) = self.top(top)?;
        check_size(self.flat_size(module, 0, &mut FxHashMap::default())?)?;
        let mut wiring = Wiring::new(name);
        let mut scope = Scope::default();
        for (name, port) in module.ports.iter().filter(|(_, port)| !port.bits.is_empty()) {
            let signal = scope.signal(&mut wiring, "", name, port);
            match port.direction.as_str() {
                "input" => {
                    signal.wires.iter().for_each(|&wire| wiring.drive(wire, Driver::Input));
                    wiring.inputs.push(signal);
                }
                "output" => wiring.outputs.push(signal),
                _ => refuse!("the port `{}` is inout; only inputs and outputs can be checked", shown(name)),
            }
        }
        self.flatten(module, "", scope, &mut wiring)?;
        wiring.resolve()
    }

    /// The module that a cell is an instance of, unless it is a primitive.
    pub fn module_of(&self, cell: &Cell) -> Option<&Module> {
        self.modules.get(&cell.kind).filter(|module| !module.is_box() && !cells::is_lut(&cell.kind))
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
            let signal = scope.signal(wiring, path, name, named);
            let initial = named.attributes.get("init").map(cells::digits).unwrap_or_default();
            wiring.initial.extend(signal.wires.iter().zip(initial).filter_map(|(&wire, value)| Some((wire, value?))));
            wiring.signals.extend((named.hide_name == 0 && !is_from_ghdl(name)).then_some(signal));
        }
        for (name, cell) in &module.cells {
            let pins: BTreeMap<&str, Vec<Wire>> =
                cell.connections.iter().map(|(pin, bits)| (pin.as_str(), scope.wires(wiring, bits))).collect();
            let Some(child) = self.module_of(cell) else {
                cells::add(wiring, cell, &pins)?;
                continue;
            };
            let mut inner = Scope::default();
            for (pin, outside) in pins {
                let Some(port) = child.ports.get(pin) else {
                    refuse!("`{}` has no port `{}`", shown(&cell.kind), shown(pin))
                };
                for (inside, outside) in inner.wires(wiring, &port.bits).into_iter().zip(outside) {
                    match port.direction.as_str() {
                        "input" => wiring.drive(inside, Driver::Buffer(outside)),
                        "output" => wiring.drive(outside, Driver::Buffer(inside)),
                        _ => refuse!(
                            "the port `{}` of `{}` is inout, which cannot be checked",
                            shown(pin),
                            shown(&cell.kind)
                        ),
                    }
                }
            }
            self.flatten(child, format!("{path}.{name}").trim_start_matches('.'), inner, wiring)?;
            check_size(wiring.drivers.len() / 4)?;
        }
        Ok(())
    }
}

impl Named {
    fn range(&self) -> IndexRange {
        IndexRange { lowest: self.offset, ascending: self.upto != 0 }
    }

    /// The declared index of a bit.
    pub fn index(&self, place: usize) -> i64 {
        self.range().index(place, self.bits.len())
    }
}

impl Module {
    fn is_box(&self) -> bool {
        self.attributes.contains_key("blackbox")
    }
}

/// GHDL numbers the nets that it makes up: `n12_o`, `n13_q`.
pub fn is_from_ghdl(name: &str) -> bool {
    let number = name.strip_prefix('n').and_then(|rest| rest.strip_suffix("_o").or(rest.strip_suffix("_q")));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}

/// The wires of one instance.
#[derive(Default)]
struct Scope(FxHashMap<u64, Wire>);

impl Scope {
    fn wires(&mut self, wiring: &mut Wiring, bits: &[Bit]) -> Vec<Wire> {
        let wire = |bit: &Bit| match *bit {
            Bit::Local(number) => *self.0.entry(number).or_insert_with(|| wiring.wire()),
            Bit::Constant(wire) => wire,
        };
        bits.iter().map(wire).collect()
    }

    fn signal(&mut self, wiring: &mut Wiring, instance: &str, name: &str, named: &Named) -> Signal {
        Signal {
            instance: instance.into(),
            name: name.into(),
            wires: self.wires(wiring, &named.bits),
            range: named.range(),
        }
    }
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(BitVisitor)
    }
}

struct BitVisitor;

impl Visitor<'_> for BitVisitor {
    type Value = Bit;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the number of a net, or \"0\", \"1\", \"x\" or \"z\"")
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Bit, E> {
        Ok(Bit::Local(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Bit, E> {
        let constants = [("0", wiring::ZERO), ("1", wiring::ONE), ("x", wiring::UNKNOWN), ("z", wiring::FLOATING)];
        let found = constants.iter().find(|constant| constant.0 == text);
        found
            .map(|constant| Bit::Constant(constant.1))
            .ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}
