//! What can be a copy of something else.

use crate::gates::{Net, Origin};

/// One bit of a register or a signal, or a whole memory.
#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    pub part: Part,
    pub origin: Origin,
    pub index: Option<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    FlipFlop,
    Latch,
    Memory { first: u64, words: usize, width: usize },
    Logic(Net),
}
