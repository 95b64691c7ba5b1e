//! Adds logic to a design. Constants are folded, and equal gates of one instance are shared.

use super::{Bit, Clock, Dataflow, Flop, Gate, Node, Operation, Operator, Owner, Variable};

impl Dataflow {
    pub fn add(&mut self, node: Node) -> Bit {
        self.nodes.push(node);
        Bit::at(self.nodes.len() - 1)
    }

    /// For new logic that serves a variable.
    pub fn owner_for(&mut self, variable: usize) -> usize {
        let Variable { instance, source, .. } = self.variables[variable].clone();
        self.owners.push(Owner { instance, source });
        self.owners.len() - 1
    }

    /// A word that is named after a variable.
    pub fn variable_beside(&mut self, variable: usize, ending: &str, width: usize) -> usize {
        let Variable { instance, name, source, .. } = self.variables[variable].clone();
        self.variables.push(Variable { instance, name: name + ending, source, width, ..Variable::default() });
        self.variables.len() - 1
    }

    /// Returns its index. It holds its value until it is given something to store.
    pub fn add_flop(&mut self, clock: Clock, variable: usize, place: usize) -> usize {
        let q = self.add(Node::Stored(self.flops.len()));
        self.flops.push(Flop { q, clocked: Some((clock, q)), load: None, initial: None, variable, place });
        self.flops.len() - 1
    }

    pub fn store(&mut self, flop: usize, value: Bit) {
        self.flops[flop].clocked.iter_mut().for_each(|(_, d)| *d = value);
    }

    pub fn gate(&mut self, gate: Gate, pins: &[Bit], owner: usize) -> Bit {
        match (gate, pins) {
            (Gate::Not, &[only]) if only <= Bit::ONE => Bit::constant(only == Bit::ZERO),
            (Gate::And, &[Bit::ZERO, _] | &[_, Bit::ZERO]) => Bit::ZERO,
            (Gate::Or, &[Bit::ONE, _] | &[_, Bit::ONE]) => Bit::ONE,
            (Gate::And, &[Bit::ONE, kept] | &[kept, Bit::ONE])
            | (Gate::Or, &[Bit::ZERO, kept] | &[kept, Bit::ZERO])
            | (Gate::Mux, &[Bit::ONE, kept, _] | &[Bit::ZERO, _, kept] | &[kept, Bit::ONE, Bit::ZERO]) => kept,
            (Gate::Mux | Gate::OneOf, [.., last]) if pins[pins.len() / 2..].iter().all(|pin| pin == last) => *last,
            _ => {
                let key = (gate, pins.to_vec(), self.owners[owner].instance.clone());
                let bit = *self.shared_gates.entry(key).or_insert(Bit::at(self.nodes.len()));
                if bit.index() == self.nodes.len() { self.add(Node::Gate(gate, pins.to_vec(), owner)) } else { bit }
            }
        }
    }

    pub fn choose(&mut self, select: Bit, one: &[Bit], zero: &[Bit], owner: usize) -> Vec<Bit> {
        one.iter().zip(zero).map(|(&one, &zero)| self.gate(Gate::Mux, &[select, one, zero], owner)).collect()
    }

    pub fn operate(&mut self, operator: Operator, operands: &[&[Bit]], width: usize, owner: usize) -> Vec<Bit> {
        let results: Vec<Bit> = (0..width).map(|place| self.add(Node::Result(self.operations.len(), place))).collect();
        let operands = operands.iter().map(|word| word.to_vec()).collect();
        self.operations.push(Operation {
            operator,
            operands,
            results: results.iter().copied().map(Some).collect(),
            owner,
        });
        results
    }

    pub fn any(&mut self, bits: &[Bit], owner: usize) -> Bit {
        let mut open: Vec<Bit> = bits.iter().copied().filter(|&bit| bit != Bit::ZERO).collect();
        open.sort();
        open.dedup();
        match *open {
            [] => Bit::ZERO,
            [only] | [only @ Bit::ONE, ..] => only,
            _ => self.operate(Operator::Any, &[&open], 1, owner)[0],
        }
    }

    pub fn equals(&mut self, word: &[Bit], number: u64, owner: usize) -> Bit {
        self.operate(Operator::Equal, &[word, &Bit::word(number, word.len())], 1, owner)[0]
    }

    /// Whether an address, of the memory's own width, names one of its words.
    pub fn is_word(&mut self, memory: usize, address: &[Bit], owner: usize) -> Bit {
        let (first, last) = (self.memories[memory].first, self.memories[memory].last());
        let [lowest, highest] = [first, last].map(|number| Bit::word(number, address.len()));
        let mut is_less = |a: &[Bit], b: &[Bit], is_possible: bool| match is_possible {
            true => self.operate(Operator::Less { signed: false }, &[a, b], 1, owner)[0],
            false => Bit::ZERO,
        };
        let outside = [is_less(address, &lowest, first > 0), is_less(&highest, address, highest.contains(&Bit::ZERO))];
        let is_outside = self.gate(Gate::Or, &outside, owner);
        self.gate(Gate::Not, &[is_outside], owner)
    }

    /// It gives 0 at an address that holds no word, where Verilog would give `x`.
    pub fn read(&mut self, memory: usize, address: &[Bit], owner: usize) -> Vec<Bit> {
        let width = self.variables[self.memories[memory].variable].width;
        let word = self.operate(Operator::Read(memory), &[address], width, owner);
        let is_word = self.is_word(memory, address, owner);
        self.choose(is_word, &word, &vec![Bit::ZERO; width], owner)
    }

    /// A copy of the multiplexers before `root` in which each value that they choose from is put through `leaf`.
    /// A multiplexer is a value itself if `leaf` takes it.
    pub fn with_leaves(&mut self, root: Bit, leaf: &impl Fn(Bit, bool) -> Option<Bit>) -> Bit {
        self.with_leaves_once(root, leaf, &mut Default::default())
    }

    fn with_leaves_once(
        &mut self,
        root: Bit,
        leaf: &impl Fn(Bit, bool) -> Option<Bit>,
        done: &mut rustc_hash::FxHashMap<Bit, Bit>,
    ) -> Bit {
        let is_choice = matches!(self.node(root), Node::Gate(Gate::Mux | Gate::OneOf, ..));
        if let Some(new) = leaf(root, is_choice).or_else(|| done.get(&root).copied()) {
            return new;
        }
        let (true, Node::Gate(gate, old, owner)) = (is_choice, self.node(root).clone()) else { return root };
        let mut pins = old.clone();
        for pin in &mut pins[gate.selects(old.len())..] {
            *pin = self.with_leaves_once(*pin, leaf, done);
        }
        let new = if pins == old { root } else { self.gate(gate, &pins, owner) };
        done.insert(root, new);
        new
    }
}

impl Bit {
    pub fn word(number: u64, width: usize) -> Vec<Self> {
        (0..width).map(|place| Self::constant(place < 64 && number >> place & 1 == 1)).collect()
    }
}
