//! The order of words, seen through one *level*: any number from 1 to the largest word.
//!
//! The larger of two words reaches the level if either does, and the smaller if both do. Words that
//! agree on reaching every level are equal.

use rustc_hash::FxHashMap;

use super::Graph;
use super::choices::Selection;
use crate::gates::{Lit, Node};

#[derive(Default)]
pub struct Order {
    /// The word with only its top bit set.
    top_bit: Option<Lit>,
    /// Whether a word reaches the level: as it is (false), or with its top bit inverted (true).
    reaching: FxHashMap<(Lit, bool), Lit>,
    /// The words in `reaching` as they are, oldest first.
    ranked: Vec<Lit>,
    below: FxHashMap<[Lit; 2], Lit>,
    /// The same, from the answer to the two words.
    comparisons: FxHashMap<Lit, [Lit; 2]>,
    sums: FxHashMap<(Lit, i64), Sum>,
    /// The same, from the low bits of a sum to its terms.
    terms: FxHashMap<Lit, (Lit, i64)>,
    exceeding: FxHashMap<([Lit; 2], i64), Lit>,
}

/// A word plus a constant.
#[derive(Clone, Copy)]
pub struct Sum {
    pub low_bits: Lit,
    /// It lies below 0, or above the largest word.
    pub is_out_of_range: Lit,
}

impl Order {
    pub fn top_bit(&mut self, graph: &mut Graph) -> Lit {
        *self.top_bit.get_or_insert_with(|| graph.free_word())
    }

    pub fn reaches_level(&mut self, graph: &mut Graph, word: Lit) -> Lit {
        self.reaches(graph, word, false)
    }

    /// The word that reaches the level exactly when `reaches` holds.
    pub fn word_reaching(&mut self, graph: &mut Graph, reaches: Lit) -> Lit {
        let wanted = graph.signature(reaches);
        let mut ranked = self.ranked.iter().rev().map(|&word| (word, self.reaching[&(word, false)]));
        if let Some((word, known)) = ranked.find(|&(_, known)| graph.signature(known) == wanted) {
            graph.assume_equal(known, reaches);
            return word;
        }
        let word = graph.free_word();
        self.rank(word, reaches);
        word
    }

    pub fn is_below(&mut self, graph: &mut Graph, [a, b]: [Lit; 2]) -> Lit {
        if let Some(&answer) = self.below.get(&[a, b]) {
            return answer;
        }
        let (is_free, otherwise) = match (self.terms.get(&a).copied(), self.terms.get(&b).copied()) {
            _ if a == b => return Lit::FALSE,
            (Some((word, added @ 1..)), _) => {
                (self.plus(graph, word, added).is_out_of_range, self.exceeds(graph, [b, word], added))
            }
            (_, Some((word, added @ ..0))) => {
                (self.plus(graph, word, added).is_out_of_range, self.exceeds(graph, [word, a], -added))
            }
            _ => {
                let [a, b] = [a, b].map(|word| self.reaches_level(graph, word));
                (!graph.aig.xor(a, b), b)
            }
        };
        let free = graph.aig.input();
        let answer = graph.aig.mux(is_free, free, otherwise);
        self.below.insert([a, b], answer);
        self.comparisons.insert(answer, [a, b]);
        answer
    }

    /// Takes note if `result`, which is `condition ? one : zero`, is the larger or the smaller of the two.
    pub fn note_choice(&mut self, graph: &mut Graph, result: Lit, [condition, one, zero]: [Lit; 3]) {
        let Some(&compared) = self.comparisons.get(&condition) else { return };
        if compared == [zero, one] || compared == [one, zero] {
            let [a, b] = compared.map(|word| self.reaches_level(graph, word));
            self.rank(result, if compared == [zero, one] { graph.aig.or(a, b) } else { graph.aig.and(a, b) });
        }
    }

    pub fn plus(&mut self, graph: &mut Graph, word: Lit, added: i64) -> Sum {
        let key = (graph.name(word), added);
        let new = || Sum { low_bits: graph.free_word(), is_out_of_range: graph.aig.input() };
        let sum = *self.sums.entry(key).or_insert_with(new);
        self.terms.insert(sum.low_bits, key);
        sum
    }

    /// Whether `high` is more than `margin` above `low`. Then neither leaves the range when it moves by that much towards the other.
    pub fn exceeds(&mut self, graph: &mut Graph, [high, low]: [Lit; 2], margin: i64) -> Lit {
        let key = ([high, low].map(|word| graph.name(word)), margin);
        let free = *self.exceeding.entry(key).or_insert_with(|| graph.aig.input());
        let [too_low, too_high] = [(high, -margin), (low, margin)].map(|(word, added)| self.plus(graph, word, added));
        graph.aig.all(&[free, !too_low.is_out_of_range, !too_high.is_out_of_range])
    }

    fn rank(&mut self, word: Lit, reaches: Lit) {
        self.reaching.entry((word, false)).or_insert(reaches);
        self.ranked.push(word);
    }

    fn reaches(&mut self, graph: &mut Graph, word: Lit, is_inverted: bool) -> Lit {
        if let Some(&answer) = self.reaching.get(&(word, is_inverted)) {
            return answer;
        }
        let is_ranked = |word: Lit| self.reaching.contains_key(&(word, false));
        let choices = Selection::new(graph, &is_ranked, true).choices(word).expect("any word can be a source");
        let mut cases = Vec::new();
        for (source, is_chosen) in choices {
            let reaches = self.source_reaches(graph, source, is_inverted);
            cases.push(graph.aig.and(is_chosen, reaches));
        }
        let answer = graph.aig.any(&cases);
        *self.reaching.entry((word, is_inverted)).or_insert(answer)
    }

    fn source_reaches(&mut self, graph: &mut Graph, word: Lit, is_inverted: bool) -> Lit {
        match graph.aig.nodes()[word.node()] {
            _ if self.reaching.contains_key(&(word, is_inverted)) => self.reaching[&(word, is_inverted)],
            Node::False if !is_inverted => word,
            Node::Xor(top, other) | Node::Xor(other, top) if Some(top) == self.top_bit => {
                self.reaches(graph, other ^ word.is_inverted(), !is_inverted)
            }
            _ => *self.reaching.entry((word, is_inverted)).or_insert_with(|| graph.aig.input()),
        }
    }
}
