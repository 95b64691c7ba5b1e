//! What the inserter believes about the file that it wrote. A wrong hint can only make a proof fail.

use rustc_hash::FxHashMap;

/// A value in the hardened design.
#[derive(Debug, Clone)]
pub enum Term {
    Constant(bool),
    /// By its name in the first copy, or in the top.
    Register(String),
    And(Vec<Term>),
    Or(Vec<Term>),
}

#[derive(Default)]
pub struct Hints {
    /// The instances that are the three copies.
    pub copies: Vec<String>,
    /// For each copy, the instance with those of its voters that stand outside it; empty if none do.
    pub voters: Vec<String>,
    /// For each register of the source, what stands for it; None if nothing depends on it.
    pub registers: Vec<Option<Term>>,
    /// For each memory of the source by name, its name in the first copy or in the top.
    pub memories: FxHashMap<String, String>,
    /// For each black box of the source by name, its name in the top.
    pub black_boxes: FxHashMap<String, String>,
}

impl Hints {
    /// Which copy holds a register or a memory, if any does.
    pub fn lane_of(&self, name: &str) -> Option<usize> {
        let (instance, _) = name.split_once('.')?;
        self.copies.iter().position(|copy| copy == instance)
    }

    /// The instances of a copy that may be faulty together. The voters that drive the outputs are single points.
    pub fn faulty_together(&self, lane: usize) -> Vec<String> {
        [&self.copies[lane]].into_iter().chain(self.voters.get(lane).filter(|_| lane > 0)).cloned().collect()
    }

    /// The name of its twin in the first copy.
    pub fn in_first_copy(&self, name: &str) -> String {
        self.lane_of(name).map_or(name.into(), |lane| format!("{}{}", self.copies[0], &name[self.copies[lane].len()..]))
    }
}
