//! Tells a register that holds its value past its voter from one in a loop that has no voter.
//!
//! One bit is flipped in random states in which all copies agree. It is held if it comes back
//! unchanged wherever it comes back at all, and is loaded in other states.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::analysis::{Analysis, Subject};
use super::cause::Cause;
use crate::gates::{Kind, Lit, Net, Node};
use crate::prove::lopsided;

const ROUNDS: usize = 8;

/// A value in each of the random states.
type Values = [u64; ROUNDS];

pub struct Holding<'a> {
    subject: &'a Subject,
    /// For each round, the value of every node.
    rounds: Vec<Vec<u64>>,
    /// The plainest name of each node that is a one-bit signal.
    names: FxHashMap<usize, (String, Lit)>,
    /// For each net, the selects of the multiplexers that it is a data input of.
    selects: FxHashMap<Net, Vec<Net>>,
}

impl<'a> Holding<'a> {
    pub fn new(Analysis { subject, copies, .. }: &'a Analysis) -> Self {
        let (system, logic, mut rng) = (&subject.system, &subject.schematic.logic, Rng::with_seed(1));
        let round = |_| {
            let (state, mut values) = (copies.bits.lanes_with(|| lopsided(&mut rng)), Vec::new());
            let mut word = |width: usize| (0..width).map(|_| lopsided(&mut rng)).collect::<Vec<u64>>();
            let inputs = word(system.drives.len());
            let words: Vec<Vec<u64>> = system.memories.iter().map(|memory| word(memory.width)).collect();
            system.simulate(
                (&inputs, &state),
                |memory, _, _| words[copies.memory_leaders[memory]].clone(),
                &mut values,
            );
            values
        };
        let mut signals: Vec<_> = logic.signals.iter().filter(|signal| signal.bus.bits.len() == 1).collect();
        signals.sort_by_key(|signal| signal.instance.len());
        let (mut names, mut selects) = (FxHashMap::default(), FxHashMap::<Net, Vec<Net>>::default());
        for signal in signals {
            let lit = system.nets[signal.bus.bits[0].index()];
            names.entry(lit.node()).or_insert_with(|| (signal.full_name(), lit));
        }
        for (_, _, pins) in logic.gates().filter(|gate| gate.1 == Kind::Mux) {
            pins[1..].iter().for_each(|&data| selects.entry(data).or_default().push(pins[0]));
        }
        Self { subject, rounds: (0..ROUNDS).map(round).collect(), names, selects }
    }

    /// Whether a flipped bit can change its own next value.
    pub fn feeds_itself(&self, bit: usize) -> bool {
        let (register, nets) = (&self.subject.schematic.registers[bit], &self.subject.system.nets);
        register.clocked.is_some_and(|(_, d)| !is_never(self.returning(nets[register.q.index()], nets[d.index()]).1))
    }

    /// The cone of `d`, and the states in which a flip of `q` changes it.
    fn returning(&self, q: Lit, d: Lit) -> (Vec<usize>, Values) {
        let cone = self.subject.system.aig.cone(&[d], |node| node == q.node());
        let changes = both(self.values(d), self.with_flipped(q, d, &cone), |good, bad| good ^ bad);
        (cone, changes)
    }

    /// For a bit whose error stays in its own register.
    pub fn cause(&self, bit: usize) -> Cause {
        let (system, register) = (&self.subject.system, &self.subject.schematic.registers[bit]);
        let lit = |net: Net| system.nets[net.index()];
        let Some((_, d)) = register.clocked else {
            return Cause::Holds(register.load.and_then(|load| self.named(!lit(load.when))));
        };
        let (q, d) = (lit(register.q), lit(d));
        let (cone, comes_back) = self.returning(q, d);
        if is_never(comes_back) || !is_never(and(comes_back, both(self.values(d), self.values(q), |d, q| d ^ q))) {
            return Cause::Loop;
        }
        let condition = |lit: Lit| [lit, !lit].into_iter().find(|&lit| is_never(and(comes_back, self.values(!lit))));
        // A reset ends the error too, but it loads only one value.
        let is_loaded_in = |states: Values| [d, !d].iter().all(|&d| !is_never(and(states, self.values(d))));
        let loads = |holds: &Lit| is_loaded_in(self.values(!*holds));
        let named = cone.iter().filter(|&&node| node != q.node()).filter_map(|node| condition(self.names.get(node)?.1));
        let how_often = |holds: &Lit| self.values(*holds).iter().map(|lanes| lanes.count_ones()).sum::<u32>();
        let selects = self.selects.get(&register.q).into_iter().flatten().map(|&select| lit(select));
        let mut selects = selects.filter(|select| cone.contains(&select.node())).filter_map(condition);
        match named.filter(loads).min_by_key(how_often).or_else(|| selects.next()) {
            Some(holds) => Cause::Holds(self.named(holds)),
            // A `case` may hold in several arms, under no one signal.
            None if is_loaded_in(comes_back.map(|lanes| !lanes)) => Cause::Holds(None),
            None => Cause::Loop,
        }
    }

    /// The signal behind a literal, with the level at which the literal is true.
    fn named(&self, holds: Lit) -> Option<(String, bool)> {
        self.names.get(&holds.node()).map(|(name, lit)| (name.clone(), *lit == holds))
    }

    fn values(&self, lit: Lit) -> Values {
        std::array::from_fn(|round| lit.lanes(&self.rounds[round]))
    }

    fn with_flipped(&self, q: Lit, d: Lit, cone: &[usize]) -> Values {
        let mut changes = FxHashMap::from_iter([(q.node(), [!0; ROUNDS])]);
        let value = |changes: &FxHashMap<usize, Values>, lit: Lit| {
            both(self.values(lit), changes.get(&lit.node()).copied().unwrap_or_default(), |good, change| good ^ change)
        };
        for &node in cone.iter().filter(|&&node| node != q.node()) {
            let new = match self.subject.system.aig.nodes()[node] {
                Node::And(a, b) => and(value(&changes, a), value(&changes, b)),
                Node::Xor(a, b) => both(value(&changes, a), value(&changes, b), |a, b| a ^ b),
                Node::False | Node::Input(_) => continue,
            };
            changes.insert(node, both(new, self.values(Lit::of_node(node)), |new, good| new ^ good));
        }
        value(&changes, d)
    }
}

fn both(a: Values, b: Values, gate: impl Fn(u64, u64) -> u64) -> Values {
    std::array::from_fn(|round| gate(a[round], b[round]))
}

fn and(a: Values, b: Values) -> Values {
    both(a, b, |a, b| a & b)
}

fn is_never(values: Values) -> bool {
    values == [0; ROUNDS]
}
