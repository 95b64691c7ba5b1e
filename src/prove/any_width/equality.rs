//! Whether two words differ: a variable for each pair, under the law that equality is transitive.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Graph;
use super::choices::{Choices, Selection};
use crate::gates::Lit;

#[derive(Default)]
pub struct Equality {
    /// For each word, those that it was compared with, and the answers.
    compared: FxHashMap<Lit, BTreeMap<Lit, Lit>>,
    /// The XOR of two words and whether it has a 1, by the XOR's signature.
    by_difference: FxHashMap<u64, (Lit, Lit)>,
    /// What each XOR of two words was made from.
    operands: FxHashMap<Lit, [Lit; 2]>,
    choices: FxHashMap<Lit, Choices>,
}

impl Equality {
    pub fn note_xor(&mut self, result: Lit, operands: [Lit; 2]) {
        self.operands.insert(result, operands);
    }

    pub fn is_nonzero(&mut self, graph: &mut Graph, word: Lit) -> Lit {
        self.differ(graph, self.operands.get(&word).copied().unwrap_or([word, Lit::FALSE]))
    }

    pub fn differ(&mut self, graph: &mut Graph, [a, b]: [Lit; 2]) -> Lit {
        if a == b {
            return Lit::FALSE;
        }
        let (left, right) = (self.sources(graph, a), self.sources(graph, b));
        let mut cases = Vec::new();
        for (&(a, a_is_chosen), &(b, b_is_chosen)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let are_chosen = graph.aig.and(a_is_chosen, b_is_chosen);
            if are_chosen != Lit::FALSE {
                let differ = self.sources_differ(graph, a, b);
                cases.push(graph.aig.and(are_chosen, differ));
            }
        }
        graph.aig.any(&cases)
    }

    /// A word as a selection among those that were compared before, or else as a new one.
    fn sources(&mut self, graph: &mut Graph, word: Lit) -> Choices {
        if let Some(known) = self.choices.get(&word) {
            return known.clone();
        }
        let is_compared = |word: Lit| self.compared.contains_key(&word);
        let choices = (!graph.is_uniform(word))
            .then(|| graph.known_name(word).map(|name| vec![(name, Lit::TRUE)]))
            .flatten()
            .or_else(|| Selection::new(graph, &is_compared, false).choices(word))
            .unwrap_or_else(|| vec![(graph.name(word), Lit::TRUE)]);
        self.choices.entry(word).or_insert(choices).clone()
    }

    fn sources_differ(&mut self, graph: &mut Graph, a: Lit, b: Lit) -> Lit {
        if let Some(&answer) = self.compared.get(&a).and_then(|others| others.get(&b)) {
            return answer;
        }
        let difference = graph.aig.xor(a, b);
        if graph.is_uniform(difference) {
            return difference;
        }
        let signature = graph.signature(difference);
        let answer = match self.by_difference.get(&signature) {
            Some(&(known, answer)) => {
                graph.assume_equal(known, difference);
                answer
            }
            None => self.new_answer(graph, a, b),
        };
        self.by_difference.entry(signature).or_insert((difference, answer));
        self.compared.entry(a).or_default().insert(b, answer);
        self.compared.entry(b).or_default().insert(a, answer);
        answer
    }

    /// If a third word equals one of the two, it decides. Otherwise the answer is free.
    fn new_answer(&self, graph: &mut Graph, a: Lit, b: Lit) -> Lit {
        let (aig, nobody) = (&mut graph.aig, BTreeMap::new());
        let mut sides = [a, b].map(|word| self.compared.get(&word).unwrap_or(&nobody));
        sides.sort_by_key(|others| others.len());
        let free = aig.input();
        let thirds = sides[0].iter().rev().filter_map(|(third, &first)| Some((first, *sides[1].get(third)?)));
        thirds.fold(free, |otherwise, (first, second)| {
            let (either, both) = (aig.or(first, second), aig.and(first, second));
            let allowed = aig.or(!both, otherwise);
            aig.and(either, allowed)
        })
    }
}
