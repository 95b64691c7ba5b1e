//! Three-valued simulation of any design, in which clocks are ordinary inputs.
//!
//! A 0 or a 1 holds whatever the unknown values are; the reverse is not promised, since `x` and its
//! inverse are not known to differ. Gates have no delay, so there are no glitches. All that is stored
//! at one moment is stored together, as by Verilog's non-blocking assignments.

use crate::gates::{Edge, Element, Kind, Net, Schematic};

/// None is `x`.
pub type Level = Option<bool>;

#[derive(Clone)]
pub struct Levels<'a> {
    schematic: &'a Schematic,
    elements: Vec<Element<'a>>,
    /// For each net and then for each memory, the elements that read it.
    readers: Vec<Vec<u32>>,
    /// A bit for each element that has to be evaluated again.
    stale: Vec<u64>,
    values: Vec<Level>,
    memories: Vec<Vec<Level>>,
    clocks: Vec<Net>,
    /// By net: each clock's level when edges were last looked for.
    earlier: Vec<Level>,
    has_started: bool,
}

impl<'a> Levels<'a> {
    /// At power-up: inputs are `x`, and what has no declared initial value holds `undeclared`.
    /// The first [`Levels::settle`] gives the clocks their levels, and sees no edge.
    pub fn new(schematic: &'a Schematic, undeclared: Level) -> Self {
        let (elements, nets) = (schematic.elements(), schematic.logic.net_count());
        let mut readers = vec![Vec::new(); nets + schematic.memories.len()];
        for (index, element) in elements.iter().enumerate() {
            let operands = match *element {
                Element::Gate(_, _, operands) => operands,
                Element::Read(memory, port) => {
                    readers[nets + memory].push(index as u32);
                    &port.address
                }
            };
            operands.iter().for_each(|net| readers[net.index()].push(index as u32));
        }
        let mut values: Vec<Level> = schematic.logic.nets().map(Net::as_constant).collect();
        schematic.registers.iter().for_each(|register| values[register.q.index()] = register.initial.or(undeclared));
        let contents = |initial: &[Level]| initial.iter().map(|bit| bit.or(undeclared)).collect();
        let mut stale = vec![0; elements.len().div_ceil(64)];
        (0..elements.len()).for_each(|index| stale[index / 64] |= 1 << (index % 64));
        Self {
            schematic,
            elements,
            readers,
            stale,
            values,
            memories: schematic.memories.iter().map(|memory| contents(&memory.initial)).collect(),
            clocks: schematic.edges().iter().map(|edge| edge.clock).collect(),
            earlier: vec![None; nets],
            has_started: false,
        }
    }

    /// As in an HDL simulator, a clock's first level may count as an edge from `x`.
    pub fn with_edges_at_power_up(self) -> Self {
        Self { has_started: true, ..self }
    }

    /// Right after [`Levels::settle`].
    pub fn get(&self, net: Net) -> Level {
        self.values[net.index()]
    }

    /// Sets an input, or upsets the register whose output this is.
    pub fn set(&mut self, net: Net, level: Level) {
        if std::mem::replace(&mut self.values[net.index()], level) != level {
            self.wake_readers(net.index());
        }
    }

    pub fn flip(&mut self, register: usize) {
        let q = self.schematic.registers[register].q;
        self.set(q, self.get(q).map(|bit| !bit));
    }

    /// Word after word, least significant bit first.
    pub fn memory(&self, memory: usize) -> &[Level] {
        &self.memories[memory]
    }

    /// `place` is an index into [`Levels::memory`].
    pub fn set_memory_bit(&mut self, memory: usize, place: usize, level: Level) {
        if std::mem::replace(&mut self.memories[memory][place], level) != level {
            self.wake_readers(self.values.len() + memory);
        }
    }

    /// Lets every change take its course. False if the design oscillates; what does so is then `x`.
    pub fn settle(&mut self) -> bool {
        let patience = 2 * self.schematic.registers.len() + 8;
        for round in 0.. {
            self.propagate();
            if !std::mem::replace(&mut self.has_started, true) {
                self.note_clocks();
            }
            let (changes, writes) = (self.register_changes(), self.memory_writes());
            self.note_clocks();
            if changes.is_empty() && writes.is_empty() {
                return round <= patience;
            }
            if round > 2 * patience {
                break;
            }
            for (q, level) in changes {
                self.set(q, level.filter(|_| round < patience));
            }
            for (memory, place, level, is_sure) in writes {
                let level = if is_sure { level } else { either(level, self.memories[memory][place]) };
                self.set_memory_bit(memory, place, level);
            }
        }
        false
    }

    fn wake_readers(&mut self, of: usize) {
        for &reader in &self.readers[of] {
            self.stale[reader as usize / 64] |= 1 << (reader % 64);
        }
    }

    fn note_clocks(&mut self) {
        for clock in &self.clocks {
            self.earlier[clock.index()] = self.values[clock.index()];
        }
    }

