//! The promise of a triple voter: one upset is gone after one edge.
//!
//! More is proved: all the flip-flops of one instance may hold anything, and the next state is
//! still what it would have been. The names only group the flip-flops; any grouping covers each.

use rustc_hash::FxHashMap;

use crate::gates::{Aig, Lit, Netlist};
use crate::prove::Classes;
use crate::prove::{Claim, Machine};

pub const HEALS: &str = "an upset in one of the three copies of the voter is corrected by the next clock edge";

/// `classes` are the proved equalities of `product`, whose first latches are the netlist's flip-flops.
pub fn machine(product: &Machine, classes: &Classes, netlist: &Netlist) -> Machine {
    let homes = netlist.homes();
    let mut groups: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, flop) in netlist.flops.iter().enumerate() {
        let copy = homes[flop.q.index()].and_then(|(signal, _)| signal.instance.split('.').next());
        groups.entry(copy.unwrap_or_default()).or_default().push(index);
    }
    let mut aig = Aig::default();
    let (inputs, state) = (aig.input_word(product.inputs.len()), classes.any_state(&mut aig));
    let next = |aig: &mut Aig, state: &[Lit]| {
        let moved = product.frame(aig, &inputs, state);
        product.latches[..netlist.flops.len()].iter().map(|latch| latch.next.lookup(&moved)).collect::<Vec<Lit>>()
    };
    let undisturbed = next(&mut aig, &state);
    let mut pairs = Vec::new();
    for group in groups.values() {
        let mut upset = state.clone();
        group.iter().for_each(|&flop| upset[flop] = aig.input());
        pairs.extend(next(&mut aig, &upset).into_iter().zip(&undisturbed).map(|(after, &wanted)| [after, wanted]));
    }
    Machine {
        inputs: aig.inputs().to_vec(),
        aig,
        latches: Vec::new(),
        claims: vec![Claim { name: HEALS.into(), pairs }],
    }
}
