//! Finds the registers and the memories of a design that are always equal, or always opposite.
//!
//! All that start alike are guessed to be one class, and classes are split until a step keeps them.
//! No name is looked at.

use std::time::Instant;

use fastrand::Rng;

use super::classes::Classes;
use super::correspondence::{Guess, Prover, Step, weaken};
use super::machine::Pair;
use super::system::{Contents, Drive, Store, System};
use crate::gates::{Aig, Lit, lanes};

/// Simulation has done its part when this many steps in a row split nothing.
const QUIET_STEPS: usize = 12;

/// Equalities that hold at power-up and after every step.
#[derive(Clone)]
pub struct Copies {
    pub bits: Classes,
    /// For each memory, the first that it equals; it may be itself.
    pub memory_leaders: Vec<usize>,
    /// Memories are compared as if each started with a 0.
    is_inverted: Vec<bool>,
}

/// One step from any state in which the copies are equal, for any inputs.
pub struct Frame {
    /// Its first inputs are those of the system.
    pub aig: Aig,
    pub state: Vec<Lit>,
    /// Where each node of the system is here.
    pub nodes: Vec<Lit>,
}

impl Copies {
    /// When time runs out there are none.
    pub fn find(system: &System, deadline: Instant) -> Self {
        let mut search = Search { copies: Self::at_power_up(system), system, rng: Rng::with_seed(1), deadline };
        weaken(&mut search, Prover::SolverFirst(deadline)).map_or_else(|| Self::none(system), |_| search.copies)
    }

    pub fn none(system: &System) -> Self {
        let memory_leaders = (0..system.memories.len()).collect();
        Self { bits: Classes::starting_at(&vec![None; system.bits.len()]), memory_leaders, ..Self::at_power_up(system) }
    }

    fn at_power_up(system: &System) -> Self {
        let is_alike = |a: &Store, b: &Store| {
            let shape = |memory: &Store| {
                (
                    memory.width,
                    memory.words,
                    memory.first,
                    memory.writes.iter().map(|write| write.address.len()).collect::<Vec<_>>(),
                )
            };
            shape(a) == shape(b) && a.initial.iter().zip(&b.initial).all(|(x, y)| x ^ y == a.initial[0] ^ b.initial[0])
        };
        let leader = |memory| system.memories.iter().position(|other| is_alike(memory, other)).unwrap_or_default();
        Self {
            bits: Classes::starting_at(&system.bits.iter().map(|bit| Some(bit.initial)).collect::<Vec<_>>()),
            memory_leaders: system.memories.iter().map(leader).collect(),
            is_inverted: system.memories.iter().map(|memory| memory.initial[0]).collect(),
        }
    }

    pub fn frame(&self, system: &System) -> Frame {
        self.later_frame(system, 0)
    }

    /// `history` as for [`Copies::later_state`].
    pub fn later_frame(&self, system: &System, history: usize) -> Frame {
        let mut aig = Aig::default();
        let inputs = aig.input_word(system.drives.len());
        let state = self.later_state(system, &mut aig, history);
        let nodes = self.step(system, &mut aig, &inputs, &state);
        Frame { aig, state, nodes }
    }

    /// Any state that is `history` steps after one with equal copies, or fewer after power-up.
    /// Every state of a run is among them, and the more history, the fewer others.
    pub fn later_state(&self, system: &System, aig: &mut Aig, history: usize) -> Vec<Lit> {
        let mut state = self.bits.any_state(aig);
        for _ in 0..history {
            let (inputs, powers_up) = (aig.input_word(system.drives.len()), aig.input());
            let next = system.next_state(&self.step(system, aig, &inputs, &state));
            state = self.bits.state_with(|bit| aig.mux(powers_up, Lit::constant(system.bits[bit].initial), next[bit]));
        }
        state
    }

    fn step(&self, system: &System, aig: &mut Aig, inputs: &[Lit], state: &[Lit]) -> Vec<Lit> {
        let mut contents = vec![Contents::anything(); system.memories.len()];
        system
            .frame(aig, inputs, state, |aig, memory, address| self.word_of(aig, system, &mut contents, memory, address))
    }

    /// What a memory holds, going by its leader's contents before any write.
    pub fn word_of(
        &self,
        aig: &mut Aig,
        system: &System,
        contents: &mut [Contents],
        memory: usize,
        address: &[Lit],
    ) -> Vec<Lit> {
        let leader = self.memory_leaders[memory];
        let word = contents[leader].before_any_write(aig, &system.memories[leader], address);
        word.into_iter().map(|lit| lit ^ (self.is_inverted[memory] != self.is_inverted[leader])).collect()
    }

