//! What holds of the fault-free circuit in every cycle from reset, while certain channels are wrong.
//!
//! A run suggests which flip-flops are constant or equal, and the guess is weakened until a clock
//! edge keeps it. Nets that are then always equal are made one, which leaves little of a voter.

use std::time::Instant;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::condition::Channels;
use super::runs::Run;
use crate::gates::Logic;
use crate::gates::{Aig, Kind, Lit};
use crate::prove::{Classes, Guess, Oracle, Prover, Step, weaken};
use crate::sim::lanes;

/// One cycle from any state with those equalities, for any inputs.
pub struct Invariant {
    pub aig: Aig,
    pub nets: Vec<Lit>,
    /// A free bit for each flip-flop.
    pub noise: Vec<Lit>,
}

impl Invariant {
    pub fn find(bench: &Bench, channels: &Channels, wrong: &[bool], run: &Run, deadline: Instant) -> Self {
        let initial: Vec<Option<bool>> = bench.netlist.flops.iter().map(|flop| flop.initial).collect();
        let mut classes = Classes::starting_at(&initial);
        let alike = wrong.iter().zip(&run.wrong).fold(!0, |alike, (&is_wrong, runs)| alike & (runs ^ lanes(!is_wrong)));
        for nets in &run.cycles {
            let state = bench.next_state(nets).into_iter().zip(&initial);
            classes.refine(
                &state
                    .map(|(value, &first)| (alike & value) | (!alike & lanes(first == Some(true))))
                    .collect::<Vec<u64>>(),
            );
        }
        let wrong = wrong.iter().map(|&is_wrong| Lit::constant(is_wrong)).collect();
        let mut guess = EqualFlops { bench, channels, wrong, classes, deadline };
        let Step { aig, signals: mut nets, .. } =
            weaken(&mut guess, Prover::SolverFirst(deadline)).unwrap_or_else(|| {
                guess.classes = Classes::starting_at(&vec![None; initial.len()]);
                guess.step()
            });
        Self { aig, noise: nets.split_off(bench.netlist.net_count()), nets }
    }
}

struct EqualFlops<'a> {
    bench: &'a Bench,
    channels: &'a Channels,
    wrong: Vec<Lit>,
    classes: Classes,
    deadline: Instant,
}

impl Guess for EqualFlops<'_> {
    /// Its signals are the nets, and then the noise.
    fn step(&mut self) -> Step {
        let mut aig = Aig::default();
        let (inputs, state) = (self.channels.any_inputs(&mut aig, &self.wrong), self.classes.any_state(&mut aig));
        let noise = aig.input_word(state.len());
        let mut merger = Merger::new(&aig, self.deadline);
        let nets = self.bench.settled(&mut merger, &inputs, &state);
        let claims = self.classes.claims(&self.bench.next_state(&nets));
        Step { aig: merger.oracle.aig, signals: [nets, noise].concat(), claims }
    }

    fn split(&mut self, step: &Step, values: &[u64]) {
        let next: Vec<u64> = self.bench.next_state(&step.signals).iter().map(|lit| lit.lanes(values)).collect();
        self.classes.refine(&next);
    }

    fn give_up(&mut self, flop: usize) {
        self.classes.set_apart(flop);
    }
}

/// Makes a gate only if no earlier signal is proved equal to it.
struct Merger {
    oracle: Oracle,
    inputs: Vec<u64>,
    values: Vec<u64>,
    /// The first signal with these values under the inputs, inverted so that its first value is 0.
    known: FxHashMap<u64, Lit>,
}

impl Merger {
    fn new(aig: &Aig, deadline: Instant) -> Self {
        let mut rng = Rng::with_seed(2);
        let inputs: Vec<u64> = aig.inputs().iter().map(|_| rng.u64(..)).collect();
        let mut merger =
            Self { oracle: Oracle::new(aig, deadline), inputs, values: Vec::new(), known: FxHashMap::default() };
        [Lit::FALSE].iter().chain(aig.inputs()).for_each(|&lit| _ = merger.twin(lit));
        merger.oracle.patience = u32::MAX;
        merger
    }

    fn twin(&mut self, lit: Lit) -> Lit {
        self.oracle.aig.simulate_further(&self.inputs, &mut self.values);
        let is_inverted = lit.lanes(&self.values) & 1 == 1;
        *self.known.entry((lit ^ is_inverted).lanes(&self.values)).or_insert(lit ^ is_inverted) ^ is_inverted
    }
}

impl Logic for Merger {
    type Bit = Lit;

    fn constant(value: bool) -> Lit {
        Lit::constant(value)
    }

    fn gate(&mut self, kind: Kind, pins: &[Lit]) -> Lit {
        let made = self.oracle.gate(kind, pins);
        let twin = self.twin(made);
        if self.oracle.is_same(made, twin) { twin } else { made }
    }
}
