//! Finds the words from which a word is selected.

use rustc_hash::FxHashMap;

use super::Graph;
use crate::gates::{Lit, Node};

/// Words, each with the condition under which it is the one. All zeros and all ones are the constants.
pub type Choices = Vec<(Lit, Lit)>;

/// Takes words apart that are made by masking others and joining the results.
pub struct Selection<'a> {
    pub graph: &'a mut Graph,
    /// Whether a word is one to stop at.
    is_source: &'a dyn Fn(Lit) -> bool,
    /// Whether a word that is no selection is a source too.
    takes_any_source: bool,
    found: FxHashMap<Lit, Option<Choices>>,
}

impl<'a> Selection<'a> {
    pub fn new(graph: &'a mut Graph, is_source: &'a dyn Fn(Lit) -> bool, takes_any_source: bool) -> Self {
        Self { graph, is_source, takes_any_source, found: FxHashMap::default() }
    }

    pub fn choices(&mut self, word: Lit) -> Option<Choices> {
        if self.graph.is_uniform(word) {
            return Some(vec![(Lit::FALSE, !word), (Lit::TRUE, word)]);
        }
        let itself = vec![(word, Lit::TRUE)];
        if (self.is_source)(word) {
            return Some(itself);
        }
        if !self.found.contains_key(&word) {
            let choices = self.of_gate(word).or(self.takes_any_source.then_some(itself));
            self.found.insert(word, choices);
        }
        self.found[&word].clone()
    }

    /// An AND or an OR only selects if one of its operands is always a constant.
    fn of_gate(&mut self, word: Lit) -> Option<Choices> {
        let Node::And(a, b) = self.graph.aig.nodes()[word.node()] else { return None };
        let is_or = word.is_inverted();
        let (deciding, neutral) = (Lit::constant(is_or), Lit::constant(!is_or));
        let sides = [self.choices(a ^ is_or)?, self.choices(b ^ is_or)?];
        let when = |wanted: Lit| {
            sides
                .each_ref()
                .map(|side| side.iter().find(|choice| choice.0 == wanted).map_or(Lit::FALSE, |choice| choice.1))
        };
        let (decides, passes) = (when(deciding), when(neutral));
        let has_constant = self.graph.aig.any(&[passes, decides].concat());
        if !self.graph.assume_if_likely(has_constant) {
            return None;
        }
        let aig = &mut self.graph.aig;
        let mut choices = vec![(deciding, aig.any(&decides)), (neutral, aig.all(&passes))];
        for (side, other_decides) in sides.iter().zip([decides[1], decides[0]]) {
            for &(source, condition) in side.iter().filter(|choice| choice.0.as_constant().is_none()) {
                let condition = aig.and(condition, !other_decides);
                match choices.iter_mut().find(|choice| choice.0 == source) {
                    Some(choice) => choice.1 = aig.or(choice.1, condition),
                    None => choices.push((source, condition)),
                }
            }
        }
        Some(choices)
    }
}
