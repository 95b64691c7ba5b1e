//! AIGER. Its clock is implicit, and it has no reset, so that becomes logic around the latches.

use flussab_aiger::aig::{OrderedAig, OrderedAndGate, OrderedLatch, Symbol, SymbolTarget};
use flussab_aiger::{ascii, binary};

use super::{GENERATED_MARK, Header};
use crate::gates::{Aig, Bus, Lit, Netlist, Node, Transition};

pub fn aiger(netlist: &Netlist, header: &Header, is_binary: bool) -> Vec<u8> {
    let mut aig = Aig::default();
    let inputs: Vec<Lit> =
        netlist.input_nets().map(|net| if Some(net) == netlist.clock { Lit::FALSE } else { aig.input() }).collect();
    let (input_count, state) = (aig.inputs().len(), aig.input_word(netlist.flops.len()));
    let transition = Transition::new(&mut aig, netlist, &inputs, &state);
    let outputs: Vec<Lit> = netlist.outputs.iter().flat_map(|bus| transition.bus(bus)).collect();

    // The inputs and latches are the first nodes, as AIGER wants them.
    let (mut codes, mut and_gates): (Vec<u32>, _) =
        ((0..aig.nodes().len() as u32).map(|node| 2 * node).collect(), Vec::new());
    let code = |codes: &[u32], lit: Lit| codes[lit.node()] ^ u32::from(lit.is_inverted());
    let mut and = |a: u32, b: u32| {
        and_gates.push(OrderedAndGate { inputs: [a.max(b), a.min(b)] });
        2 * (aig.inputs().len() + and_gates.len()) as u32
    };
    for node in aig.cone(&[outputs.as_slice(), &transition.next].concat(), |_| false) {
        let Some([a, b]) = aig.nodes()[node].operands().map(|operands| operands.map(|lit| code(&codes, lit))) else {
            continue;
        };
        let both = and(a, b);
        codes[node] = if matches!(aig.nodes()[node], Node::And(..)) {
            both
        } else {
            let neither = and(a ^ 1, b ^ 1);
            and(both ^ 1, neither ^ 1)
        };
    }
    let symbols = |buses: &[Bus], target: fn(usize) -> SymbolTarget| {
        let buses = buses.iter().filter(|bus| !netlist.is_clock(bus));
        let names = buses.flat_map(|bus| (0..bus.bits.len()).map(|bit| bus.bit_name(bit)));
        names
            .enumerate()
            .map(|(index, name)| Symbol { target: target(index), name: name.into() })
            .collect::<Vec<Symbol>>()
    };
    let latch = |(flop, &next): (&crate::gates::Flop, &Lit)| OrderedLatch {
        next_state: code(&codes, next),
        initialization: flop.reset.map(|reset| reset.value),
    };
    let ordered = OrderedAig {
        max_var_index: aig.inputs().len() + and_gates.len(),
        input_count,
        latches: netlist.flops.iter().zip(&transition.next).map(latch).collect(),
        outputs: outputs.iter().map(|&lit| code(&codes, lit)).collect(),
        and_gates,
        symbols: [symbols(&netlist.inputs, SymbolTarget::Input), symbols(&netlist.outputs, SymbolTarget::Output)]
            .concat(),
        comment: Some(format!(
            "{}\n{GENERATED_MARK}. Do not edit; make it again with\n  {}",
            header.summary, header.command
        )),
        ..OrderedAig::default()
    };
    let mut bytes = Vec::new();
    let mut writer = flussab::DeferredWriter::from_write(&mut bytes);
    match is_binary {
        true => binary::Writer::new(writer).write_ordered_aig(&ordered),
        false => {
            ascii::Writer::new(&mut writer).write_ordered_aig(&ordered);
            drop(writer);
        }
    }
    bytes
}
