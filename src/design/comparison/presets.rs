//! Verilog statements that start a design's state at 0, by its hierarchical names.

use indexmap::IndexMap;

use crate::design::header::is_path;
use crate::gates::{Net, Schematic};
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
    presets
}

impl Preset {
    /// Does to the gates what the statement does to the source.
    pub fn apply(&self, levels: &mut Levels) {
        match self.storage {
            Storage::Register(ref bits) => bits.iter().for_each(|&q| levels.set(q, Some(false))),
            Storage::Memory(index) => {
                (0..levels.memory(index).len()).for_each(|place| levels.set_memory_bit(index, place, Some(false)));
            }
        }
    }
}
