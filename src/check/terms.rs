//! How far a user's voter may depart from the model, cycle by cycle.

use std::collections::BTreeMap;

use crate::spec::Role;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Terms {
    /// Cycles by which the outputs follow the model's.
    pub latency: usize,
    /// The outputs, by our names, that have a latency of their own.
    pub port_latencies: BTreeMap<String, usize>,
    /// The vote and the blame may be anything where the model finds no majority.
    pub majority_only: bool,
}

impl Terms {
    pub fn latency_of(&self, port: &str) -> usize {
        self.port_latencies.get(port).copied().unwrap_or(self.latency)
    }

    pub fn longest_latency(&self) -> usize {
        self.port_latencies.values().copied().fold(self.latency, usize::max)
    }

    /// Whether such an output is checked only where a majority exists.
    pub fn needs_majority(&self, role: Role) -> bool {
        self.majority_only && matches!(role, Role::Vote | Role::Err | Role::ErrBits)
    }
}
