//! Proofs about words of any width. `docs/every-width.md` has the argument.
//!
//! A word is one literal: its bit in a *lane*, which is any one bit position. Whatever looks at all
//! bits of a word is answered by a new variable, tied only by laws that hold at every width. So each
//! real case has its values in the graph, and what holds in the graph holds in reality.
//!
//! Answers are shared between words that look equal. Each such guess is recorded as a lemma, and
//! nothing is shown until the lemmas are proved too.

mod choices;
mod circuit;
mod equality;
mod graph;
mod order;

pub use circuit::{Piece, WordCircuit};
pub use graph::Graph;
pub use {equality::Equality, order::Order};

/// A graph, with the questions that were asked about its words.
#[derive(Default)]
pub struct Words {
    pub graph: Graph,
    pub equality: Equality,
    pub order: Order,
}
