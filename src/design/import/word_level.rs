//! What the gates of a wiring were made from, for a reader that writes the design out again.

use rustc_hash::FxHashMap;

use crate::dataflow::{Attributes, Direction, Operator, Owner};

pub type Wire = u32;

/// A value that a multiplexer takes when a select has a level.
#[derive(Clone)]
pub struct Arm {
    pub value: Wire,
    pub select: Wire,
    pub level: bool,
}

#[derive(Default)]
pub struct WordLevel {
    /// Each with the first wire that was made for it.
    pub owners: Vec<(Wire, Owner)>,
    pub operations: Vec<(Operator, Vec<Vec<Wire>>, Vec<Wire>)>,
    /// For a wire, its operation and its place among the results.
    pub results: FxHashMap<Wire, (usize, usize)>,
    /// For a bit of a parallel multiplexer, the pins of a [`crate::dataflow::Gate::OneOf`].
    pub one_of: FxHashMap<Wire, Vec<Wire>>,
    /// Each output of a multiplexer, with the values that it chooses from.
    pub choices: Vec<(Wire, Vec<Arm>)>,
    /// For the level of a pad, the input that shows it.
    pub pads: FxHashMap<Wire, Wire>,
    /// By the full name of a signal or a memory.
    pub attributes: FxHashMap<String, Attributes>,
    /// For each black box, its pins.
    pub black_box_pins: Vec<Vec<(String, Direction, Vec<Wire>)>>,
}
