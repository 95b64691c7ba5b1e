//! How the value is chosen, and what it means for a channel to err.

use super::{Bit, Number, any};
use crate::spec::{Spec, Vote};

pub fn value<B: Bit>(spec: &Spec, data: &[Number<B>], voting: &[B], weights: &[Number<B>]) -> Number<B> {
    let column = |position: usize| data.iter().map(|word| word.bit(position)).collect::<Vec<B>>();
    let columns = (0..spec.width).map(column);
    match (spec.vote, spec.threshold) {
        (Vote::Bit, Some(threshold)) => Number(columns.map(|bits| Number::count(&bits).reaches(threshold)).collect()),
        (Vote::Bit, None) => Number(columns.map(|bits| bit_vote(&bits, voting, weights)).collect()),
        (Vote::Word, _) => plurality(spec, data, voting, weights),
        (Vote::Median, _) => median(spec, data, voting, weights),
    }
}

pub fn errs<B: Bit>(spec: &Spec, word: &Number<B>, vote: &Number<B>) -> B {
    if spec.tolerance == 0 {
        return !same(spec, word, vote);
    }
    let (word, vote, tolerance) = (in_order(spec, word), in_order(spec, vote), Number::of(spec.tolerance));
    word.plus(&tolerance).is_below(&vote) | vote.plus(&tolerance).is_below(&word)
}

/// Whether the members that say yes hold more than half of the members' weight.
pub fn is_majority<B: Bit>(yes: &[B], members: &[B], weights: &[Number<B>]) -> B {
    let (in_favour, total) = tally(yes, members, weights);
    total.shifted_down(1).is_below(&in_favour)
}

/// The weight of the members that say yes, and of all members.
fn tally<B: Bit>(yes: &[B], members: &[B], weights: &[Number<B>]) -> (Number<B>, Number<B>) {
    let channels = 0..members.len();
    let in_favour = Number::sum(channels.clone().map(|c| weights[c].when(members[c] & yes[c])));
    (in_favour, Number::sum(channels.map(|c| weights[c].when(members[c]))))
}

/// More than half of the weight decides; a tie goes to the lowest-numbered channel.
fn bit_vote<B: Bit>(bits: &[B], voting: &[B], weights: &[Number<B>]) -> B {
    let (ones, total) = tally(bits, voting, weights);
    let half = total.shifted_down(1);
    let tie = !total.bit(0) & ones.equals(&half);
    let lowest = bits.iter().zip(voting).rev().fold(B::from(false), |higher, (&bit, &votes)| votes.choose(bit, higher));
    half.is_below(&ones) | (tie & lowest)
}

fn same<B: Bit>(spec: &Spec, a: &Number<B>, b: &Number<B>) -> B {
    a.shifted_down(spec.ignore_lsbs).equals(&b.shifted_down(spec.ignore_lsbs))
}

/// The word of the first channel whose group no other group outweighs.
fn plurality<B: Bit>(spec: &Spec, data: &[Number<B>], voting: &[B], weights: &[Number<B>]) -> Number<B> {
    let mut winner = Number::of(0).resized(spec.width);
    let mut heaviest = Number::of(0);
    for (word, &votes) in data.iter().zip(voting) {
        let in_group: Vec<B> = data.iter().map(|other| same(spec, word, other)).collect();
        let (group, _) = tally(&in_group, voting, weights);
        let takes_over = votes & heaviest.is_below(&group);
        winner = Number::choose(takes_over, word, &winner);
        heaviest = Number::choose(takes_over, &group, &heaviest);
    }
    winner
}

/// The largest value that more than half of the channels reach, found from the top bit down.
fn median<B: Bit>(spec: &Spec, data: &[Number<B>], voting: &[B], weights: &[Number<B>]) -> Number<B> {
    let data: Vec<Number<B>> = data.iter().map(|word| in_order(spec, word)).collect();
    let mut median = Number::of(0).resized(spec.width);
    // Channels already known to lie above, or below, the median.
    let mut above = vec![B::from(false); data.len()];
    let mut below = above.clone();
    for position in (0..spec.width).rev() {
        let reaches: Vec<B> = (0..data.len()).map(|c| above[c] | (!below[c] & data[c].bit(position))).collect();
        let bit = is_majority(&reaches, voting, weights);
        for c in 0..data.len() {
            above[c] = above[c] | (reaches[c] & !bit);
            below[c] = below[c] | (!reaches[c] & bit);
        }
        median.0[position] = bit;
    }
    in_order(spec, &median).when(any(voting.iter().copied()))
}

/// Inverting the sign bit turns two's complement order into unsigned order, and back.
fn in_order<B: Bit>(spec: &Spec, word: &Number<B>) -> Number<B> {
    let mut word = word.clone();
    word.0[spec.width - 1] = word.bit(spec.width - 1) ^ B::from(spec.signed);
    word
}
