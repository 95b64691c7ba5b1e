//! Brings a design into the form that the rest of the code counts on, without changing what it does.

use rustc_hash::FxHashMap;

use super::{Bit, Clock, Dataflow, Gate, Node, Operator, Write};

impl Dataflow {
    /// Afterwards no pin reads a [`Node::Same`], no clock is an inverter, and every address is as wide as its memory
    /// needs. What a front end built several times, such as the tests of a `case`, stands once.
    pub fn tidy(&mut self) {
        self.skip_names();
        while self.share() {
            self.skip_names();
        }
        for bit in self.bits() {
            self.drop_unselected_arms(bit);
        }
        self.skip_names();
        let flops = self.flops.iter_mut().filter_map(|flop| flop.clocked.as_mut()).map(|(clock, _)| clock);
        let writes = self.memories.iter_mut().flat_map(|memory| &mut memory.writes).map(|port| &mut port.clock);
        for clock in flops.chain(writes) {
            while let Node::Gate(Gate::Not, pins, _) = &self.nodes[clock.bit.index()] {
                *clock = Clock { bit: pins[0], rising: !clock.rising };
            }
        }
        (0..self.memories.len()).for_each(|memory| self.tidy_ports(memory));
    }

    /// Makes every pin read the bit behind its name.
    pub fn skip_names(&mut self) {
        let plain: Vec<Bit> = self.bits().map(|bit| self.plain(bit)).collect();
        let skip = |bit: &mut Bit| *bit = plain[bit.index()];
        for node in &mut self.nodes {
            match node {
                Node::Same(bit) | Node::Voted(bit, _) => skip(bit),
                Node::Gate(_, pins, _) => pins.iter_mut().for_each(skip),
                _ => {}
            }
        }
        self.operations.iter_mut().flat_map(|operation| &mut operation.operands).flatten().for_each(skip);
        for flop in &mut self.flops {
            flop.clocked.iter_mut().flat_map(|(clock, d)| [&mut clock.bit, d]).for_each(skip);
            flop.load.iter_mut().flatten().for_each(skip);
        }
        for port in self.memories.iter_mut().flat_map(|memory| &mut memory.writes) {
            skip(&mut port.clock.bit);
            port.data_pins_mut().for_each(skip);
        }
        let pins = self.black_boxes.iter_mut().flat_map(|black_box| &mut black_box.pins);
        for port in self.ports.iter_mut().chain(pins) {
            port.driven.iter_mut().chain(&mut port.enables).for_each(skip);
        }
        self.signals.iter_mut().flat_map(|(_, bits)| bits).for_each(skip);
    }

    /// Single bits and whole operations are shared: to share one bit of a word would tear the word apart.
    fn share(&mut self) -> bool {
        let mut sizes = vec![0; self.owners.len()];
        for node in &self.nodes {
            if let Node::Gate(_, _, owner) = node {
                sizes[*owner] += 1;
            }
        }
        let (mut gates, mut operations, mut twins) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        let mut firsts = Vec::new();
        for (index, operation) in self.operations.iter().enumerate() {
            let is_result = |bit: &Option<Bit>| bit.is_some_and(|bit| matches!(self.node(bit), Node::Result(..)));
            let places: Vec<bool> = operation.results.iter().map(is_result).collect();
            // Reads of one word stay apart, since each may have a register of its own in a block RAM.
            let apart = matches!(operation.operator, Operator::Read(_)).then_some(index);
            let key = (operation.operator, &operation.operands, places, apart, &self.owners[operation.owner].instance);
            firsts.push(*operations.entry(key).or_insert(index));
        }
        for bit in self.bits() {
            let first = match self.node(bit) {
                Node::Gate(gate, pins, owner) if sizes[*owner] == 1 => {
                    *gates.entry((gate, pins, self.instance_of(bit))).or_insert(bit)
                }
                &Node::Result(operation, place) => self.operations[firsts[operation]].results[place].unwrap_or(bit),
                _ => bit,
            };
            twins.extend((first != bit).then_some((bit, first)));
        }
        twins.iter().for_each(|&(bit, first)| self.replace(bit, Node::Same(first)));
        !twins.is_empty()
    }

    fn drop_unselected_arms(&mut self, bit: Bit) {
        let Node::Gate(gate @ Gate::OneOf, pins, _) = &mut self.nodes[bit.index()] else { return };
        let (selects, values) = pins.split_at(pins.len() / 2);
        let arms = selects.iter().zip(values).filter(|(select, _)| **select != Bit::ZERO);
        let (selects, arms): (Vec<Bit>, Vec<Bit>) = arms.unzip();
        if selects.is_empty() {
            let default = values[values.len() - 1];
            return self.replace(bit, Node::Same(default));
        }
        if selects.len() == 1 {
            *gate = Gate::Mux;
        }
        *pins = [&selects, &arms, &values[values.len() - 1..]].concat();
    }

    /// A read past the last word is masked by logic behind it, so its high address bits can go.
    fn tidy_ports(&mut self, memory: usize) {
        let (width, owner) = (self.memories[memory].address_width(), self.owner_for(self.memories[memory].variable));
        for read in self.operations.iter_mut().filter(|operation| operation.operator == Operator::Read(memory)) {
            read.operands[0].resize(width, Bit::ZERO);
        }
        let (mut ports, mut last_address): (Vec<Write>, _) = (Vec::new(), Vec::new());
        for mut port in std::mem::take(&mut self.memories[memory].writes) {
            let address = port.address.clone();
            let is_outside = self.any(address.get(width..).unwrap_or_default(), owner);
            port.enables = self.choose(is_outside, &vec![Bit::ZERO; port.data.len()], &port.enables, owner);
            port.address.resize(width, Bit::ZERO);
            // A front end makes a port for each byte that has an enable.
            match ports.last_mut().filter(|last| last.clock == port.clock && last_address == address) {
                Some(last) => self.join_ports(last, &port, owner),
                None => ports.push(port),
            }
            last_address = address;
        }
        self.memories[memory].writes = ports;
    }

    fn join_ports(&mut self, earlier: &mut Write, later: &Write, owner: usize) {
        for (place, (&enable, &data)) in later.enables.iter().zip(&later.data).enumerate() {
            let otherwise = if earlier.enables[place] == Bit::ZERO { data } else { earlier.data[place] };
            earlier.data[place] = self.gate(Gate::Mux, &[enable, data, otherwise], owner);
            earlier.enables[place] = self.gate(Gate::Or, &[earlier.enables[place], enable], owner);
        }
    }
}
