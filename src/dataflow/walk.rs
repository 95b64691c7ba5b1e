//! What depends on what.

use super::{Bit, Dataflow, Node, Write};

/// Walks back from bits through the logic before them.
pub struct Cones {
    visits: Vec<u32>,
    walk: u32,
}

impl Dataflow {
    /// Adds the bits that a bit follows at once. A flip-flop has none.
    pub fn push_pins(&self, bit: Bit, pins: &mut Vec<Bit>) {
        match self.node(bit) {
            Node::Constant | Node::Input | Node::Stored(_) => {}
            Node::Same(other) | Node::Voted(other, _) => pins.push(*other),
            Node::Gate(_, operands, _) => pins.extend(operands),
            &Node::Result(operation, place) => {
                let operation = &self.operations[operation];
                let count = if operation.operator.only_carries_up() { place + 1 } else { usize::MAX };
                operation.operands.iter().for_each(|word| pins.extend(word.iter().take(count)));
            }
        }
    }

    /// The same, with the pins of a flip-flop.
    pub fn push_all_pins(&self, bit: Bit, pins: &mut Vec<Bit>) {
        self.push_pins(bit, pins);
        if let Node::Stored(flop) = *self.node(bit) {
            pins.extend(self.flops[flop].data_pins().chain(self.flops[flop].clock().map(|clock| clock.bit)));
        }
    }

    /// What leaves the design: through a port, or into a black box.
    pub fn outgoing(&self) -> impl Iterator<Item = Bit> {
        let pins = self.black_boxes.iter().flat_map(|black_box| &black_box.pins);
        self.ports.iter().chain(pins).flat_map(|port| port.driven.iter().chain(&port.enables)).copied()
    }

    /// For each bit, what reads it, once for each pin: a live bit, or None for a port, a black box or a memory.
    pub fn readers(&self) -> Vec<Vec<Option<Bit>>> {
        let ((live, memories), mut pins) = (self.live(), Vec::new());
        let mut readers = vec![Vec::new(); self.bit_count()];
        for bit in self.bits().filter(|bit| live[bit.index()]) {
            self.push_all_pins(bit, &mut pins);
            pins.drain(..).for_each(|pin| readers[pin.index()].push(Some(bit)));
        }
        let written = self.memories.iter().zip(memories).filter(|(_, is_live)| *is_live);
        let writes = written.flat_map(|(memory, _)| &memory.writes).flat_map(Write::all_pins);
        writes.chain(self.outgoing()).for_each(|pin| readers[pin.index()].push(None));
        readers
    }

    /// For each bit and for each memory, whether anything outside depends on it.
    pub fn live(&self) -> (Vec<bool>, Vec<bool>) {
        let (mut bits, mut memories) = (vec![false; self.bit_count()], vec![false; self.memories.len()]);
        let mut pending: Vec<Bit> = self.outgoing().collect();
        while let Some(bit) = pending.pop() {
            if std::mem::replace(&mut bits[bit.index()], true) {
                continue;
            }
            self.push_all_pins(bit, &mut pending);
            if let Some(memory) = self.memory_behind(bit).filter(|&memory| !memories[memory]) {
                memories[memory] = true;
                pending.extend(self.memories[memory].writes.iter().flat_map(Write::all_pins));
            }
        }
        (bits, memories)
    }
}

impl Write {
    pub fn all_pins(&self) -> impl Iterator<Item = Bit> {
        self.data_pins().chain([self.clock.bit])
    }
}

impl Cones {
    pub fn new(design: &Dataflow) -> Self {
        Self { visits: vec![0; design.bit_count()], walk: 0 }
    }

    /// Shows each bit before `roots` once, and goes on behind those for which `visit` says so.
    pub fn walk(
        &mut self,
        design: &Dataflow,
        roots: impl IntoIterator<Item = Bit>,
        mut visit: impl FnMut(Bit) -> bool,
    ) {
        self.walk += 1;
        let mut pending: Vec<Bit> = roots.into_iter().collect();
        while let Some(bit) = pending.pop() {
            if std::mem::replace(&mut self.visits[bit.index()], self.walk) != self.walk && visit(bit) {
                design.push_pins(bit, &mut pending);
            }
        }
    }
}
