//! A graph of two-input AND and XOR nodes with free inversion. Equal nodes are made once.

use std::ops::{BitXor, Not};

use rustc_hash::FxHashMap;

/// A node, possibly inverted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    False,
    /// Numbered in order of creation.
    Input(u32),
    And(Lit, Lit),
    Xor(Lit, Lit),
}

/// What a prover is told about a literal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hint {
    /// The other side of a proof may have this signal too.
    Waypoint,
    /// It is true for all inputs. This is the only hint that is taken on trust.
    Fact,
    /// It may be always true, and worth proving first.
    Step,
    /// A bit of a sum. Any facts about it say all that matters.
    Opaque,
}

/// A node only reads earlier nodes, so index order is evaluation order.
#[derive(Debug, Clone)]
pub struct Aig {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Lit>,
    inputs: Vec<Lit>,
    hints: Vec<(Hint, Lit)>,
}

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn of_node(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.node() == 0).then_some(self.is_inverted())
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// This literal's entry in a table that is indexed by node.
    pub fn lookup(self, by_node: &[Lit]) -> Lit {
        by_node[self.node()] ^ self.is_inverted()
    }

    pub fn all_moved(lits: &[Lit], by_node: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|lit| lit.lookup(by_node)).collect()
    }

    /// This literal's 64 values, from [`Aig::simulate`].
    pub fn lanes(self, by_node: &[u64]) -> u64 {
        by_node[self.node()] ^ u64::from(self.is_inverted()).wrapping_neg()
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl BitXor<bool> for Lit {
    type Output = Self;

    fn bitxor(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

impl Node {
    pub fn operands(self) -> Option<[Lit; 2]> {
        if let Self::And(a, b) | Self::Xor(a, b) = self { Some([a, b]) } else { None }
    }
}

impl Default for Aig {
    fn default() -> Self {
        Self { nodes: vec![Node::False], known: FxHashMap::default(), inputs: Vec::new(), hints: Vec::new() }
    }
}

impl Aig {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn inputs(&self) -> &[Lit] {
        &self.inputs
    }

    pub fn hints(&self) -> &[(Hint, Lit)] {
        &self.hints
    }

    pub fn hinted(&self, wanted: Hint) -> impl Iterator<Item = Lit> {
        self.hints.iter().filter(move |hint| hint.0 == wanted).map(|hint| hint.1)
    }

    /// Only a gate takes a hint.
    pub fn hint(&mut self, hint: Hint, lit: Lit) {
        self.hints.extend(self.nodes[lit.node()].operands().and(Some((hint, lit))));
    }

    pub fn input(&mut self) -> Lit {
        let input = Lit::of_node(self.nodes.len());
        self.nodes.push(Node::Input(self.inputs.len() as u32));
        self.inputs.push(input);
        input
    }

    pub fn input_word(&mut self, width: usize) -> Vec<Lit> {
        (0..width).map(|_| self.input()).collect()
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        // Absorption, which turns the majority of two equal bits and a third into that bit.
        if let Node::And(p, q) = self.nodes[b.node()] {
            match (b.is_inverted(), p == a || q == a, p == !a || q == !a) {
                (false, true, _) => return b,
                (false, _, true) => return Lit::FALSE,
                (true, _, true) => return a,
                _ => {}
            }
        }
        // An XOR spelled in three ANDs is recognised, so that it meets its other spelling.
        if let (true, true, Node::And(p, q), Node::And(r, s)) =
            (a.is_inverted(), b.is_inverted(), self.nodes[a.node()], self.nodes[b.node()])
            && (p, q) == (!r, !s)
        {
            return self.xor(p, q);
        }
        self.shared(Node::And(a, b))
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let invert = a.is_inverted() != b.is_inverted();
        let (a, b) = (Lit::of_node(a.node().min(b.node())), Lit::of_node(a.node().max(b.node())));
        let plain = match a {
            _ if a == b => Lit::FALSE,
            Lit::FALSE => b,
            _ => self.shared(Node::Xor(a, b)),
        };
        plain ^ invert
    }

    pub fn mux(&mut self, select: Lit, one: Lit, zero: Lit) -> Lit {
        match (one, zero) {
            _ if one == zero => one,
            (Lit::TRUE, _) => self.or(select, zero),
            (_, Lit::TRUE) => self.or(!select, one),
            _ => {
                let (when_one, when_zero) = (self.and(select, one), self.and(!select, zero));
                self.or(when_one, when_zero)
            }
        }
    }

    pub fn choose(&mut self, select: Lit, one: &[Lit], zero: &[Lit]) -> Vec<Lit> {
        one.iter().zip(zero).map(|(&one, &zero)| self.mux(select, one, zero)).collect()
    }

    /// Of two unsigned words, which may differ in width.
    pub fn are_equal(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let bit = |word: &[Lit], place: usize| word.get(place).copied().unwrap_or(Lit::FALSE);
        let same: Vec<Lit> = (0..a.len().max(b.len())).map(|place| !self.xor(bit(a, place), bit(b, place))).collect();
        self.all(&same)
    }

    pub fn all(&mut self, lits: &[Lit]) -> Lit {
        self.tree(lits, Lit::TRUE, Self::and)
    }

    pub fn any(&mut self, lits: &[Lit]) -> Lit {
        self.tree(lits, Lit::FALSE, Self::or)
    }

    pub fn parity(&mut self, lits: &[Lit]) -> Lit {
        self.tree(lits, Lit::FALSE, Self::xor)
    }

    fn tree(&mut self, lits: &[Lit], empty: Lit, join: fn(&mut Self, Lit, Lit) -> Lit) -> Lit {
        match lits {
            [] => empty,
            [only] => *only,
            _ => {
                let (low, high) = lits.split_at(lits.len() / 2);
                let (low, high) = (self.tree(low, empty, join), self.tree(high, empty, join));
                join(self, low, high)
            }
        }
    }

    fn shared(&mut self, node: Node) -> Lit {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Lit::of_node(self.nodes.len() - 1)
        })
    }

    /// Nodes made from now on are not shared with earlier ones.
    pub fn stop_sharing(&mut self) {
        self.known.clear();
    }

    /// Makes an AND or XOR node of another graph here; `moved` holds its operands' places here.
    pub fn copy_gate(&mut self, node: Node, moved: &[Lit]) -> Lit {
        match node {
            Node::And(a, b) => self.and(a.lookup(moved), b.lookup(moved)),
            Node::Xor(a, b) => self.xor(a.lookup(moved), b.lookup(moved)),
            Node::False | Node::Input(_) => Lit::FALSE,
        }
    }

    /// Copies all of `other` with its inputs replaced, and returns where each of its nodes went.
    pub fn embed(&mut self, other: &Aig, inputs: &[Lit]) -> Vec<Lit> {
        let mut moved = Vec::with_capacity(other.nodes.len());
        for &node in &other.nodes {
            moved.push(if let Node::Input(input) = node {
                inputs[input as usize]
            } else {
                self.copy_gate(node, &moved)
            });
        }
        other.hints.iter().for_each(|&(hint, lit)| self.hint(hint, lit.lookup(&moved)));
        moved
    }

    /// The value of every node in 64 cases at once.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.nodes.len());
        self.simulate_further(inputs, &mut values);
        values
    }

    /// Adds the values of the nodes that `values` lacks.
    pub fn simulate_further(&self, inputs: &[u64], values: &mut Vec<u64>) {
        for node in &self.nodes[values.len()..] {
            values.push(match *node {
                Node::False => 0,
                Node::Input(input) => inputs[input as usize],
                Node::And(a, b) => a.lanes(values) & b.lanes(values),
                Node::Xor(a, b) => a.lanes(values) ^ b.lanes(values),
            });
        }
    }

    /// The inputs that `roots` depend on, in the order in which a depth-first walk meets them, or
    /// None as soon as there are more than `most`.
    pub fn support(&self, roots: &[Lit], most: usize) -> Option<Vec<usize>> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut inputs = Vec::new();
        let mut pending: Vec<Lit> = roots.iter().rev().copied().collect();
        while let Some(lit) = pending.pop() {
            match self.nodes[lit.node()] {
                _ if !seen.insert(lit.node()) => {}
                Node::Input(_) if inputs.len() == most => return None,
                Node::Input(input) => inputs.push(input as usize),
                node => pending.extend(node.operands().into_iter().flatten().rev()),
            }
        }
        Some(inputs)
    }

    /// Copies what `roots` depend on in `other`, with `leaf` giving the literal for each input
    /// there. Returns the roots' places here.
    pub fn embed_cone(&mut self, other: &Aig, roots: &[Lit], mut leaf: impl FnMut(usize) -> Lit) -> Vec<Lit> {
        let mut moved: FxHashMap<usize, Lit> = FxHashMap::default();
        let place = |moved: &FxHashMap<usize, Lit>, lit: Lit| moved[&lit.node()] ^ lit.is_inverted();
        for node in other.cone(roots, |_| false) {
            let copy = match other.nodes[node] {
                Node::False => Lit::FALSE,
                Node::Input(input) => leaf(input as usize),
                Node::And(a, b) => self.and(place(&moved, a), place(&moved, b)),
                Node::Xor(a, b) => self.xor(place(&moved, a), place(&moved, b)),
            };
            moved.insert(node, copy);
        }
        roots.iter().map(|&root| place(&moved, root)).collect()
    }

    /// For each node, whether `roots` depend on it.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| reached[root.node()] = true);
        for node in (0..reached.len()).rev() {
            if let Some(operands) = self.nodes[node].operands().filter(|_| reached[node]) {
                operands.iter().for_each(|operand| reached[operand.node()] = true);
            }
        }
        reached
    }

    /// The nodes that `roots` depend on, depth first, each after its operands. The walk includes
    /// but does not pass a node for which `stop` holds.
    pub fn cone(&self, roots: &[Lit], mut stop: impl FnMut(usize) -> bool) -> Vec<usize> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut order = Vec::new();
        let mut pending: Vec<(usize, bool)> = roots.iter().rev().map(|root| (root.node(), false)).collect();
        while let Some((node, operands_done)) = pending.pop() {
            if operands_done {
                order.push(node);
            } else if seen.insert(node) {
                pending.push((node, true));
                if let Some([a, b]) = self.nodes[node].operands().filter(|_| !stop(node)) {
                    pending.extend([(b.node(), false), (a.node(), false)]);
                }
            }
        }
        order
    }
}
