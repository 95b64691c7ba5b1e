//! How a module uses its signals: what a declaration, and a linter, needs to know.

use std::cell::RefCell;
use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::formula::Formula;
use crate::rtl::{Design, Expr, Item, Module, Op, SignalId};

pub struct Usage {
    /// The numbers that have a name.
    pub constants: IndexSet<Expr>,
    /// Internal signals, in order of creation; of a loop, those of its first pass.
    pub internal: Vec<SignalId>,
    pub is_register: Vec<bool>,
    /// Assigned before anything reads it, so it can be declared on the spot.
    pub is_assigned_first: Vec<bool>,
    /// Signals of which some bit is never read.
    pub partly_unread: Vec<SignalId>,
}

impl Usage {
    pub fn of(design: &Design, module: &Module) -> Self {
        let count = module.signals.len();
        let mut read_parts: Vec<Vec<(usize, usize)>> = vec![Vec::new(); count];
        let mut usage = Self {
            constants: constants(module),
            internal: Vec::new(),
            is_register: vec![false; count],
            is_assigned_first: vec![false; count],
            partly_unread: Vec::new(),
        };
        let read = |read_parts: &mut [Vec<(usize, usize)>], value: &Expr| {
            value.walk(&mut |inner| {
                let low = if let Op::Part(_, low) = inner.op() { low.at(design.width) } else { 0 };
                inner
                    .signal()
                    .into_iter()
                    .for_each(|signal| read_parts[signal.index()].push((low, low + inner.size().at(design.width))));
            });
        };
        for item in module.items() {
            match item {
                Item::Assign { signal, value } => {
                    read(&mut read_parts, value);
                    usage.is_assigned_first[signal.index()] = read_parts[signal.index()].is_empty();
                    usage.internal.push(*signal);
                }
                Item::Register { signal, next, .. } => {
                    read(&mut read_parts, next);
                    usage.is_register[signal.index()] = true;
                    usage.internal.push(*signal);
                    module
                        .clocking
                        .iter()
                        .flat_map(|pins| [pins.clock, pins.reset])
                        .for_each(|pin| read_parts[pin.index()] = vec![(0, 1)]);
                }
                Item::Instance(instance) => {
                    instance.connected(&design.modules, false).for_each(|(_, value)| read(&mut read_parts, value));
                    for signal in item.driven(&design.modules) {
                        usage.is_assigned_first[signal.index()] = read_parts[signal.index()].is_empty();
                        usage.internal.push(signal);
                    }
                }
            }
        }
        let mut is_port = vec![false; count];
        module.ports.iter().for_each(|port| is_port[port.signal.index()] = true);
        module.ports.iter().for_each(|port| usage.is_assigned_first[port.signal.index()] = false);
        usage
            .internal
            .retain(|signal| !is_port[signal.index()] && module.signal(*signal).pass.is_none_or(|(_, pass)| pass == 0));
        usage.internal.sort();

        let inputs = module.ports.iter().filter(|port| !port.is_output).map(|port| port.signal);
        for signal in inputs.chain(usage.internal.clone()) {
            let parts = &mut read_parts[signal.index()];
            parts.sort_unstable();
            let covered = parts.iter().fold(0, |end, &(low, high)| if low <= end { end.max(high) } else { end });
            if covered < module.signal(signal).shape.size().at(design.width) {
                usage.partly_unread.push(signal);
            }
        }
        usage
    }

    /// The internal signals of one loop, or those outside all loops.
    pub fn signals_in<'a>(&'a self, module: &'a Module, label: Option<&'a str>) -> impl Iterator<Item = SignalId> {
        self.internal.iter().copied().filter(move |&signal| module.signal(signal).pass.map(|pass| pass.0) == label)
    }
}

fn constants(module: &Module) -> IndexSet<Expr> {
    let mut found = IndexSet::new();
    for item in module.items() {
        if let Item::Assign { value, .. } | Item::Register { next: value, .. } = item {
            value.walk(&mut |inner| found.extend(inner.constant_name().map(|_| inner.clone())));
        }
    }
    found
}

/// How often the module's loops run, which is once for each channel.
pub fn channels(module: &Module) -> Option<usize> {
    module.stages.iter().find_map(|stage| stage.repeat).map(|repeat| repeat.count)
}

pub fn has_width_parameter(module: &Module) -> bool {
    module.ports.iter().any(|port| module.signal(port.signal).shape.size().fixed().is_none())
}

/// The inputs of a look-up table's module, in the order of the bits of its index.
pub const TABLE_PINS: [&str; 6] = ["a_i", "b_i", "c_i", "d_i", "e_i", "f_i"];

pub fn table_module(design: &Design, pins: usize) -> String {
    format!("{}_lut_{pins}", design.top().name)
}

/// A module for each size of look-up table that the design has.
pub fn table_modules(design: &Design) -> Vec<Value> {
    let sizes = design.modules.iter().flat_map(Module::items).filter_map(|item| match item {
        Item::Assign { value, .. } if matches!(value.op(), Op::Table(..)) => Some(value.operands().len()),
        _ => None,
    });
    let view = |pins: usize| json!({"name": table_module(design, pins), "entries": 1 << pins, "pins": TABLE_PINS[..pins], "index": TABLE_PINS[..pins].iter().rev().collect::<Vec<_>>()});
    sizes.collect::<BTreeSet<usize>>().into_iter().map(view).collect()
}

/// The formula of each look-up table, worked out once.
#[derive(Default)]
pub struct Formulas(RefCell<FxHashMap<(u64, usize), String>>);

impl Formulas {
    pub fn of(&self, entries: u64, pins: usize) -> String {
        let new = || format!("y = {}", Formula::of_table(entries, pins));
        self.0.borrow_mut().entry((entries, pins)).or_insert_with(new).clone()
    }
}
