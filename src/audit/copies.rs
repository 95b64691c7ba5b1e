//! The bits of a design that are copies of each other.

use std::fmt;
use std::time::Instant;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::item::{Item, Part};
use super::votes;
use crate::design::Design;
use crate::design::import::UNKNOWNS;
use crate::error::Result;
use crate::gates::{Cell, Lit, Net, Node, Origin};
use crate::prove::system::System;
use crate::prove::{Copies, Oracle, Twins};

pub struct Finder<'a> {
    design: &'a Design,
    system: System,
    copies: Copies,
    deadline: Instant,
}

impl<'a> Finder<'a> {
    pub fn new(design: &'a Design, deadline: Instant) -> Result<Self> {
        // Synthesis gives an x the same value in each copy, if it merges them.
        let unknowns = design.schematic.logic.port(UNKNOWNS).into_iter().flat_map(|bus| &bus.bits);
        let system = System::new(&design.schematic, &unknowns.map(|&net| (net, Net::ZERO)).collect())?;
        Ok(Self { design, copies: Copies::find(&system, deadline), system, deadline })
    }

    /// Each has two members or more.
    pub fn classes(&self) -> Vec<Vec<Item>> {
        let schematic = &self.design.schematic;
        let registers = schematic.registers.iter().enumerate().filter_map(|(bit, register)| {
            let part = if register.is_latch() { Part::Latch } else { Part::FlipFlop };
            Some((self.copies.bits.leader(bit)?, Item { part, origin: register.origin.clone(), index: register.index }))
        });
        let memories = schematic.memories.iter().zip(&self.copies.memory_leaders).map(|(memory, &leader)| {
            let part = Part::Memory { first: memory.first, words: memory.words, width: memory.width };
            (leader, Item { part, origin: memory.origin.clone(), index: None })
        });
        let state = [with_equal_keys(registers), with_equal_keys(memories)].concat();
        let named = self.named_gates();
        let mut logic = votes::unnamed(schematic, &self.copies, &named);
        logic.push(named);
        [self.equal_logic(&self.copies, &logic), state].concat()
    }

    /// The parts of each set that are one function of the same inputs and registers, as synthesis sees it.
    pub fn same_function(&self, sets: &[Vec<Item>]) -> Vec<Vec<Item>> {
        let mut apart = Copies::none(&self.system);
        // A ROM is logic.
        for (memory, _) in self.system.memories.iter().enumerate().filter(|(_, memory)| memory.writes.is_empty()) {
            apart.memory_leaders[memory] = self.copies.memory_leaders[memory];
        }
        self.equal_logic(&apart, sets)
    }

    /// Each gate and each bit read from a ROM that has a name, under the name that is nearest to it.
    /// A wire that only passes an input or a register on, inverted or not, is no logic.
    fn named_gates(&self) -> Vec<Item> {
        let (schematic, notes) = (&self.design.schematic, &self.design.signal_notes);
        let roms = schematic.memories.iter().filter(|memory| memory.writes.is_empty());
        let from_roms: FxHashSet<&Net> = roms.flat_map(|rom| &rom.reads).flat_map(|port| &port.data).collect();
        let mut signals: Vec<_> = schematic.logic.signals.iter().zip(notes).collect();
        signals.sort_by_key(|(_, (_, remoteness))| remoteness);
        let apart = Copies::none(&self.system).frame(&self.system);
        let (mut seen, mut items) = (FxHashSet::default(), Vec::new());
        for (signal, (range, _)) in signals {
            let origin = self.readable(Origin { name: signal.full_name(), source: signal.source.clone() });
            for (place, &net) in signal.bus.bits.iter().enumerate() {
                let function = apart.aig.nodes()[self.system.nets[net.index()].lookup(&apart.nodes).node()];
                let is_logic = matches!(schematic.logic.cell(net), Cell::Gate(..))
                    && matches!(function, Node::And(..) | Node::Xor(..));
                if (is_logic || from_roms.contains(&net)) && seen.insert(net) {
                    let index = signal.bus.is_vector.then(|| range.index(place, signal.bus.bits.len()));
                    items.push(Item { part: Part::Logic(net), origin: origin.clone(), index });
                }
            }
        }
        items
    }

    /// Yosys calls the result of a function `maj$func$file.v:3$1.$result`.
    fn readable(&self, origin: Origin) -> Origin {
        let parts = || {
            let (function, rest) = origin.name.split_once("$func$")?;
            let (place, rest) = rest.split_once('$')?;
            let (call, variable) = rest.split_once('.')?;
            let source = self.design.workspace.as_ref()?.in_users_terms(place);
            Some(Origin { name: format!("{function}(call {call}).{}", variable.trim_start_matches('$')), source })
        };
        parts().unwrap_or(origin)
    }

    /// Splits each set into those of its signals that are equal whenever `copies` are.
    fn equal_logic(&self, copies: &Copies, sets: &[Vec<Item>]) -> Vec<Vec<Item>> {
        let frame = copies.frame(&self.system);
        let mut twins = Twins::new(Oracle::new(&frame.aig, self.deadline));
        let mut classes = Vec::new();
        for set in sets {
            let keyed = set.iter().filter_map(|item| {
                let Part::Logic(net) = item.part else { return None };
                let first = twins.first_equal(self.system.nets[net.index()].lookup(&frame.nodes));
                (first != Lit::FALSE).then(|| (first, item.clone()))
            });
            classes.extend(with_equal_keys(keyed).into_iter().flat_map(built_apart(self.design)));
        }
        classes
    }
}

/// Signals that are equal are no copies if one is made of the other.
fn built_apart(design: &Design) -> impl Fn(Vec<Item>) -> Option<Vec<Item>> {
    let logic = &design.schematic.logic;
    move |mut class| {
        let members: FxHashSet<Net> = class.iter().map(Item::net).collect();
        let lowest = members.iter().min().copied().unwrap_or(Net::ZERO);
        class.retain(|item| {
            let (mut pending, mut seen) = (vec![item.net()], FxHashSet::default());
            while let Some(net) = pending.pop() {
                let Cell::Gate(_, operands) = logic.cell(net) else { continue };
                if operands.iter().any(|operand| members.contains(operand)) {
                    return false;
                }
                pending.extend(operands.iter().filter(|&&operand| operand > lowest && seen.insert(operand)));
            }
            true
        });
        (class.len() > 1).then_some(class)
    }
}

pub fn with_equal_keys<K: std::hash::Hash + Eq>(items: impl Iterator<Item = (K, Item)>) -> Vec<Vec<Item>> {
    let mut classes: IndexMap<K, Vec<Item>> = IndexMap::new();
    items.for_each(|(key, item)| classes.entry(key).or_default().push(item));
    classes.into_values().filter(|class| class.len() > 1).collect()
}

impl Item {
    /// Constant for a register or a memory.
    pub fn net(&self) -> Net {
        if let Part::Logic(net) = self.part { net } else { Net::ZERO }
    }

    pub fn is_inside(&self, instance: &str) -> bool {
        self.origin.name.strip_prefix(instance).is_some_and(|rest| rest.starts_with('.'))
    }
}

impl fmt::Display for Item {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.origin.name)?;
        self.index.map_or(Ok(()), |index| write!(formatter, "[{index}]"))
    }
}
