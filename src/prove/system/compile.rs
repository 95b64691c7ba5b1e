//! Turns clocks, latches and asynchronous loads into logic, as an event-driven simulator would run them.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::definition::{Bit, Drive, Read, Source, Store, System, Write};
use crate::error::{Result, refuse};
use crate::gates::{Aig, Cell, Edge, Element, Lit, Net, Schematic};
use crate::prove::oracle::Oracle;

/// A ripple counter takes a round for each bit.
const MOST_ROUNDS: usize = 70;
/// Beyond these, a loop may only seem to go on changing, and a solver is asked.
const PLAIN_ROUNDS: usize = 3;

struct Compiler<'a> {
    schematic: &'a Schematic,
    elements: Vec<Element<'a>>,
    system: System,
    /// As they stand at the moment being compiled.
    nets: Vec<Lit>,
    /// The load that each register last took.
    loads: Vec<Option<[Lit; 2]>>,
    /// For each clock that comes from logic, the bit that holds the level at which it was last seen.
    derived: Vec<(Net, usize)>,
    /// False until the first levels of those clocks have been seen.
    has_started: Lit,
}

impl System {
    /// `ties` gives inputs a constant value, or that of another input.
    pub fn new(schematic: &Schematic, ties: &FxHashMap<Net, Net>) -> Result<Self> {
        let mut compiler = Compiler::new(schematic);
        let (pulses, toggles) = compiler.drive_inputs(ties);
        compiler.settle(&FxHashMap::default())?;
        compiler.system.nets = compiler.nets.clone();
        let fired = compiler.move_clocks(&pulses, &toggles, ties);
        compiler.settle(&fired)?;
        Ok(compiler.finish())
    }
}

impl<'a> Compiler<'a> {
    fn new(schematic: &'a Schematic) -> Self {
        let store = |memory: &crate::gates::Memory| Store {
            width: memory.width,
            words: memory.words,
            first: memory.first,
            initial: memory.initial.iter().map(|bit| *bit == Some(true)).collect(),
            reads: Vec::new(),
            writes: Vec::new(),
        };
        let system = System {
            aig: Aig::default(),
            sources: Vec::new(),
            drives: Vec::new(),
            bits: Vec::new(),
            memories: schematic.memories.iter().map(store).collect(),
            nets: Vec::new(),
            round_ends: Lit::TRUE,
            has_several_edges: false,
        };
        let mut compiler = Self {
            schematic,
            elements: schematic.elements(),
            system,
            nets: schematic.logic.nets().map(|net| Lit::constant(net == Net::ONE)).collect(),
            loads: vec![None; schematic.registers.len()],
            derived: Vec::new(),
            has_started: Lit::TRUE,
        };
        for register in &schematic.registers {
            compiler.nets[register.q.index()] = compiler.add_bit(register.initial == Some(true)).1;
        }
        compiler
    }

    fn add_source(&mut self, source: Source) -> Lit {
        self.system.sources.push(source);
        self.system.aig.input()
    }

    fn add_bit(&mut self, initial: bool) -> (usize, Lit) {
        let index = self.system.bits.len();
        let now = self.add_source(Source::Bit(index));
        self.system.bits.push(Bit { now, next: now, initial, sampled: Vec::new(), asynchronous: Vec::new() });
        (index, now)
    }

    fn add_input(&mut self, drive: Drive) -> Lit {
        self.system.drives.push(drive);
        self.add_source(Source::Input(self.system.drives.len() - 1))
    }

    /// Returns the clock inputs that only pulse, and those whose level matters with the bit that holds it.
    fn drive_inputs(&mut self, ties: &FxHashMap<Net, Net>) -> (Vec<Edge>, Vec<(Net, usize)>) {
        let (logic, edges) = (&self.schematic.logic, self.schematic.edges());
        let inputs: rustc_hash::FxHashSet<Net> = logic.input_nets().collect();
        let (direct, derived): (Vec<Edge>, Vec<Edge>) = edges.iter().partition(|edge| inputs.contains(&edge.clock));
        let mut feeds_clock = vec![false; logic.net_count()];
        let mut pending: Vec<Net> = derived.iter().map(|edge| edge.clock).collect();
        while let Some(net) = pending.pop() {
            if let (false, Cell::Gate(_, operands)) =
                (std::mem::replace(&mut feeds_clock[net.index()], true), logic.cell(net))
            {
                pending.extend(operands);
            }
        }
        let (is_data, mut followers) = (self.schematic.read_as_data(), FxHashMap::<Net, Vec<Net>>::default());
        logic.input_nets().for_each(|net| followers.entry(*ties.get(&net).unwrap_or(&net)).or_default().push(net));
        let (mut pulses, mut toggles) = (Vec::new(), Vec::new());
        for leader in logic.input_nets().filter(|net| !ties.contains_key(net)) {
            let tied = &followers[&leader];
            let is_any = |marks: &[bool]| tied.iter().any(|net| marks[net.index()]);
            let has = |rising: bool| tied.iter().any(|&clock| direct.contains(&Edge { clock, rising }));
            self.nets[leader.index()] = match (has(true), has(false), is_any(&feeds_clock)) {
                (false, false, false) => self.add_input(Drive::Level(leader)),
                (rising, falling, false) if rising != falling && !is_any(&is_data) => {
                    pulses.push(Edge { clock: leader, rising });
                    Lit::constant(falling)
                }
                _ => {
                    let (bit, level) = self.add_bit(false);
                    toggles.push((leader, bit));
                    level
                }
            };
        }
        ties.iter().for_each(|(net, leader)| self.nets[net.index()] = self.nets[leader.index()]);
        let mut clocks: Vec<Net> = derived.iter().map(|edge| edge.clock).collect();
        clocks.dedup();
        self.derived = clocks.into_iter().map(|clock| (clock, self.add_bit(false).0)).collect();
        if !self.derived.is_empty() {
            let (bit, has_started) = self.add_bit(false);
            (self.system.bits[bit].next, self.has_started) = (Lit::TRUE, has_started);
        }
        (pulses, toggles)
    }

