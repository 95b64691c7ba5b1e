//! An incremental SAT solver over a graph. A node gets its clauses when a question first needs it.

use cadical::{Callbacks, Solver};
use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use crate::gates::{Aig, Lit, Node};
use crate::prove::deadline::Deadline;
use crate::prove::engine::Evidence;
use crate::prove::machine::Pair;

/// Giving the solver so many nodes, or freeing them, takes long enough to matter to a time limit.
const MANY_NODES: usize = 1 << 15;

pub struct Sat {
    solver: Solver<Deadline>,
    variables: FxHashMap<usize, i32>,
    /// Nodes that are taken for inputs. With any, an answer of "possible" means nothing.
    pub(super) cut: FxHashSet<usize>,
}

impl Callbacks for Deadline {
    fn terminate(&mut self) -> bool {
        self.has_passed()
    }
}

impl Drop for Sat {
    fn drop(&mut self) {
        if self.variables.len() > MANY_NODES {
            let large = std::mem::replace(&mut self.solver, Solver::new());
            // If no thread can be had, it is freed here.
            drop(std::thread::Builder::new().spawn(move || drop(large)));
        }
    }
}

impl Sat {
    pub fn new(deadline: Deadline) -> Self {
        let mut sat = Self { solver: Solver::new(), variables: FxHashMap::default(), cut: FxHashSet::default() };
        sat.stop_at(deadline);
        sat
    }

    pub fn stop_at(&mut self, deadline: Deadline) {
        self.solver.set_callbacks(Some(deadline));
    }

    /// Takes a literal to be always true.
    pub(super) fn assert(&mut self, aig: &Aig, lit: Lit) {
        self.unencoded(aig, &[lit]).into_iter().for_each(|node| self.encode(aig, node));
        self.solver.add_clause([self.literal(lit)]);
    }

    /// After an answer of "impossible": whether that rests on this one of the assumed literals.
    pub(super) fn was_needed(&self, assumed: Lit) -> bool {
        self.solver.failed(self.literal(assumed))
    }

    /// The graph may have grown since the last question, but not changed.
    pub(super) fn decide(&mut self, aig: &Aig, [a, b]: Pair, most_conflicts: i32) -> Finding {
        for assumed in [[a, !b], [!a, b]] {
            match self.is_possible(aig, &assumed, most_conflicts) {
                Some(true) => return Finding::Differ(self.assignment(aig)),
                Some(false) => self.solver.add_clause(assumed.map(|lit| -self.literal(lit))),
                None => return Finding::Unknown,
            }
        }
        Finding::Equal(Evidence::Sat)
    }

    /// Whether all of these can be true at once; None if a limit came first.
    pub fn is_possible(&mut self, aig: &Aig, assumed: &[Lit], most_conflicts: i32) -> Option<bool> {
        for some in self.unencoded(aig, assumed).chunks(MANY_NODES) {
            if self.variables.len() > MANY_NODES && self.is_late() {
                return None;
            }
            some.iter().for_each(|&node| self.encode(aig, node));
        }
        self.solver.set_limit("conflicts", most_conflicts).ok()?;
        let literals: Vec<i32> = assumed.iter().map(|&lit| self.literal(lit)).collect();
        self.solver.solve_with(literals)
    }

    /// The inputs, after an answer of "possible".
    pub fn assignment(&self, aig: &Aig) -> Vec<bool> {
        let value = |input: &Lit| self.variables.get(&input.node()).and_then(|&variable| self.solver.value(variable));
        aig.inputs().iter().map(|input| value(input) == Some(true)).collect()
    }

    fn literal(&self, lit: Lit) -> i32 {
        if lit.is_inverted() { -self.variables[&lit.node()] } else { self.variables[&lit.node()] }
    }

    fn is_late(&mut self) -> bool {
        self.solver.get_callbacks().is_some_and(|deadline| deadline.has_passed())
    }

    /// Operands come before the nodes that read them.
    fn unencoded(&self, aig: &Aig, roots: &[Lit]) -> Vec<usize> {
        aig.cone(roots, |node| self.variables.contains_key(&node) || self.cut.contains(&node))
    }

    fn encode(&mut self, aig: &Aig, node: usize) {
        let out = self.variables.len() as i32 + 1;
        if *self.variables.entry(node).or_insert(out) != out || self.cut.contains(&node) {
            return;
        }
        let [a, b] = aig.nodes()[node].operands().map_or([0; 2], |pair| pair.map(|lit| self.literal(lit)));
        let clauses: &[&[i32]] = match aig.nodes()[node] {
            Node::False => &[&[-out]],
            Node::Input(_) => &[],
            Node::And(..) => &[&[-out, a], &[-out, b], &[out, -a, -b]],
            Node::Xor(..) => &[&[-out, a, b], &[-out, -a, -b], &[out, -a, b], &[out, a, -b]],
        };
        clauses.iter().for_each(|clause| self.solver.add_clause(clause.iter().copied()));
    }
}
