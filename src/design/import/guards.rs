//! Reads of a memory behind a test of their address, as in `a < 36 ? memory[a] : 0`.
//!
//! Outside the memory a read gives `x`. Where the test hides that, the `x` is left out, and copies of the read then
//! have the same gates, which every proof finds far easier.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::gates::{Aig, Cell, Kind, Lit, Net, Netlist, ReadPort};
use crate::prove::Oracle;

/// A test of an address is small. Whatever lies beyond may have any value.
const MOST_GATES: usize = 400;
const MOST_CONFLICTS: i32 = 1_000;
/// The limit on conflicts comes first, so that the gates do not depend on the machine's speed.
const MOST_TIME: Duration = Duration::from_secs(60);

/// For a select, its level and the net that says that an address names a word: whether the first implies the last.
#[derive(Default)]
pub struct Guards(FxHashMap<(Net, bool, Net), bool>);

impl Guards {
    /// Changes the select, value for 1 and value for 0 of a multiplexer. `unknowns` are in order.
    pub fn skip_hidden_unknowns<'a>(
        &mut self,
        pins: &mut [Net],
        (netlist, unknowns): (&Netlist, &[Net]),
        ports: impl Iterator<Item = &'a ReadPort> + Clone,
    ) {
        for (arm, level) in [(1, true), (2, false)] {
            let Cell::Gate(Kind::Mux, &[is_word, stored, outside]) = netlist.cell(pins[arm]) else { continue };
            let port = || ports.clone().find(|port| port.data.contains(&stored));
            let Some(port) = unknowns.binary_search(&outside).ok().and_then(|_| port()) else { continue };
            let implies = || implies(netlist, &port.address, (pins[0], level), is_word);
            if *self.0.entry((pins[0], level, is_word)).or_insert_with(implies) {
                pins[arm] = stored;
            }
        }
    }
}

fn implies(netlist: &Netlist, address: &[Net], (select, level): (Net, bool), is_word: Net) -> bool {
    let mut cone = Cone { netlist, address, aig: Aig::default(), lits: FxHashMap::default(), gates: 0 };
    let (is_word, select) = (cone.lit(is_word), cone.lit(select) ^ !level);
    let shows_unknown = cone.aig.and(select, !is_word);
    Oracle::new(&cone.aig, Instant::now() + MOST_TIME).is_possible_within(shows_unknown, MOST_CONFLICTS) == Some(false)
}

struct Cone<'a> {
    netlist: &'a Netlist,
    address: &'a [Net],
    aig: Aig,
    lits: FxHashMap<Net, Lit>,
    gates: usize,
}

impl Cone<'_> {
    fn lit(&mut self, net: Net) -> Lit {
        if let Some(known) = net.as_constant().map(Lit::constant).or(self.lits.get(&net).copied()) {
            return known;
        }
        let lit = match self.netlist.cell(net) {
            Cell::Gate(kind, pins) if self.gates < MOST_GATES && !self.address.contains(&net) => {
                self.gates += 1;
                let pins: Vec<Lit> = pins.iter().map(|&pin| self.lit(pin)).collect();
                self.aig.gate(kind, &pins)
            }
            _ => self.aig.input(),
        };
        *self.lits.entry(net).or_insert(lit)
    }
}
