//! What the flip-flops of a netlist are called.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::builder::UNKNOWN;
use crate::design::import::{Bit, Module, Named};

/// The name, type and attributes of a cell, with its stored bit and the net on its output.
pub type FlipFlop = (String, String, BTreeMap<String, Value>, [Bit; 2]);

const WIDEST_REGISTER: usize = 1 << 16;

/// Vivado names the cell after the register, as in `count_reg[3]`, and its net after anything.
/// Other tools name the net, which then stands, if it has a name.
pub fn name_flip_flops(module: &mut Module, flip_flops: Vec<FlipFlop>) {
    let visible = module.netnames.values().filter(|named| named.hide_name == 0);
    let named_nets: FxHashSet<Bit> = visible.flat_map(|named| named.bits.iter().copied()).collect();
    let mut registers: BTreeMap<String, Named> = BTreeMap::new();
    for (name, kind, attributes, [stored, net]) in flip_flops {
        let (stem, index) = indexed(&name).unwrap_or((&name, 0));
        let is_made_up = name.contains('$') || name.contains(&kind);
        if is_made_up || (named_nets.contains(&net) && !stem.ends_with("_reg")) {
            continue;
        }
        let register = registers.entry(stem.into()).or_insert(Named { attributes, ..Named::default() });
        // A register of which only bit 0 is left would lose its index.
        let width = if stem == name { 1 } else { (index + 1).max(2) };
        register.bits.resize(register.bits.len().max(width), UNKNOWN);
        register.bits[index] = stored;
    }
    for (name, register) in registers {
        module.netnames.entry(name).or_insert(register);
    }
}

fn indexed(name: &str) -> Option<(&str, usize)> {
    let (stem, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((stem, index.parse().ok().filter(|&index| index < WIDEST_REGISTER)?))
}
