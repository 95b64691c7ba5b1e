//! What a user may choose.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::synth::Target;

/// Where voters go.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Voters {
    /// Every upset of a flip-flop heals, also while its enable is low.
    #[default]
    Heal,
    /// Only feedback loops are voted, so a register that holds its value can stay wrong.
    Fewest,
}

/// How often each port stands in the hardened module.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ports {
    /// Once, as in the source.
    #[default]
    Single,
    /// Once for each copy, as `P_a`, `P_b` and `P_c`.
    Triple,
}

/// What becomes of memories.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Memories {
    /// Three memories, with voted reads.
    #[default]
    Voted,
    /// The same, with a scrubber that rewrites each word from the vote.
    Scrubbed,
    /// Registers, which heal like any other.
    FlipFlops,
}

/// An output that tells of upsets.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Flag {
    /// No such output.
    None,
    /// `mismatch_o` is 1 when the inputs of any voter differ.
    Mismatch,
    /// `err_o` has a bit for each copy, which is 1 when that copy is outvoted.
    Err,
}

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// None for the top's name with `_tmr`.
    pub name: Option<String>,
    pub voters: Voters,
    pub ports: Ports,
    pub flags: Vec<Flag>,
    pub memories: Memories,
    /// Patterns for the instances that stay single.
    pub single: Vec<String>,
    /// Also synthesise for this family, and judge that netlist.
    pub target: Option<Target>,
    /// Also place and route, for the clock rate.
    pub timing: bool,
}

/// What follows a name for each copy.
pub const LANES: [&str; 3] = ["a", "b", "c"];
