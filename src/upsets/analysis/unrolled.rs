//! Some steps of the upset design beside the fault-free one, for the solver.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::outcome::{Inputs, Lead, Site};
use super::paths::{End, Paths};
use super::spread::{Care, Spread};
use super::subject::Subject;
use crate::gates::{Aig, Lit};
use crate::prove::Copies;
use crate::prove::system::{Contents, Drive, System, Write};

const HANDOVER_CONFLICTS: i32 = 5_000;

pub struct Unrolled<'a> {
    spread: Spread<'a>,
    copies: &'a Copies,
    base: Aig,
    /// For each step, its free inputs, and every node of the fault-free design.
    steps: Vec<(Vec<Lit>, Vec<Lit>)>,
    contents: Vec<Contents>,
}

/// The upset design between two steps.
struct Upset {
    site: Site,
    /// For a memory, the address and, one-hot, the bit.
    place: (Vec<Lit>, Vec<Lit>),
    bits: Vec<(usize, Lit)>,
    contents: Vec<Contents>,
    /// For each memory, every write so far in the fault-free design and in the upset one.
    writes: Vec<[Vec<Write>; 2]>,
    memories: Vec<usize>,
}

impl<'a> Unrolled<'a> {
    /// `history` as for [`Copies::later_state`]; None to start at power-up.
    pub fn new(
        subject: &'a Subject,
        paths: &'a Paths,
        copies: &'a Copies,
        (history, length): (Option<usize>, usize),
        deadline: Instant,
    ) -> Self {
        let (system, mut base) = (&subject.system, Aig::default());
        let (mut state, start) = match history {
            Some(history) => (copies.later_state(system, &mut base, history), Contents::anything()),
            None => (system.bits.iter().map(|bit| Lit::constant(bit.initial)).collect(), Contents::at_power_up()),
        };
        let (mut contents, mut steps) = (vec![start; system.memories.len()], Vec::new());
        let mut writes: Vec<Vec<Write>> = vec![Vec::new(); system.memories.len()];
        for _ in 0..length {
            let inputs = base.input_word(system.drives.len());
            let read = |aig: &mut Aig, memory: usize, address: &[Lit]| {
                let first = copies.word_of(aig, system, &mut contents, memory, address);
                Write::all_applied(&writes[memory], aig, address, first)
            };
            let nodes = system.frame(&mut base, &inputs, &state, read);
            for (writes, memory) in writes.iter_mut().zip(&system.memories) {
                writes.extend(memory.writes.iter().map(|write| write.moved(&nodes)));
            }
            let next = system.next_state(&nodes);
            state = copies.bits.state_with(|leader| next[leader]);
            steps.push((inputs, nodes));
        }
        Self { spread: Spread::new(subject, paths, &base, deadline), copies, base, steps, contents }
    }

    /// The number of steps after which an upset in the first is gone, if that is proved and no output is wrong till then.
    pub fn recovery(&mut self, site: Site, most: usize) -> Option<usize> {
        let mut upset = self.upset(site);
        for step in 0..most.min(self.steps.len()) {
            let (fails, stored) = self.advance(&mut upset, (step, Care::Exact), Lit::constant(step == 0));
            let is_stored = self.is_in(&stored, |_| true);
            if self.spread.oracle.is_possible(fails) != Some(false) {
                return None;
            }
            if self.spread.oracle.is_possible(is_stored) == Some(false) {
                return Some(step + 1);
            }
        }
        None
    }

    /// A run in which an output is wrong; or for an upset that is masked, one in which it outlasts inputs that stand still.
    pub fn lead(&mut self, site: Site, is_masked: bool) -> Option<Lead> {
        let (mut upset, length) = (self.upset(site), self.steps.len());
        let (mut strikes, mut has_struck, mut goals) = (Vec::new(), Lit::FALSE, Vec::new());
        for step in 0..length {
            let aig = &mut self.spread.oracle.aig;
            let may_strike = if is_masked && 2 * step > length { Lit::FALSE } else { aig.input() };
            strikes.push(aig.and(may_strike, !has_struck));
            has_struck = aig.or(has_struck, may_strike);
            let (fails, stored) = self.advance(&mut upset, (step, Care::Exact), strikes[step]);
            let is_stored = self.is_in(&stored, |_| true);
            goals.extend(if is_masked { (step + 1 == length).then_some(is_stored) } else { Some(fails) });
        }
        let oracle = &mut self.spread.oracle;
        let mut goal = oracle.aig.any(&goals);
        for (inputs, _) in self.steps[length / 2..].iter().filter(|_| is_masked) {
            for (input, drive) in self.spread.subject.system.drives.iter().enumerate() {
                let wanted = if matches!(drive, Drive::Level(_)) { self.steps[length - 1].0[input] } else { Lit::TRUE };
                let is_off = oracle.aig.xor(inputs[input], wanted);
                goal = oracle.aig.and(goal, !is_off);
            }
        }
        oracle.is_possible(goal).filter(|&is_possible| is_possible)?;
        let lane = oracle.lanes(goal).trailing_zeros();
        let mut read =
            |lits: &[Lit]| -> Vec<bool> { lits.iter().map(|&lit| oracle.lanes(lit) >> lane & 1 == 1).collect() };
        let first_set = |bits: Vec<bool>| bits.iter().position(|&bit| bit).unwrap_or(0);
        let place = match site {
            Site::Register(_) => 0,
            Site::Memory(memory) => {
                let store = &self.spread.subject.system.memories[memory];
                let address = read(&upset.place.0).iter().rev().fold(0, |high, &bit| high << 1 | u64::from(bit));
                (address.saturating_sub(store.first) as usize).min(store.words - 1) * store.width
                    + first_set(read(&upset.place.1))
            }
        };
        let steps = self.steps.iter().map(|step| read(&step.0)).collect();
        Some(Lead { inputs: Inputs::Listed(steps), strike: first_set(read(&strikes)), place })
    }