    /// What follows any state with the guessed equalities has the true ones, so no run from power-up is needed.
    fn split_by_simulation(&mut self, system: &System, rng: &mut Rng, deadline: Instant) {
        let (mut quiet, mut values, mut state) = (0, Vec::new(), Vec::new());
        for step in 0.. {
            if quiet == QUIET_STEPS || Instant::now() >= deadline {
                return;
            }
            if step % 3 == 0 {
                state = self.bits.lanes_with(|| lopsided(rng));
            }
            let input = |drive: &Drive| {
                if matches!(drive, Drive::Level(_)) { lopsided(rng) } else { rng.u64(..) | rng.u64(..) }
            };
            let inputs: Vec<u64> = system.drives.iter().map(input).collect();
            // Every word of a memory holds the same, which is as good a state as any.
            let words: Vec<Vec<u64>> =
                system.memories.iter().map(|memory| (0..memory.width).map(|_| lopsided(rng)).collect()).collect();
            let word = |memory: usize| words[self.memory_leaders[memory]].iter().map(move |bits| (memory, bits));
            let read = |memory, _: &_, _: &_| {
                word(memory).map(|(memory, bits)| bits ^ lanes(self.is_inverted[memory])).collect()
            };
            system.simulate((&inputs, &state), read, &mut values);
            state = system.bits.iter().map(|bit| bit.next.lanes(&values)).collect();
            quiet = if self.split(system, |lit| lit.lanes(&values)) { 0 } else { quiet + 1 };
        }
    }

    /// `value` gives a literal of the system in 64 steps. False if nothing is told apart.
    fn split(&mut self, system: &System, mut value: impl FnMut(Lit) -> u64) -> bool {
        let next: Vec<u64> = system.bits.iter().map(|bit| value(bit.next)).collect();
        let mut effects = |memory: usize| -> Vec<u64> {
            let mut effects = Vec::new();
            for write in &system.memories[memory].writes {
                effects.extend(write.enables.iter().chain(&write.address).map(|&lit| value(lit)));
                let inverted = lanes(self.is_inverted[memory]);
                effects.extend(
                    write
                        .data
                        .iter()
                        .zip(&write.enables)
                        .map(|(&data, &enable)| value(data) ^ (inverted & value(enable))),
                );
            }
            effects
        };
        let keys: Vec<(usize, Vec<u64>)> =
            self.memory_leaders.iter().enumerate().map(|(memory, &leader)| (leader, effects(memory))).collect();
        let leaders: Vec<usize> =
            keys.iter().map(|key| keys.iter().position(|other| other == key).unwrap_or_default()).collect();
        let has_split = std::mem::replace(&mut self.memory_leaders, leaders) != self.memory_leaders;
        self.bits.refine(&next) | has_split
    }

    /// Their owners are numbered as the bits, and then the memories.
    fn claims(&self, system: &System, aig: &mut Aig, nodes: &[Lit]) -> Vec<(usize, Pair)> {
        let mut claims = self.bits.claims(&system.next_state(nodes));
        for (memory, &leader) in self.memory_leaders.iter().enumerate() {
            for (own, led) in system.memories[memory].writes.iter().zip(&system.memories[leader].writes) {
                let (mut own, led) = (own.moved(nodes), led.moved(nodes));
                if self.is_inverted[memory] != self.is_inverted[leader] {
                    own.data.iter_mut().zip(&own.enables).for_each(|(data, &enable)| *data = aig.xor(*data, enable));
                }
                claims.extend(own.pins().zip(led.pins()).map(|(a, b)| (system.bits.len() + memory, [a, b])));
            }
        }
        claims
    }
}

struct Search<'a> {
    copies: Copies,
    system: &'a System,
    rng: Rng,
    deadline: Instant,
}

impl Guess for Search<'_> {
    fn step(&mut self) -> Step {
        self.copies.split_by_simulation(self.system, &mut self.rng, self.deadline);
        let Frame { mut aig, nodes, .. } = self.copies.frame(self.system);
        Step { claims: self.copies.claims(self.system, &mut aig, &nodes), aig, signals: nodes }
    }

    fn split(&mut self, step: &Step, values: &[u64]) {
        self.copies.split(self.system, |lit| lit.lookup(&step.signals).lanes(values));
    }

    fn give_up(&mut self, owner: usize) {
        match owner.checked_sub(self.system.bits.len()) {
            Some(memory) => self.copies.memory_leaders[memory] = memory,
            None => self.copies.bits.set_apart(owner),
        }
    }
}

/// Even odds in half of the 64 cases. The rest are nearly all ones or all zeros, which carries and comparisons need.
pub fn lopsided(rng: &mut Rng) -> u64 {
    let (even, quarter) = (rng.u64(..), rng.u64(..) & rng.u64(..));
    let rare = (even & quarter) & (0x00ff_00ff << 32 | (rng.u64(..) & rng.u64(..) & rng.u64(..)));
    (even & 0xffff_ffff) | ((rare ^ 0xffff << 48) & !0xffff_ffff)
}