    /// Returns, for each edge of a clock input, whether it happens in this step.
    fn move_clocks(
        &mut self,
        pulses: &[Edge],
        toggles: &[(Net, usize)],
        ties: &FxHashMap<Net, Net>,
    ) -> FxHashMap<Edge, Lit> {
        // A step without an edge changes nothing, unless something acts asynchronously.
        let is_plain = pulses.len() == 1
            && toggles.is_empty()
            && self.derived.is_empty()
            && self.schematic.registers.iter().all(|register| register.load.is_none());
        let mut happens = FxHashMap::default();
        for &edge in pulses {
            happens.insert(edge, if is_plain { Lit::TRUE } else { self.add_input(Drive::Pulse(edge)) });
        }
        if is_plain {
            self.add_input(Drive::Pulse(pulses[0]));
        }
        for &(clock, bit) in toggles {
            let (moves, before) = (self.add_input(Drive::Toggle(clock)), self.system.bits[bit].now);
            let after = self.system.aig.xor(before, moves);
            (self.system.bits[bit].next, self.nets[clock.index()]) = (after, after);
            for rising in [true, false] {
                happens.insert(Edge { clock, rising }, self.system.aig.and(moves, before ^ rising));
            }
        }
        ties.iter().for_each(|(net, leader)| self.nets[net.index()] = self.nets[leader.index()]);
        let of_leader =
            |edge: Edge| happens.get(&Edge { clock: *ties.get(&edge.clock).unwrap_or(&edge.clock), ..edge });
        let fired: Vec<(Edge, Lit)> =
            self.schematic.edges().into_iter().filter_map(|edge| Some((edge, *of_leader(edge)?))).collect();
        self.count_rounds(fired.iter().map(|fired| fired.1).collect());
        fired.into_iter().collect()
    }

    fn count_rounds(&mut self, mut edges: Vec<Lit>) {
        edges.sort();
        edges.dedup();
        self.system.has_several_edges = edges.len() > 1;
        if edges.len() <= 1 {
            self.system.round_ends = self.system.aig.all(&edges);
            return;
        }
        let bits: Vec<(usize, Lit)> = edges.iter().map(|_| self.add_bit(false)).collect();
        let System { aig, bits: all_bits, round_ends, .. } = &mut self.system;
        let seen: Vec<Lit> = edges.iter().zip(&bits).map(|(&now, &(_, earlier))| aig.or(now, earlier)).collect();
        *round_ends = aig.all(&seen);
        bits.iter().zip(seen).for_each(|(&(bit, _), seen)| all_bits[bit].next = aig.and(seen, !*round_ends));
    }

    /// Stores what these edges, and all that follow from them, store.
    fn settle(&mut self, fired: &FxHashMap<Edge, Lit>) -> Result<()> {
        let mut fired = fired.clone();
        for round in 0..MOST_ROUNDS {
            self.evaluate();
            let direct = fired.clone();
            self.add_derived_edges(&mut fired);
            let stored = self.store(&fired, &direct);
            let changes: Vec<(Net, Lit)> = stored.into_iter().filter(|(q, lit)| self.nets[q.index()] != *lit).collect();
            let writes = self.write(&std::mem::take(&mut fired));
            if (changes.is_empty() && writes == Lit::FALSE)
                || (round >= PLAIN_ROUNDS && self.is_at_rest(&changes, writes))
            {
                return Ok(());
            }
            changes.into_iter().for_each(|(q, lit)| self.nets[q.index()] = lit);
        }
        refuse!(
            "the latches, asynchronous resets and derived clocks of {} form a loop that may never come to rest; break it with a flip-flop on a clock input",
            self.schematic.logic.name
        )
    }

    fn is_at_rest(&mut self, changes: &[(Net, Lit)], writes: Lit) -> bool {
        let aig = &mut self.system.aig;
        let mut events: Vec<Lit> = changes.iter().map(|&(q, lit)| aig.xor(self.nets[q.index()], lit)).collect();
        events.push(writes);
        let any = aig.any(&events);
        Oracle::new(aig, Instant::now() + Duration::from_secs(10)).is_possible(any) == Some(false)
    }

