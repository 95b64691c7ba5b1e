//! Runs the model on words of any width. The last bit of each of its words stands for all but the low bits.

use std::cell::RefCell;

use super::symbolic::{Symbol, lits};
use crate::gates::{Aig, Lit};
use crate::model::{ByBits, WholeWords, Word};
use crate::prove::any_width::Words;
use crate::spec::{Spec, Vote};

/// The graph is lent to the model's symbols, and taken back for each question about words.
pub struct AnyWidth<'a> {
    aig: &'a RefCell<Aig>,
    words: RefCell<Words>,
}

/// Many channels can be grouped in so many ways that a word vote is easier on its bits, at least if they are few.
pub fn is_worth_trying(spec: &Spec) -> bool {
    spec.vote != Vote::Word || spec.channels() <= if spec.width <= 2 { 12 } else { 48 }
}

/// The spec under which the model has such words.
pub fn narrowed(spec: &Spec) -> Spec {
    Spec { width: spec.ignore_lsbs + 1, ..spec.clone() }
}

impl<'a> AnyWidth<'a> {
    pub fn new(aig: &'a RefCell<Aig>, mut words: Words) -> Self {
        aig.replace(std::mem::take(&mut words.graph.aig));
        Self { aig, words: RefCell::new(words) }
    }

    pub fn finish(&self) -> Words {
        let mut words = self.words.take();
        words.graph.aig = self.aig.take();
        words
    }

    pub fn ask(&self, question: impl FnOnce(&mut Words) -> Lit) -> Symbol<'a> {
        let mut words = self.words.borrow_mut();
        words.graph.aig = self.aig.take();
        let answer = question(&mut words);
        self.aig.replace(std::mem::take(&mut words.graph.aig));
        Symbol::word(self.aig, &[answer])[0]
    }

    /// Whether a word reaches a level that may be any.
    pub fn reaches_level(&self, word: &Word<Symbol<'a>>) -> Symbol<'a> {
        self.ask(|words| words.order.reaches_level(&mut words.graph, whole(word)))
    }
}

/// Only a word vote sets low bits apart, and it asks nothing about order.
fn whole(word: &Word<Symbol>) -> Lit {
    let [lit] = lits(word.bits())[..] else { unreachable!("an ordered word has no low bits of its own") };
    lit
}

impl<'a> WholeWords<Symbol<'a>> for AnyWidth<'a> {
    fn are_equal(&self, a: &Word<Symbol<'a>>, b: &Word<Symbol<'a>>) -> Symbol<'a> {
        let [(a_body, a_low), (b_body, b_low)] =
            [a, b].map(|word| word.bits().split_last().expect("a word has a body"));
        ByBits.are_equal(&Word::from_bits(a_low), &Word::from_bits(b_low))
            & !self.ask(|words| words.equality.differ(&mut words.graph, [a_body.lit, b_body.lit]))
    }

    fn exceeds(&self, high: &Word<Symbol<'a>>, low: &Word<Symbol<'a>>, margin: u64) -> Symbol<'a> {
        self.ask(|words| words.order.exceeds(&mut words.graph, [whole(high), whole(low)], margin as i64))
    }

    fn with_top_bit_inverted(&self, word: &Word<Symbol<'a>>) -> Word<Symbol<'a>> {
        Word::from_bits(&[self.ask(|Words { graph, order, .. }| {
            let top_bit = order.top_bit(graph);
            graph.aig.xor(whole(word), top_bit)
        })])
    }

    fn largest_reached(
        &self,
        words: &[Word<Symbol<'a>>],
        are_enough: &dyn Fn(&[Symbol<'a>]) -> Symbol<'a>,
    ) -> Word<Symbol<'a>> {
        let is_reached = are_enough(&words.iter().map(|word| self.reaches_level(word)).collect::<Vec<_>>());
        Word::from_bits(&[self.ask(|words| words.order.word_reaching(&mut words.graph, is_reached.lit))])
    }
}
