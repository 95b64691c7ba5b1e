//! Proofs for all time, by induction.
//!
//! First find the latches that are always equal. Then show that the claims hold some cycles after
//! any state with those equalities, and in the cycles before that from the start.
//! Nothing is taken from the generator: no name, order or hint.

use fastrand::Rng;

use super::classes::Classes;
use super::correspondence::{Guess, Prover, Step, weaken};
use super::engine::{Answer, Engine, Evidence};
use super::machine::{Machine, Pair, Witness};
use crate::gates::{Aig, Lit};
use crate::sim::lanes;

/// How far the search for a fault goes when induction has failed.
const DEEPEST_SEARCH: usize = 256;
const MOST_UNROLLED_NODES: usize = 4_000_000;

pub enum Outcome {
    Refuted(Witness),
    /// For each pair of each claim, why it holds, or None if that is open.
    Settled(Vec<Option<Evidence>>),
}

/// Some cycles of a machine, end to end.
struct Unrolling<'a> {
    machine: &'a Machine,
    aig: Aig,
    start: Vec<Lit>,
    state: Vec<Lit>,
    inputs: Vec<Vec<Lit>>,
}

impl<'a> Unrolling<'a> {
    fn new(machine: &'a Machine, start: impl FnOnce(&mut Aig) -> Vec<Lit>) -> Self {
        let mut aig = Aig::default();
        let start = start(&mut aig);
        Self { machine, aig, state: start.clone(), start, inputs: Vec::new() }
    }

    /// Adds a cycle, and returns its copy of `pairs`.
    fn step(&mut self, pairs: &[Pair]) -> Vec<Pair> {
        let inputs = self.aig.input_word(self.machine.inputs.len());
        let moved = self.machine.frame(&mut self.aig, &inputs, &self.state);
        self.inputs.push(inputs);
        self.state = self.machine.latches.iter().map(|latch| latch.next.lookup(&moved)).collect();
        pairs.iter().map(|pair| pair.map(|lit| lit.lookup(&moved))).collect()
    }

    fn witness(&self, assignment: &[bool]) -> Witness {
        let values = self.aig.simulate(&assignment.iter().map(|&bit| lanes(bit)).collect::<Vec<u64>>());
        let read = |lits: &Vec<Lit>| lits.iter().map(|lit| lit.lanes(&values) != 0).collect();
        Witness { start: read(&self.start), cycles: self.inputs.iter().map(read).collect() }
    }
}

/// A claim may need up to `depth` cycles of history.
pub fn for_all_time(machine: &Machine, classes: &mut Classes, depth: usize, engine: &Engine) -> Outcome {
    let pairs: Vec<Pair> = machine.pairs().collect();
    if machine.latches.is_empty() {
        return match engine.compare(&machine.aig, &pairs) {
            Answer::Differ(inputs) => Outcome::Refuted(Witness { start: Vec::new(), cycles: vec![inputs] }),
            Answer::Equal(evidence) => Outcome::Settled(evidence),
        };
    }
    let mut evidence = vec![None; pairs.len()];
    let mut history = 0;
    let mut is_inductive = false;
    if weaken(&mut EqualLatches { machine, classes, rng: Rng::with_seed(1) }, Prover::Chosen(engine)).is_some() {
        let mut unrolling = Unrolling::new(machine, |aig| classes.any_state(aig));
        for cycle in 0..=depth {
            let copies = unrolling.step(&pairs);
            if let Answer::Equal(found) = engine.compare(&unrolling.aig, &copies) {
                (evidence, history, is_inductive) = (found, cycle, true);
                break;
            }
            // Shards see different counterexamples, and must all prove the same thing.
            if engine.is_sharded() {
                break;
            }
        }
    }
    let mut unrolling = Unrolling::new(machine, |aig| {
        machine.latches.iter().map(|latch| latch.initial.map_or_else(|| aig.input(), Lit::constant)).collect()
    });
    for _ in 0..if is_inductive { history } else { DEEPEST_SEARCH } {
        let copies = unrolling.step(&pairs);
        match engine.compare(&unrolling.aig, &copies) {
            Answer::Differ(assignment) => return Outcome::Refuted(unrolling.witness(&assignment)),
            Answer::Equal(found) => evidence.iter_mut().zip(found).for_each(|(step, base)| *step = base.and(*step)),
        }
        if !is_inductive && (engine.is_out_of_time() || unrolling.aig.nodes().len() > MOST_UNROLLED_NODES) {
            break;
        }
    }
    Outcome::Settled(evidence)
}

struct EqualLatches<'a> {
    machine: &'a Machine,
    classes: &'a mut Classes,
    rng: Rng,
}

impl Guess for EqualLatches<'_> {
    fn step(&mut self) -> Step {
        let mut unrolling = Unrolling::new(self.machine, |aig| self.classes.any_state(aig));
        unrolling.step(&[]);
        let Unrolling { aig, start, state, inputs, .. } = unrolling;
        Step { aig, signals: [start, inputs.concat()].concat(), claims: self.classes.claims(&state) }
    }

    /// Whatever follows a state with the equalities also has those that are true, so the run goes on
    /// for a few cycles and splits many classes for the price of one.
    fn split(&mut self, step: &Step, values: &[u64]) {
        let Self { machine, classes, rng } = self;
        let mut state: Vec<u64> = step.signals.iter().map(|lit| lit.lanes(values)).collect();
        let inputs = state.split_off(machine.latches.len());
        for cycle in 0..8 {
            let nearby = |bits: &u64| {
                bits ^ (0..4).fold(!1, |rare, _| rare & rng.u64(..)) ^ (u64::from(cycle > 0) & rng.u64(..))
            };
            state = machine.next_state(&machine.simulate(&inputs.iter().map(nearby).collect::<Vec<u64>>(), &state));
            classes.refine(&state);
        }
    }

    fn give_up(&mut self, latch: usize) {
        self.classes.set_apart(latch);
    }
}
