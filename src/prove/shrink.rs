//! Makes a witness short and plain, so that a person can see the fault in it.

use super::machine::{Machine, Witness};

/// About a second, in nodes evaluated. Counting work, not time, gives the same result on every run.
const MOST_WORK: usize = 400_000_000;

struct Shrinker<'a> {
    machine: &'a Machine,
    best: Witness,
    work: usize,
}

/// Drops cycles, then returns inputs to their `idle` values, for as long as a claim stays broken.
pub fn shrink(machine: &Machine, witness: Witness, idle: &[bool]) -> Witness {
    let mut shrinker = Shrinker { machine, best: witness, work: 0 };
    shrinker.attempt(|_| true);
    shrinker.in_halves(|witness| witness.cycles.len(), |witness, range| witness.cycles.drain(range).count() > 0);
    shrinker.in_halves(
        |witness| witness.cycles.len() * idle.len(),
        |witness, range| {
            let mut changed = false;
            for (cycle, bit) in range.map(|index| (index / idle.len(), index % idle.len())) {
                changed |= std::mem::replace(&mut witness.cycles[cycle][bit], idle[bit]) != idle[bit];
            }
            changed
        },
    );
    shrinker.best
}

impl Shrinker<'_> {
    /// Tries `simplify` on all of some items, then on their halves, quarters and so on.
    fn in_halves(
        &mut self,
        count: impl Fn(&Witness) -> usize,
        simplify: impl Fn(&mut Witness, std::ops::Range<usize>) -> bool,
    ) {
        let mut length = count(&self.best).next_power_of_two();
        while length > 0 {
            let mut start = 0;
            while start < count(&self.best) && self.work < MOST_WORK {
                let range = start..count(&self.best).min(start + length);
                if !self.attempt(|witness| simplify(witness, range)) {
                    start += length;
                }
            }
            length /= 2;
        }
    }

    fn attempt(&mut self, change: impl FnOnce(&mut Witness) -> bool) -> bool {
        let mut candidate = self.best.clone();
        self.work += candidate.cycles.len() * self.machine.inputs.len() / 16;
        if !change(&mut candidate) {
            return false;
        }
        self.work += candidate.cycles.len() * self.machine.aig.nodes().len();
        let Some((cycle, _)) = self.machine.replay(&candidate) else { return false };
        candidate.cycles.truncate(cycle + 1);
        self.best = candidate;
        true
    }
}
