//! Proofs for all time, by induction.
//!
//! First find the latches that are always equal (van Eijk's register correspondence): guess from
//! simulation, and split the guess until one clock edge keeps it. Then show that the claims hold
//! some cycles after any state with those equalities, and in the cycles before that from the start.
//! Nothing is taken from the generator: no name, order or hint.

use fastrand::Rng;

use super::classes::Classes;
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
    if keep_inductive(machine, classes, engine) {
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

/// Splits the classes until a clock edge keeps them. False if that could not be reached.
fn keep_inductive(machine: &Machine, classes: &mut Classes, engine: &Engine) -> bool {
    let mut rng = Rng::with_seed(1);
    while !engine.is_out_of_time() {
        let mut unrolling = Unrolling::new(machine, |aig| classes.any_state(aig));
        unrolling.step(&[]);
        let followers: Vec<usize> = classes.followers().collect();
        let next = &unrolling.state;
        let pairs: Vec<Pair> = followers.iter().map(|&latch| [classes.implied(latch, next), next[latch]]).collect();
        let answer = match engine.sample(&unrolling.aig, &pairs) {
            Some(assignment) => Answer::Differ(assignment),
            None => match engine.compare(&unrolling.aig, &pairs) {
                Answer::Differ(_) if engine.is_sharded() => return false,
                answer => answer,
            },
        };
        match answer {
            Answer::Equal(evidence) if evidence.iter().all(Option::is_some) => return true,
            Answer::Equal(evidence) => {
                let open = followers.iter().zip(evidence).filter(|(_, evidence)| evidence.is_none());
                open.for_each(|(&latch, _)| classes.set_apart(latch));
            }
            // Whatever follows a state with the equalities also has those that are true, so the
            // run goes on for a few cycles and splits many classes for the price of one.
            Answer::Differ(assignment) => {
                let Witness { start, cycles } = unrolling.witness(&assignment);
                let mut state: Vec<u64> = start.into_iter().map(lanes).collect();
                for cycle in 0..8 {
                    let nearby = |&bit: &bool| {
                        lanes(bit)
                            ^ (0..4).fold(!1, |rare, _| rare & rng.u64(..))
                            ^ (u64::from(cycle > 0) & rng.u64(..))
                    };
                    state = machine
                        .next_state(&machine.simulate(&cycles[0].iter().map(nearby).collect::<Vec<u64>>(), &state));
                    classes.refine(&state);
                }
            }
        }
    }
    false
}
