//! Proves that a copy comes back into step from any state at all.
//!
//! At first all its flip-flops may be wrong. One is right after its next edge, and stays right, if it takes the same
//! as its twin in a good copy whatever those that may still be wrong hold.

use rustc_hash::FxHashMap;

use super::frame::Symbols;
use super::hints::Hints;
use crate::gates::{Lit, Schematic};
use crate::prove::{Engine, Oracle};

pub struct Recovery {
    /// With several clocks, edges of the slowest.
    pub edges: usize,
    /// The registers of the schematic that were not shown to come back.
    pub left: Vec<usize>,
}

/// The copy's memories are taken to be right. `input` gives the name under which an input's value is shared.
pub fn of_copy(
    hardened: &Schematic,
    hints: &Hints,
    lane: usize,
    input: &dyn Fn(&str) -> String,
    engine: &Engine,
) -> Recovery {
    let names: Vec<String> = hardened.registers.iter().map(ToString::to_string).collect();
    let keys: Vec<String> = names.iter().map(|name| hints.in_first_copy(name)).collect();
    let in_lane =
        |lane: usize| (0..names.len()).filter(|&index| hints.lane_of(&names[index]) == Some(lane)).collect::<Vec<_>>();
    let twins: FxHashMap<&String, usize> =
        in_lane((lane + 1) % 3).into_iter().map(|index| (&keys[index], index)).collect();
    let mut recovery = Recovery { edges: 0, left: in_lane(lane) };
    while !recovery.left.is_empty() && !engine.is_out_of_time() {
        let mut symbols = Symbols::default();
        let mut state: Vec<Lit> = keys.iter().map(|key| symbols.bit(key.clone(), 0)).collect();
        let right = state.clone();
        recovery.left.iter().for_each(|&index| state[index] = symbols.aig.input());
        let frame = symbols.frame(hardened, &state, input, |name| hints.in_first_copy(name));
        let (count, mut oracle) = (recovery.left.len(), Oracle::new(&symbols.aig, engine.deadline.time));
        recovery.left.retain(|&index| {
            let Some(&twin) = twins.get(&keys[index]) else { return true };
            let [own, good] =
                [index, twin].map(|other| frame.behaviour(&mut oracle.aig, &hardened.registers[other], right[index]));
            let Some(clocks) = own.clock.zip(good.clock) else { return true };
            let differences =
                [clocks, (own.settled, good.settled), (own.next, good.next)].map(|(a, b)| oracle.aig.xor(a, b));
            differences.into_iter().any(|difference| oracle.is_possible(difference) != Some(false))
        });
        if recovery.left.len() == count {
            break;
        }
        recovery.edges += 1;
    }
    recovery
}
