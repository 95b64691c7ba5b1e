//! Verilog statements that start a design's state at 0, by its hierarchical names.

use indexmap::IndexMap;

use crate::design::header::is_path;
use crate::gates::{Edge, Net, Register, Schematic};
use crate::sim::Levels;

#[derive(Clone)]
pub(super) struct Preset {
    pub statement: String,
    storage: Storage,
}

#[derive(Clone)]
enum Storage {
    Register(Vec<Net>),
    Memory(usize),
    /// A bit that gets its initial value back.
    Initial(Net, bool),
}

/// One for each register and memory that has a plain name and no initial value.
pub(super) fn presets(schematic: &Schematic) -> Vec<Preset> {
    let mut words: IndexMap<&str, Vec<_>> = IndexMap::new();
    schematic.registers.iter().for_each(|register| words.entry(&register.origin.name).or_default().push(register));
    let mut presets = Vec::new();
    for (name, bits) in words {
        if is_path(name) && bits.iter().all(|bit| bit.initial.is_none()) {
            let storage = Storage::Register(bits.iter().map(|bit| bit.q).collect());
            presets.push(Preset { statement: format!("dut.{name} = 0;"), storage });
        }
    }
    for (index, memory) in schematic.memories.iter().enumerate() {
        let (name, first, end) = (&memory.origin.name, memory.first, memory.first.saturating_add(memory.words as u64));
        if is_path(name) && memory.initial.iter().all(Option::is_none) {
            let each = format!("for (word = {first}; word < {end}; word = word + 1) dut.{name}[word] = 0;");
            let statement = format!("begin : memory{index} integer word; {each} end");
            presets.push(Preset { statement, storage: Storage::Memory(index) });
        }
    }
    presets.into_iter().chain(restorations(schematic)).collect()
}

/// A clock whose both edges are used falls from `x` at power-up, and what it stores then is `x` too.
pub(super) fn restorations(schematic: &Schematic) -> Vec<Preset> {
    let edges = schematic.edges();
    let restoration = |register: &Register| {
        let ((edge, _), initial) = (register.clocked?, register.initial?);
        (!edge.rising && edges.contains(&Edge { rising: true, ..edge }) && is_path(&register.origin.name)).then(|| {
            Preset {
                statement: format!("dut.{register} = {};", u8::from(initial)),
                storage: Storage::Initial(register.q, initial),
            }
        })
    };
    schematic.registers.iter().filter_map(restoration).collect()
}

impl Preset {
    /// Does to the gates what the statement does to the source.
    pub fn apply(&self, levels: &mut Levels) {
        match self.storage {
            Storage::Register(ref bits) => bits.iter().for_each(|&q| levels.set(q, Some(false))),
            Storage::Initial(q, level) => levels.set(q, Some(level)),
            Storage::Memory(index) => {
                (0..levels.memory(index).len()).for_each(|place| levels.set_memory_bit(index, place, Some(false)));
            }
        }
    }
}
