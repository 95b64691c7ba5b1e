//! How the value is chosen, and what it means for a channel to err.

use super::{Bit, Number, WholeWords, Word, any};
use crate::spec::{Spec, Vote};

/// A spec's rules for words.
pub struct Rules<'a, B> {
    pub spec: &'a Spec,
    pub whole: &'a dyn WholeWords<B>,
}

impl<B: Bit> Rules<'_, B> {
    pub fn value(&self, data: &[Word<B>], voting: &[B], weights: &[Number<B>]) -> Word<B> {
        match (self.spec.vote, self.spec.threshold) {
            (Vote::Bit, Some(threshold)) => Word::bit_by_bit(data, |bits| Number::count(bits).reaches(threshold)),
            (Vote::Bit, None) => Word::bit_by_bit(data, |bits| bit_vote(bits, voting, weights)),
            (Vote::Word, _) => self.plurality(data, voting, weights),
            (Vote::Median, _) => self.median(data, voting, weights),
        }
    }

    pub fn errs(&self, word: &Word<B>, vote: &Word<B>) -> B {
        let tolerance = self.spec.tolerance;
        if tolerance == 0 {
            return !self.same(word, vote);
        }
        let (word, vote) = (self.in_order(word), self.in_order(vote));
        self.whole.exceeds(&vote, &word, tolerance) | self.whole.exceeds(&word, &vote, tolerance)
    }

    pub fn same(&self, a: &Word<B>, b: &Word<B>) -> B {
        let ignored = self.spec.ignore_lsbs;
        self.whole.are_equal(&a.without_low_bits(ignored), &b.without_low_bits(ignored))
    }

    /// The word of the first channel whose group no other group outweighs.
    fn plurality(&self, data: &[Word<B>], voting: &[B], weights: &[Number<B>]) -> Word<B> {
        let mut winner = Word::zero(self.spec.width);
        let mut heaviest = Number::of(0);
        for (word, &votes) in data.iter().zip(voting) {
            let in_group: Vec<B> = data.iter().map(|other| self.same(word, other)).collect();
            let (group, _) = tally(&in_group, voting, weights);
            let takes_over = votes & heaviest.is_below(&group);
            winner = Word::choose(takes_over, word, &winner);
            heaviest = Number::choose(takes_over, &group, &heaviest);
        }
        winner
    }

    /// The largest value that more than half of the channels reach.
    fn median(&self, data: &[Word<B>], voting: &[B], weights: &[Number<B>]) -> Word<B> {
        let data: Vec<Word<B>> = data.iter().map(|word| self.in_order(word)).collect();
        let median = self.whole.largest_reached(&data, &|reaches| is_majority(reaches, voting, weights));
        self.in_order(&median).when(any(voting.iter().copied()))
    }

    /// Inverting the sign bit turns two's complement order into unsigned order, and back.
    pub fn in_order(&self, word: &Word<B>) -> Word<B> {
        if self.spec.signed { self.whole.with_top_bit_inverted(word) } else { word.clone() }
    }
}

/// Whether the members that say yes hold more than half of the members' weight.
pub fn is_majority<B: Bit>(yes: &[B], members: &[B], weights: &[Number<B>]) -> B {
    let (in_favour, total) = tally(yes, members, weights);
    total.shifted_down(1).is_below(&in_favour)
}

/// The weight of the members that say yes, and of all members.
fn tally<B: Bit>(yes: &[B], members: &[B], weights: &[Number<B>]) -> (Number<B>, Number<B>) {
    let in_favour: Vec<B> = members.iter().zip(yes).map(|(&member, &yes)| member & yes).collect();
    (weigh(&in_favour, weights), weigh(members, weights))
}

/// The weight of a set of channels.
pub fn weigh<B: Bit>(set: &[B], weights: &[Number<B>]) -> Number<B> {
    Number::sum(set.iter().zip(weights).map(|(&is_in, weight)| weight.when(is_in)))
}

/// More than half of the weight decides; a tie goes to the lowest-numbered channel.
fn bit_vote<B: Bit>(bits: &[B], voting: &[B], weights: &[Number<B>]) -> B {
    let (ones, total) = tally(bits, voting, weights);
    let half = total.shifted_down(1);
    let tie = !total.bit(0) & ones.equals(&half);
    let lowest = bits.iter().zip(voting).rev().fold(B::from(false), |higher, (&bit, &votes)| votes.choose(bit, higher));
    half.is_below(&ones) | (tie & lowest)
}