    /// A run in which an upset at this step is in one of the `keepers` after the last.
    pub fn handover(&mut self, (site, strike): (Site, usize), keepers: &FxHashSet<Site>) -> Option<Vec<Vec<bool>>> {
        let (mut upset, mut stored) = (self.upset(site), Vec::new());
        for step in 0..self.steps.len() {
            stored = self.advance(&mut upset, (step, Care::Quick), Lit::constant(step == strike)).1;
        }
        let goal = self.is_in(&stored, |site| keepers.contains(&site));
        let oracle = &mut self.spread.oracle;
        oracle.is_possible_within(goal, HANDOVER_CONFLICTS).filter(|&is_possible| is_possible)?;
        let lane = oracle.lanes(goal).trailing_zeros();
        let read = |(inputs, _): &(Vec<Lit>, _)| inputs.iter().map(|&lit| oracle.lanes(lit) >> lane & 1 == 1).collect();
        Some(self.steps.iter().map(read).collect())
    }

    fn is_in(&mut self, stored: &[(Site, Lit)], counts: impl Fn(Site) -> bool) -> Lit {
        let errors: Vec<Lit> = stored.iter().filter(|error| counts(error.0)).map(|error| error.1).collect();
        self.spread.oracle.aig.any(&errors)
    }

    fn upset(&mut self, site: Site) -> Upset {
        self.spread.oracle.tidy(&self.base);
        let (system, aig) = (&self.spread.subject.system, &mut self.spread.oracle.aig);
        let mut place = (Vec::new(), Vec::new());
        if let Site::Memory(memory) = site {
            let mut is_chosen = Lit::FALSE;
            place.0 = aig.input_word(address_width(system, memory));
            for wish in aig.input_word(system.memories[memory].width) {
                place.1.push(aig.and(wish, !is_chosen));
                is_chosen = aig.or(is_chosen, wish);
            }
        }
        let writes = vec![Default::default(); system.memories.len()];
        Upset { site, place, bits: Vec::new(), contents: self.contents.clone(), writes, memories: Vec::new() }
    }

    /// Whether an output is wrong in this step, and for each site that may be wrong after it, whether it is.
    fn advance(&mut self, upset: &mut Upset, (step, care): (usize, Care), strikes: Lit) -> (Lit, Vec<(Site, Lit)>) {
        let (system, copies, right) = (&self.spread.subject.system, self.copies, &self.steps[step].1);
        let Upset { site, place, bits, contents, writes, memories } = upset;
        let mut word = |aig: &mut Aig, memory: usize, address: &[Lit], writes: &[Write]| {
            let first = copies.word_of(aig, system, contents, memory, address);
            Write::all_applied(writes, aig, address, first)
        };
        let aig = &mut self.spread.oracle.aig;
        match *site {
            _ if strikes == Lit::FALSE => {}
            Site::Register(bit) => {
                let place = bits.iter().position(|wrong| wrong.0 == bit);
                let before = place.map_or(system.bits[bit].now.lookup(right), |place| bits.swap_remove(place).1);
                bits.push((bit, aig.xor(before, strikes)));
            }
            Site::Memory(memory) => {
                let data = word(aig, memory, &place.0, &writes[memory][1]).into_iter().map(|lit| !lit).collect();
                let enables = place.1.iter().map(|&is_chosen| aig.and(is_chosen, strikes)).collect();
                writes[memory][1].push(Write { address: place.0.clone(), data, enables });
                memories.extend((!memories.contains(&memory)).then_some(memory));
            }
        }
        let read = |aig: &mut Aig, memory: usize, _, address: &[Lit]| word(aig, memory, address, &writes[memory][1]);
        let differences = self.spread.step((right, care), (bits, memories), read);
        let mut stored = Vec::new();
        bits.clear();
        for difference in &differences {
            match difference.end {
                End::Next(bit) => {
                    bits.push((bit, self.spread.wave.literal(system.bits[bit].next, right)));
                    stored.push((Site::Register(bit), difference.differs));
                }
                End::Write(memory) if !memories.contains(&memory) => memories.push(memory),
                _ => {}
            }
        }
        for ([plain, upset], memory) in writes.iter_mut().zip(&system.memories) {
            plain.extend(memory.writes.iter().map(|write| write.moved(right)));
            upset.extend(memory.writes.iter().map(|write| write.mapped(|lit| self.spread.wave.literal(lit, right))));
        }
        let failures: Vec<Lit> = self.spread.failures(&differences).into_iter().map(|failure| failure.1).collect();
        let aig = &mut self.spread.oracle.aig;
        for &memory in memories.iter() {
            let anywhere = aig.input_word(address_width(system, memory));
            let [plain, upset] = writes[memory].each_ref().map(|writes| word(aig, memory, &anywhere, writes));
            stored.push((Site::Memory(memory), !aig.are_equal(&plain, &upset)));
        }
        (aig.any(&failures), stored)
    }
}

fn address_width(system: &System, memory: usize) -> usize {
    let store = &system.memories[memory];
    (store.first + store.words as u64).next_power_of_two().ilog2() as usize
}