    fn propagate(&mut self) {
        for word in 0..self.stale.len() {
            while self.stale[word] != 0 {
                let index = 64 * word + self.stale[word].trailing_zeros() as usize;
                self.stale[word] &= self.stale[word] - 1;
                match self.elements[index] {
                    Element::Gate(net, kind, operands) => self.set(net, self.gate(kind, operands)),
                    Element::Read(memory, port) => {
                        let (words, may_miss) = self.addressed(memory, &port.address);
                        for (bit, &net) in port.data.iter().enumerate() {
                            let stored = words.iter().map(|word| self.memories[memory][word * port.data.len() + bit]);
                            let level = stored.chain(may_miss.then_some(Some(false))).reduce(either);
                            self.set(net, level.flatten());
                        }
                    }
                }
            }
        }
    }

    fn gate(&self, kind: Kind, operands: &[Net]) -> Level {
        let pin = |index: usize| self.get(operands[index]);
        let pins = || operands.iter().map(|&net| self.get(net));
        let decided_by = |strong: bool| match pins().any(|level| level == Some(strong)) {
            true => Some(strong),
            false => pins().all(|level| level.is_some()).then_some(!strong),
        };
        match kind {
            Kind::And => decided_by(false),
            Kind::Nand => decided_by(false).map(|bit| !bit),
            Kind::Or => decided_by(true),
            Kind::Xor => pins().try_fold(false, |odd, level| Some(odd ^ level?)),
            Kind::Not => pin(0).map(|bit| !bit),
            Kind::Mux => choose(pin(0), pin(1), pin(2)),
            Kind::Lut(table) => {
                let rows = (0..1 << operands.len()).filter(|&row| self.may_be(operands, row));
                rows.map(|row| Some(table >> row & 1 == 1)).reduce(either).flatten()
            }
        }
    }

    fn may_be(&self, nets: &[Net], number: u64) -> bool {
        let bit = |place: usize| place < 64 && number >> place & 1 == 1;
        let fits = nets.len() >= 64 || number >> nets.len() == 0;
        fits && nets.iter().enumerate().all(|(place, &net)| self.get(net) != Some(!bit(place)))
    }

    /// The words that an address may name, and whether it may name none.
    fn addressed(&self, memory: usize, address: &[Net]) -> (Vec<usize>, bool) {
        let memory = &self.schematic.memories[memory];
        let unknown = address.iter().filter(|&&net| self.get(net).is_none()).count();
        let words: Vec<usize> = if unknown == 0 {
            let push =
                |number: u64, &net| number.checked_mul(2).map(|high| high + u64::from(self.get(net) == Some(true)));
            address.iter().rev().try_fold(0, push).and_then(|number| memory.word_at(number)).into_iter().collect()
        } else {
            (0..memory.words).filter(|&word| self.may_be(address, memory.first.wrapping_add(word as u64))).collect()
        };
        let may_miss = unknown >= 32 || words.len() < 1 << unknown;
        (words, may_miss)
    }

    /// Whether the edge has just come.
    fn has_come(&self, edge: Edge) -> Level {
        let (before, now) = (self.earlier[edge.clock.index()], self.get(edge.clock));
        if before == now || before == Some(edge.rising) || now == Some(!edge.rising) {
            return Some(false);
        }
        before.and(now).map(|_| true)
    }

    fn register_changes(&self) -> Vec<(Net, Level)> {
        let mut changes = Vec::new();
        for register in &self.schematic.registers {
            let held = self.get(register.q);
            let clocked = register.clocked.map_or(held, |(edge, d)| choose(self.has_come(edge), self.get(d), held));
            let next = register.load.map_or(clocked, |load| choose(self.get(load.when), self.get(load.value), clocked));
            if next != held {
                changes.push((register.q, next));
            }
        }
        changes
    }

    /// Each as the memory, the place, the level, and whether it is sure to be written.
    fn memory_writes(&self) -> Vec<(usize, usize, Level, bool)> {
        let mut writes = Vec::new();
        for (index, memory) in self.schematic.memories.iter().enumerate() {
            for port in memory.writes.iter().filter(|port| self.has_come(port.edge) != Some(false)) {
                let (words, may_miss) = self.addressed(index, &port.address);
                let is_sure = words.len() == 1 && !may_miss && self.has_come(port.edge).is_some();
                for (bit, (&data, &enable)) in port.data.iter().zip(&port.enables).enumerate() {
                    if self.get(enable) != Some(false) {
                        let is_sure = is_sure && self.get(enable).is_some();
                        writes.extend(
                            words.iter().map(|word| (index, word * memory.width + bit, self.get(data), is_sure)),
                        );
                    }
                }
            }
        }
        writes
    }
}

fn either(one: Level, other: Level) -> Level {
    one.filter(|_| one == other)
}

fn choose(select: Level, one: Level, zero: Level) -> Level {
    match select {
        Some(true) => one,
        Some(false) => zero,
        None => either(one, zero),
    }
}
