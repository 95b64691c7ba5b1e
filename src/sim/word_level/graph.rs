//! Operations on single machine words. Equal ones are made once, and constants fold.

use rustc_hash::FxHashMap;

/// The number of an operation, and of the word that holds its result.
pub type Slot = u32;

pub const ZERO: Slot = 0;

/// What becomes of three operands a, b and c. One that is not used is [`ZERO`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// (a & b) | c
    AndOr,
    /// a | b | c
    Or,
    Xor,
    /// b if a is 1, else c.
    Pick,
    /// The same for each bit on its own.
    PickBits,
    /// (a >> b) & c
    Extract,
    /// a | (b << c)
    Insert,
    /// (a + b) & c
    Add,
    /// (a - b) & c
    Subtract,
    Differ,
    Below,
    Parity,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(u64),
    /// An input or a register, with a number that it shares with those that tend to change with it.
    Source(usize),
    Operation(Kind, [Slot; 3]),
}

pub struct Graph {
    pub nodes: Vec<Node>,
    known: FxHashMap<Node, Slot>,
}

impl Kind {
    #[inline(always)]
    pub fn evaluate(self, [a, b, c]: [u64; 3]) -> u64 {
        match self {
            Self::AndOr => a & b | c,
            Self::Or => a | b | c,
            Self::Xor => a ^ b,
            Self::Pick => c ^ ((b ^ c) & a.wrapping_neg()),
            Self::PickBits => c ^ ((b ^ c) & a),
            Self::Extract => a >> (b % 64) & c,
            Self::Insert => a | b << (c % 64),
            Self::Add => a.wrapping_add(b) & c,
            Self::Subtract => a.wrapping_sub(b) & c,
            Self::Differ => u64::from(a != b),
            Self::Below => u64::from(a < b),
            Self::Parity => u64::from(a.count_ones() & 1),
        }
    }
}

impl Default for Graph {
    fn default() -> Self {
        Self { nodes: vec![Node::Constant(0)], known: FxHashMap::from_iter([(Node::Constant(0), ZERO)]) }
    }
}

impl Graph {
    pub fn constant(&mut self, value: u64) -> Slot {
        self.shared(Node::Constant(value))
    }

    /// Always a new one, even if it is like another.
    pub fn unshared(&mut self, node: Node) -> Slot {
        self.nodes.push(node);
        self.nodes.len() as Slot - 1
    }

    pub fn binary(&mut self, kind: Kind, a: Slot, b: Slot) -> Slot {
        self.operation(kind, [a, b, ZERO])
    }

    /// The OR of the terms. One that is a plain AND costs no operation of its own.
    pub fn any(&mut self, terms: &[Slot]) -> Slot {
        let (mut products, mut others) = (Vec::new(), Vec::new());
        for &term in terms {
            match self.nodes[term as usize] {
                Node::Operation(Kind::AndOr, [a, b, ZERO]) => products.push([a, b]),
                _ => others.push(term),
            }
        }
        let first = others.pop().unwrap_or(ZERO);
        let with_two = |any, two: &[Slot]| self.operation(Kind::Or, [any, two[0], two.get(1).copied().unwrap_or(ZERO)]);
        let any = others.chunks(2).fold(first, with_two);
        products.into_iter().fold(any, |any, [a, b]| self.operation(Kind::AndOr, [a, b, any]))
    }

    pub fn operation(&mut self, kind: Kind, operands: [Slot; 3]) -> Slot {
        let [a, b, c] = operands;
        let node = |slot: Slot| self.nodes[slot as usize];
        match (kind, operands.map(node)) {
            (_, [Node::Constant(a), Node::Constant(b), Node::Constant(c)]) => self.constant(kind.evaluate([a, b, c])),
            (Kind::AndOr, _) if a == ZERO || b == ZERO => c,
            (Kind::Or | Kind::Xor, _) if (a, c) == (ZERO, ZERO) => b,
            (Kind::Or | Kind::Xor, _) if (b, c) == (ZERO, ZERO) => a,
            (Kind::Pick, [Node::Constant(select), ..]) => [c, b][select as usize],
            (Kind::Pick | Kind::PickBits, _) if b == c => b,
            (Kind::Insert, _) if b == ZERO => a,
            (Kind::Differ, [Node::Operation(Kind::Xor, [x, y, _]), ..]) if b == ZERO => self.binary(kind, x, y),
            _ => self.shared(Node::Operation(kind, operands)),
        }
    }

    fn shared(&mut self, node: Node) -> Slot {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as Slot - 1
        })
    }
}
