//! Memories that a free-running counter writes over and over, as a scrubber or a delay line does.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::subject::Subject;
use crate::gates::{Aig, Lit, lanes};
use crate::prove::system::{Drive, Write};
use crate::prove::{Frame, Oracle};

const MOST_BITS: usize = 64;
const MOST_WORK: usize = 400_000_000;

/// The part of a design that decides where and when one port writes.
struct Schedule {
    aig: Aig,
    initial: Vec<u64>,
    next: Vec<Lit>,
    address: Vec<Lit>,
    writes: Lit,
}

/// Within how many edges every word is written, whatever the inputs do.
pub fn period(subject: &Subject, frame: &Frame, memory: usize, deadline: Instant) -> Option<usize> {
    let store = &subject.system.memories[memory];
    let of_port = |write: &Write| {
        Schedule::new(subject, frame, &write.moved(&frame.nodes), deadline)?.longest_gap(
            store.first,
            store.words,
            deadline,
        )
    };
    store.writes.iter().filter_map(of_port).min()
}

impl Schedule {
    /// None if that depends on anything but one clock and a few flip-flops.
    fn new(subject: &Subject, frame: &Frame, write: &Write, deadline: Instant) -> Option<Self> {
        let system = &subject.system;
        let mut roots = [&write.enables[..], &write.address].concat();
        let (mut bits, mut support): (Vec<usize>, Vec<usize>) = Default::default();
        loop {
            let wider = frame.aig.support(&roots, MOST_BITS)?;
            let new: Vec<usize> = wider.iter().copied().filter(|input| !support.contains(input)).collect();
            if new.is_empty() {
                break;
            }
            for &input in new.iter().filter(|&&input| input >= system.drives.len()) {
                let bit = frame.state.iter().position(|&lit| lit.node() == frame.aig.inputs()[input].node())?;
                if subject.schematic.registers.get(bit).is_some() && !system.bits[bit].asynchronous.is_empty() {
                    return None;
                }
                roots.push(system.bits[bit].next.lookup(&frame.nodes));
                bits.push(bit);
            }
            support = wider;
        }
        let is_clock = |input: usize| matches!(system.drives.get(input), Some(Drive::Pulse(_) | Drive::Toggle(_)));
        if support.iter().filter(|&&input| is_clock(input)).count() > 1 {
            return None;
        }
        let initial: Vec<u64> = bits.iter().map(|&bit| lanes(system.bits[bit].initial)).collect();
        let embed = |mut aig: Aig, state: &[Lit], others: &[Lit]| {
            let leaf = |input: usize| {
                let place = bits.iter().position(|&bit| frame.state[bit].node() == frame.aig.inputs()[input].node());
                let other = support.iter().zip(others).find(|other| *other.0 == input && !is_clock(input));
                let stored = place.map(|place| state[place] ^ frame.state[bits[place]].is_inverted());
                stored.or(other.map(|other| *other.1)).unwrap_or(Lit::TRUE)
            };
            let mut enables = aig.embed_cone(&frame.aig, &roots, leaf);
            let mut address = enables.split_off(write.enables.len());
            let next = address.split_off(write.address.len());
            Self { writes: aig.all(&enables), aig, initial: initial.clone(), next, address }
        };
        let mut aig = Aig::default();
        let state = aig.input_word(bits.len());
        let schedule = embed(aig, &state, &[]);
        // The address of a port that does not write is `x`, which is an input like any other.
        let mut aig = schedule.aig.clone();
        let others = aig.input_word(support.len());
        (!schedule.can_differ_from(embed(aig, &state, &others), deadline)).then_some(schedule)
    }

    /// The gates of `other` include those of this schedule.
    fn can_differ_from(&self, mut other: Self, deadline: Instant) -> bool {
        let mut differ = |own: &[Lit], others: &[Lit], when: Lit| -> Vec<Lit> {
            let differs = |(&own, &theirs): (&Lit, &Lit)| {
                let differs = other.aig.xor(own, theirs);
                other.aig.and(differs, when)
            };
            own.iter().zip(others).map(differs).collect()
        };
        let differences = [
            differ(&[self.writes], &[other.writes], Lit::TRUE),
            differ(&self.next, &other.next, Lit::TRUE),
            differ(&self.address, &other.address, self.writes),
        ];
        let mut oracle = Oracle::new(&other.aig, deadline);
        differences.concat().into_iter().any(|differs| oracle.is_possible(differs) != Some(false))
    }

    /// Runs from power-up until the cycle that the state falls into has been gone round twice.
    fn longest_gap(&self, first: u64, words: usize, deadline: Instant) -> Option<usize> {
        let number =
            |bits: &mut dyn DoubleEndedIterator<Item = u64>| bits.rev().fold(0, |high, bit| high << 1 | bit & 1);
        let (mut state, mut seen, mut end) = (self.initial.clone(), FxHashMap::default(), None);
        let (mut written, mut longest) = (vec![0; words], 0);
        for step in 1..MOST_WORK / (self.aig.nodes().len() + 100) {
            if step % 1024 == 0 && Instant::now() >= deadline {
                break;
            }
            end = end.or_else(|| {
                seen.insert(number(&mut state.iter().copied()), step).map(|earlier| (step, 2 * step - earlier))
            });
            if let Some((repeats_from, _)) = end.filter(|end| end.1 == step) {
                return written.iter().all(|&last| last >= repeats_from).then_some(longest);
            }
            let values = self.aig.simulate(&state);
            let word = number(&mut self.address.iter().map(|lit| lit.lanes(&values))).checked_sub(first);
            if let Some(last) =
                word.and_then(|word| written.get_mut(word as usize)).filter(|_| self.writes.lanes(&values) != 0)
            {
                longest = longest.max(step - std::mem::replace(last, step));
            }
            state = self.next.iter().map(|lit| lit.lanes(&values)).collect();
        }
        None
    }
}
