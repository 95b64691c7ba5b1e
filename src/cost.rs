//! What a circuit costs, counted from its gates as they are written.
//!
//! Failure rates follow the square-root rule (Shooman, *Reliability of Computer Systems and
//! Networks*, 4.6). It is a rough guide to one circuit's rate against another's, and no more.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::gates::{Aig, Kind, Netlist};

/// The classic edge-triggered flip-flop is six NAND gates.
pub(crate) const GATES_A_FLIP_FLOP: u64 = 6;

/// The size of a voter.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Gates of any fan-in, inverters included.
    pub gates: u64,
    /// The same gates by kind: `and`, `nand`, `not` and so on.
    pub by_kind: BTreeMap<&'static str, u64>,
    /// Two-input gates that would do the same; inverters are free.
    pub gates_two_input: u64,
    /// Flip-flops, which `gates` leaves out.
    pub flip_flops: u64,
    /// Gates on the longest path between ports and flip-flops.
    pub depth: u32,
    /// √g, where g is `gates` and six for each flip-flop.
    pub sqrt_g: f64,
    /// 100 g: the size of a module with ten times the voter's failure rate.
    pub min_module_gates: u64,
}

impl Cost {
    pub(crate) fn of(netlist: &Netlist) -> Self {
        let mut by_kind = BTreeMap::new();
        let (mut gates_two_input, mut tables) = (0, BTreeMap::new());
        // A vector may have bits that nothing reads, and their gates are no hardware.
        let is_live = netlist.reaching_outputs();
        for (_, kind, operands) in netlist.gates().filter(|gate| is_live[gate.0.index()]) {
            *by_kind.entry(kind.name()).or_default() += 1;
            gates_two_input += match kind {
                Kind::Mux => 3,
                Kind::Lut(table) => {
                    *tables.entry((table, operands.len())).or_insert_with(|| gates_of_table(kind, operands.len()))
                }
                _ => operands.len() as u64 - 1,
            };
        }
        let (gates, flip_flops) = (by_kind.values().sum(), netlist.flops.len() as u64);
        let g = weighed(gates, flip_flops);
        let depth = netlist.depth(|_| true);
        Self {
            gates,
            by_kind,
            gates_two_input,
            flip_flops,
            depth,
            sqrt_g: (g as f64).sqrt(),
            min_module_gates: 100 * g,
        }
    }

    pub(crate) fn g(&self) -> u64 {
        weighed(self.gates, self.flip_flops)
    }

    /// The voter's failure rate as a share of that of a module of `module_gates` gates.
    pub fn relative_failure_rate(&self, module_gates: u64) -> f64 {
        self.sqrt_g / (module_gates as f64).sqrt()
    }
}

fn weighed(gates: u64, flip_flops: u64) -> u64 {
    gates + GATES_A_FLIP_FLOP * flip_flops
}

/// The gates of its decision diagram.
fn gates_of_table(table: Kind, pins: usize) -> u64 {
    let mut aig = Aig::default();
    let inputs = aig.input_word(pins);
    let output = aig.gate(table, &inputs);
    aig.cone(&[output], |_| false).into_iter().filter(|&node| aig.nodes()[node].operands().is_some()).count() as u64
}
