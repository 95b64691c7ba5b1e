//! Laws of arithmetic about the weights of sets of channels.
//!
//! A solver takes very long to see that a part weighs no more than the whole, so it is told. Each law holds for any
//! sets and any weights; which sets they are stated for only decides how much they help.

use super::symbolic::Symbol;
use crate::gates::Hint;
use crate::model::{Bit, Number, Rules, Workings, all, any, weigh};
use crate::spec::Vote;

/// The laws for groups grow with the cube of the channels.
const MOST_GROUPED_CHANNELS: usize = 32;

/// Each method gives bits that are always 1.
pub struct Laws<'a, B>(pub &'a [Number<B>]);

pub fn both<B: Bit>(a: &[B], b: &[B]) -> Vec<B> {
    a.iter().zip(b).map(|(&a, &b)| a & b).collect()
}

impl<B: Bit> Laws<'_, B> {
    /// A part weighs no more than the whole.
    pub fn part(&self, part: &[B], whole: &[B]) -> B {
        let is_part = all(part.iter().zip(whole).map(|(&inner, &outer)| !inner | outer));
        !(is_part & weigh(whole, self.0).is_below(&weigh(part, self.0)))
    }

    /// A set weighs something exactly if a member does.
    pub fn counts(&self, set: &[B]) -> B {
        weigh(set, self.0).is_zero() ^ any(set.iter().zip(self.0).map(|(&is_in, weight)| is_in & !weight.is_zero()))
    }

    /// Equal sets weigh the same.
    pub fn same(&self, a: &[B], b: &[B]) -> Vec<B> {
        let are_same = are_same(a, b);
        agree(&weigh(a, self.0), &weigh(b, self.0)).map(|bit| !are_same | bit).collect()
    }

    /// The members that say yes and those that say no weigh as much as all members.
    pub fn split(&self, members: &[B], yes: &[B]) -> Vec<B> {
        let no: Vec<B> = yes.iter().map(|&yes| !yes).collect();
        let [yes, no] = [yes, &no].map(|side| weigh(&both(members, side), self.0));
        agree(&yes.plus(&no), &weigh(members, self.0)).collect()
    }
}

impl<'a> Laws<'_, Symbol<'a>> {
    /// Lets a solver forget how a set's weight is added up. It is left with the law that a member with any weight counts.
    pub fn set_apart(&self, set: &[Symbol<'a>]) {
        let weight = weigh(set, self.0);
        weight.bits().iter().for_each(|bit| bit.hint(Hint::Opaque));
        state([self.counts(set)]);
    }
}

fn are_same<B: Bit>(a: &[B], b: &[B]) -> B {
    all(a.iter().zip(b).map(|(&a, &b)| !(a ^ b)))
}

fn agree<B: Bit>(a: &Number<B>, b: &Number<B>) -> impl Iterator<Item = B> + use<B> {
    let bits = 0..a.bits().len().max(b.bits().len());
    bits.map(|place| !(a.bit(place) ^ b.bit(place))).collect::<Vec<B>>().into_iter()
}

/// In a word vote, each channel's group: the voting channels that equal it.
pub fn groups<B: Bit>(rules: &Rules<B>, workings: &Workings<B>) -> Vec<Vec<B>> {
    let Workings { data, voting, .. } = workings;
    let group = |word| both(voting, &data.iter().map(|other| rules.same(word, other)).collect::<Vec<B>>());
    data.iter().filter(|_| rules.spec.vote == Vote::Word && data.len() <= MOST_GROUPED_CHANNELS).map(group).collect()
}

/// Relates each group to the others, and to its own later part, which is all that a circuit needs to count.
pub fn state_for_groups<'a>(rules: &Rules<Symbol<'a>>, workings: &Workings<Symbol<'a>>) {
    let (laws, groups) = (Laws(&workings.weights), groups(rules, workings));
    for (c, group) in groups.iter().enumerate() {
        let later = both(group, &(0..group.len()).map(|other| Symbol::from(other >= c)).collect::<Vec<_>>());
        laws.set_apart(group);
        // A single weight is no sum, and other stages read it too.
        if c + 1 < groups.len() {
            laws.set_apart(&later);
        }
        state([laws.part(&later, group)]);
        for (earlier, word) in groups[..c].iter().zip(&workings.data) {
            (!rules.same(word, &workings.data[c]) | are_same(earlier, group)).hint(Hint::Step);
        }
        state(groups[..c].iter().chain([&later]).flat_map(|other| laws.same(other, group)));
    }
    heaviest(&groups, workings);
}

/// The weight of the heaviest group. On the way, a prover is asked to show that no earlier group is heavier.
pub fn heaviest<'a>(groups: &[Vec<Symbol<'a>>], workings: &Workings<Symbol<'a>>) -> Number<Symbol<'a>> {
    let weights: Vec<Number<Symbol>> = groups.iter().map(|group| weigh(group, &workings.weights)).collect();
    (0..weights.len()).fold(Number::of(0), |heaviest, c| {
        let heaviest = Number::choose(workings.voting[c] & heaviest.is_below(&weights[c]), &weights[c], &heaviest);
        (0..=c)
            .for_each(|earlier| (!(workings.voting[earlier] & heaviest.is_below(&weights[earlier]))).hint(Hint::Step));
        heaviest
    })
}

pub fn state<'a>(laws: impl IntoIterator<Item = Symbol<'a>>) {
    laws.into_iter().for_each(|law| law.hint(Hint::Fact));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_law_holds_for_all_small_sets_and_weights() {
        for case in 0..1u32 << 12 {
            let bits =
                |low: u32, count: u32| (low..low + count).map(|place| case >> place & 1 == 1).collect::<Vec<bool>>();
            let weights = [6, 8, 10].map(|low| Number(bits(low, 2)));
            let (laws, a, b) = (Laws(&weights), bits(0, 3), bits(3, 3));
            assert!(
                laws.part(&a, &b) && laws.counts(&a) && all(laws.same(&a, &b)) && all(laws.split(&a, &b)),
                "{case:b}"
            );
        }
    }
}