    fn evaluate(&mut self) {
        let mut pins = Vec::new();
        for index in 0..self.elements.len() {
            match self.elements[index] {
                Element::Gate(net, kind, operands) => {
                    pins.clear();
                    pins.extend(operands.iter().map(|operand| self.nets[operand.index()]));
                    self.nets[net.index()] = self.system.aig.gate(kind, &pins);
                }
                Element::Read(memory, port) => {
                    let word = self.read(memory, self.word(&port.address));
                    port.data.iter().zip(word).for_each(|(net, lit)| self.nets[net.index()] = lit);
                }
            }
        }
    }

    fn word(&self, nets: &[Net]) -> Vec<Lit> {
        nets.iter().map(|net| self.nets[net.index()]).collect()
    }

    fn read(&mut self, memory: usize, address: Vec<Lit>) -> Vec<Lit> {
        let Store { width, reads, .. } = &self.system.memories[memory];
        let (width, port) = (*width, reads.iter().position(|read| read.address == address).unwrap_or(reads.len()));
        if port == reads.len() {
            let data = (0..width).map(|place| self.add_source(Source::Read { memory, port, place })).collect();
            self.system.memories[memory].reads.push(Read { address: address.clone(), data });
        }
        let (store, aig) = (&self.system.memories[memory], &mut self.system.aig);
        let word = Write::all_applied(&store.writes, aig, &address, store.reads[port].data.clone());
        let is_there = store.has_word(aig, &address);
        word.into_iter().map(|lit| aig.and(is_there, lit)).collect()
    }

    fn add_derived_edges(&mut self, fired: &mut FxHashMap<Edge, Lit>) {
        for &(clock, bit) in &self.derived {
            let now = self.nets[clock.index()];
            let earlier = std::mem::replace(&mut self.system.bits[bit].next, now);
            for rising in [true, false] {
                let happens = self.system.aig.all(&[earlier ^ rising, now ^ !rising, self.has_started]);
                fired.extend((happens != Lit::FALSE).then_some((Edge { clock, rising }, happens)));
            }
        }
        self.has_started = Lit::TRUE;
    }

    /// Each register's output with its new value.
    fn store(&mut self, fired: &FxHashMap<Edge, Lit>, direct: &FxHashMap<Edge, Lit>) -> Vec<(Net, Lit)> {
        let mut stored = Vec::new();
        for (index, register) in self.schematic.registers.iter().enumerate() {
            let (System { aig, bits, .. }, before) = (&mut self.system, self.nets[register.q.index()]);
            let mut value = before;
            if let Some((edge, d, &happens)) = register.clocked.and_then(|(edge, d)| Some((edge, d, fired.get(&edge)?)))
            {
                value = aig.mux(happens, self.nets[d.index()], value);
                bits[index].sampled.extend(direct.contains_key(&edge).then_some(self.nets[d.index()]));
            }
            let load = register.load.map(|load| [load.when, load.value].map(|net| self.nets[net.index()]));
            if let Some([when, loaded]) = load.filter(|_| value != before || load != self.loads[index]) {
                value = aig.mux(when, loaded, value);
                bits[index].asynchronous.extend([when, loaded]);
            }
            self.loads[index] = load;
            stored.push((register.q, value));
        }
        stored
    }

    /// Returns whether anything is written.
    fn write(&mut self, fired: &FxHashMap<Edge, Lit>) -> Lit {
        let mut is_any_written = Lit::FALSE;
        for (index, memory) in self.schematic.memories.iter().enumerate() {
            for (port, &happens) in memory.writes.iter().filter_map(|port| Some((port, fired.get(&port.edge)?))) {
                let [address, data, enables] = [&port.address, &port.data, &port.enables].map(|nets| self.word(nets));
                let aig = &mut self.system.aig;
                let is_there = self.system.memories[index].has_word(aig, &address);
                let happens = aig.and(happens, is_there);
                let enables: Vec<Lit> = enables.into_iter().map(|enable| aig.and(happens, enable)).collect();
                let is_written = aig.any(&enables);
                let address = address.into_iter().map(|lit| aig.and(is_written, lit)).collect();
                let data = data.into_iter().zip(&enables).map(|(lit, &enable)| aig.and(enable, lit)).collect();
                is_any_written = aig.or(is_any_written, is_written);
                self.system.memories[index].writes.push(Write { address, data, enables });
            }
        }
        is_any_written
    }

    fn finish(mut self) -> System {
        for (bit, register) in self.system.bits.iter_mut().zip(&self.schematic.registers) {
            bit.next = self.nets[register.q.index()];
        }
        // Without a clock input of its own, a bit is only as good as all that it depends on.
        self.system
            .bits
            .iter_mut()
            .filter(|bit| bit.sampled.is_empty())
            .for_each(|bit| bit.asynchronous = vec![bit.next]);
        self.system.trimmed()
    }
}
