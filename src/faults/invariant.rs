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
use crate::prove::Classes;
use crate::prove::Oracle;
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
        let wrong: Vec<Lit> = wrong.iter().map(|&is_wrong| Lit::constant(is_wrong)).collect();
        loop {
            let mut aig = Aig::default();
            let (inputs, state) = (channels.any_inputs(&mut aig, &wrong), classes.any_state(&mut aig));
            let noise = aig.input_word(state.len());
            let mut merger = Merger::new(&aig, deadline);
            let nets = bench.settled(&mut merger, &inputs, &state);
            let (mut oracle, next) = (merger.oracle, bench.next_state(&nets));
            let breaks: Vec<Lit> =
                (0..next.len()).map(|flop| oracle.aig.xor(next[flop], classes.implied(flop, &next))).collect();
            let broken = oracle.aig.any(&breaks);
            match oracle.is_possible(broken) {
                Some(false) => return Self { aig: oracle.aig, nets, noise },
                Some(true) if Instant::now() < deadline => _ = classes.refine(&oracle.all_lanes(&next)),
                _ => classes = Classes::starting_at(&vec![None; next.len()]),
            }
        }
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
