//! What depends on what in a schematic, and copies that keep only a part of it.

use rustc_hash::FxHashMap;

use super::{Cell, Edge, Load, Memory, Net, Netlist, ReadPort, Register, Schematic, WritePort};

impl Register {
    /// Its data and its asynchronous load, but not its clock.
    pub fn data_pins(&self) -> impl Iterator<Item = Net> + use<> {
        let load = self.load.into_iter().flat_map(|load| [load.when, load.value]);
        self.clocked.map(|(_, d)| d).into_iter().chain(load)
    }

    pub fn is_latch(&self) -> bool {
        self.clocked.is_none() && self.load.is_some()
    }
}

impl WritePort {
    /// All but its clock.
    pub fn data_pins(&self) -> impl Iterator<Item = Net> {
        self.address.iter().chain(&self.data).chain(&self.enables).copied()
    }
}

impl Schematic {
    /// For each net, whether one of `roots` depends on it, at once or after any number of clock edges.
    pub fn influences_on(&self, roots: &[Net]) -> Vec<bool> {
        let registers: FxHashMap<Net, &Register> =
            self.registers.iter().map(|register| (register.q, register)).collect();
        let mut reads: FxHashMap<Net, (usize, &ReadPort)> = FxHashMap::default();
        for (index, memory) in self.memories.iter().enumerate() {
            reads.extend(memory.reads.iter().flat_map(|port| port.data.iter().map(move |&net| (net, (index, port)))));
        }
        let (mut live, mut is_read) = (vec![false; self.logic.net_count()], vec![false; self.memories.len()]);
        let mut pending = roots.to_vec();
        while let Some(net) = pending.pop() {
            if std::mem::replace(&mut live[net.index()], true) {
                continue;
            }
            if let Cell::Gate(_, operands) = self.logic.cell(net) {
                pending.extend(operands);
            } else if let Some(register) = registers.get(&net) {
                pending.extend(register.data_pins().chain(register.clocked.map(|(edge, _)| edge.clock)));
            } else if let Some(&(memory, port)) = reads.get(&net) {
                pending.extend(&port.address);
                if !std::mem::replace(&mut is_read[memory], true) {
                    let writes = &self.memories[memory].writes;
                    pending.extend(writes.iter().flat_map(|port| port.data_pins().chain([port.edge.clock])));
                }
            }
        }
        live
    }

    /// For each net, whether its level reaches an output or a stored bit other than through a clock pin.
    pub fn read_as_data(&self) -> Vec<bool> {
        let mut read = vec![false; self.logic.net_count()];
        let outputs = self.logic.outputs.iter().flat_map(|bus| bus.bits.iter().copied());
        outputs.chain(self.registers.iter().flat_map(Register::data_pins)).for_each(|net| read[net.index()] = true);
        for memory in &self.memories {
            let addresses = memory.reads.iter().flat_map(|port| port.address.iter().copied());
            addresses
                .chain(memory.writes.iter().flat_map(WritePort::data_pins))
                .for_each(|net| read[net.index()] = true);
        }
        for (net, _, operands) in self.logic.gates().rev() {
            if read[net.index()] {
                operands.iter().for_each(|operand| read[operand.index()] = true);
            }
        }
        read
    }

    /// Without the gates, registers and memories that [`Schematic::influences_on`] did not mark.
    pub fn only(&self, live: &[bool]) -> Self {
        let mut logic = Netlist::new(&self.logic.name);
        let moved = self.logic.copy_into(
            &mut logic,
            |_| None,
            |copy, net, kind, operands| if live[net.index()] { copy.push(Some(kind), operands) } else { Net::ZERO },
        );
        logic.take_ports(&self.logic, &moved);
        let registers = self.registers.iter().filter(|register| live[register.q.index()]);
        let memory = |memory: &Memory| {
            let mut kept = memory.clone();
            kept.reads.retain(|port| port.data.iter().any(|net| live[net.index()]));
            (!kept.reads.is_empty()).then(|| kept.moved(&moved))
        };
        Self {
            logic,
            registers: registers.map(|register| register.moved(&moved)).collect(),
            memories: self.memories.iter().filter_map(memory).collect(),
        }
    }
}

impl Register {
    /// `moved` says where each net is in another netlist.
    pub fn moved(&self, moved: &[Net]) -> Self {
        let to = |net: Net| moved[net.index()];
        Self {
            q: to(self.q),
            clocked: self.clocked.map(|(edge, d)| (Edge { clock: to(edge.clock), ..edge }, to(d))),
            load: self.load.map(|load| Load { when: to(load.when), value: to(load.value) }),
            ..self.clone()
        }
    }
}

impl Memory {
    pub fn moved(mut self, moved: &[Net]) -> Self {
        let reads = self.reads.iter_mut().flat_map(|port| port.address.iter_mut().chain(&mut port.data));
        let writes = self.writes.iter_mut().flat_map(|port| {
            port.address.iter_mut().chain(&mut port.data).chain(&mut port.enables).chain([&mut port.edge.clock])
        });
        reads.chain(writes).for_each(|net| *net = moved[net.index()]);
        self
    }
}
