//! Gives what a netlist stores the names and lines that it has in the source.

use rustc_hash::FxHashMap;

use crate::design::import::{Elaborated, UNNAMED};
use crate::gates::{Origin, Register, Schematic};

/// The flip-flops that have no name in the source are the bits of one register with this name.
pub const ADDED: &str = "added_by_synthesis";

/// Of the many names of a flip-flop's net, one that is a register in the source wins. Of merged copies, the first does.
pub fn take_names(netlist: &mut Elaborated, source: &Schematic) {
    let declared: FxHashMap<String, &Register> =
        source.registers.iter().map(|register| (register.to_string(), register)).collect();
    let mut of_nets = FxHashMap::default();
    for (signal, (range, _)) in netlist.schematic.logic.signals.iter().zip(&netlist.signal_notes) {
        let (name, width) = (signal.full_name(), signal.bus.bits.len());
        for (place, &net) in signal.bus.bits.iter().enumerate() {
            let bit = if width > 1 { format!("{name}[{}]", range.index(place, width)) } else { name.clone() };
            if let Some(&register) = declared.get(&bit) {
                let first = of_nets.entry(net).or_insert(register);
                *first = std::cmp::min_by_key(*first, register, |register| &register.origin.name);
            }
        }
    }
    let mut numbers = 0..;
    for register in &mut netlist.schematic.registers {
        match of_nets.get(&register.q) {
            Some(declared) => (register.origin, register.index) = (declared.origin.clone(), declared.index),
            None if register.origin.name.starts_with(UNNAMED) => {
                (register.origin.name, register.index) = (ADDED.into(), numbers.next())
            }
            None => take_line_of_memory(&mut register.origin, source),
        }
    }
    netlist.schematic.memories.iter_mut().for_each(|memory| take_line_of_memory(&mut memory.origin, source));
}

/// Yosys calls the parts of a memory `name.0.0` or `name[3]`.
fn take_line_of_memory(part: &mut Origin, source: &Schematic) {
    let holds = |whole: &&Origin| part.name.strip_prefix(&whole.name).is_some_and(|rest| rest.starts_with(['.', '[']));
    if let Some(whole) = source.memories.iter().map(|memory| &memory.origin).find(holds) {
        part.source = whole.source.clone();
    }
}
