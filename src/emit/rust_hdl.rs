//! A block for rust-hdl: our Verilog as its wrapper, and the same gates as a table that `update` runs.

use serde_json::{Value, json};

use super::{Header, HeaderView, Template, render};
use crate::error::Result;
use crate::gates::{Aig, Bus, Lit, Netlist, Node, Transition};

pub fn rust_hdl(netlist: &Netlist, verilog: &str, header: &Header) -> Result<String> {
    let mut aig = Aig::default();
    let (inputs, state) = (aig.input_word(netlist.input_nets().count()), aig.input_word(netlist.flops.len()));
    let transition = Transition::new(&mut aig, netlist, &inputs, &state);
    let number = |lit: Lit| 2 * lit.node() + usize::from(lit.is_inverted());
    let gates = aig.nodes().iter().filter_map(|node| {
        node.operands().map(|[a, b]| format!("({}, {}, {}),", matches!(node, Node::Xor(..)), number(a), number(b)))
    });
    let table = |name: &str, lits: &[Lit]| json!({"name": name, "lines": lines(lits.iter().map(|&lit| format!("{},", number(lit))), 16)});
    let mut tables: Vec<Value> = netlist.outputs.iter().map(|bus| table(&bus.name, &transition.bus(bus))).collect();
    tables.extend((!state.is_empty()).then(|| table("next_state", &transition.next)));

    let input_of = |net| netlist.inputs.iter().find(|bus| bus.bits == [net]).map(|bus| bus.name.as_str());
    let clock = netlist.clock.and_then(input_of);
    let reset = netlist
        .asynchronous_resets()
        .next()
        .map(|(_, reset)| json!({"port": input_of(reset.net), "active_high": reset.active_high}));
    let port = |bus: &Bus, is_input: bool| {
        let kind = if bus.is_vector {
            format!("Bits<{}>", bus.bits.len())
        } else {
            if clock == Some(&bus.name) { "Clock" } else { "Bit" }.into()
        };
        json!({"name": bus.name, "is_input": is_input, "width": bus.bits.len(), "type": kind})
    };
    let ports: Vec<Value> = netlist
        .inputs
        .iter()
        .map(|bus| port(bus, true))
        .chain(netlist.outputs.iter().map(|bus| port(bus, false)))
        .collect();
    // The suffix keeps the name apart from Rust's keywords and rust-hdl's types.
    let block = netlist.name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect::<String>() + "Block";
    let values = json!({
        "header": HeaderView::new(header), "name": netlist.name, "block": block, "ports": ports, "clock": clock, "reset": reset,
        "gates": lines(gates, 5), "tables": tables, "verilog": verilog,
    });
    render(Template::RUST_HDL, &values)
}

fn lines(items: impl Iterator<Item = String>, a_line: usize) -> Vec<String> {
    items.collect::<Vec<String>>().chunks(a_line).map(|line| line.join(" ")).collect()
}
