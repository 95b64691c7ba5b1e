//! BLIF, with one table for each gate. It has no reset, so a flip-flop's becomes tables around it.

use super::{GENERATED_MARK, Header};
use crate::gates::{Bus, FlopReset, Kind, Net, Netlist};

pub fn blif(netlist: &Netlist, header: &Header) -> String {
    let names = net_names(netlist);
    let name = |net: Net| names[net.index()].as_str();
    let bits = |buses: &[Bus]| {
        buses.iter().flat_map(|bus| (0..bus.bits.len()).map(|bit| bus.bit_name(bit))).collect::<Vec<_>>().join(" ")
    };
    let mut text =
        format!("# {}\n# {GENERATED_MARK}. Do not edit; make it again with\n#   {}\n", header.summary, header.command);
    text +=
        &format!(".model {}\n.inputs {}\n.outputs {}\n", netlist.name, bits(&netlist.inputs), bits(&netlist.outputs));
    let mut table = |inputs: &[&str], output: &str, rows: &str| {
        text += &format!(".names {}\n{rows}", [inputs, &[output]].concat().join(" "))
    };

    let outputs =
        netlist.outputs.iter().flat_map(|bus| bus.bits.iter().enumerate().map(|(bit, &net)| (net, bus.bit_name(bit))));
    let read = netlist
        .gates()
        .flat_map(|gate| gate.2.iter().copied())
        .chain(netlist.flops.iter().map(|flop| flop.d))
        .chain(outputs.clone().map(|output| output.0));
    for constant in read.filter(|net| net.as_constant().is_some()).collect::<std::collections::BTreeSet<Net>>() {
        table(&[], name(constant), if constant == Net::ONE { "1\n" } else { "" });
    }
    for (net, kind, operands) in netlist.gates() {
        table(
            &operands.iter().map(|&operand| name(operand)).collect::<Vec<_>>(),
            name(net),
            &rows(kind, operands.len()),
        );
    }
    outputs.filter(|(net, port)| name(*net) != port).for_each(|(net, port)| table(&[name(net)], &port, "1 1\n"));
    let mut latches = String::new();
    for flop in &netlist.flops {
        let (Some(FlopReset { net, active_high, asynchronous, value }), Some(clock)) = (flop.reset, netlist.clock)
        else {
            continue;
        };
        let (on, off, q) = (u8::from(active_high), u8::from(!active_high), name(flop.q));
        let rows = if value { format!("{on}- 1\n-1 1\n") } else { format!("{off}1 1\n") };
        let (next, held) = (format!("{q}.next"), if asynchronous { format!("{q}.held") } else { q.into() });
        table(&[name(net), name(flop.d)], &next, &rows);
        if asynchronous {
            table(&[name(net), &held], q, &rows);
        }
        latches += &format!(".latch {next} {held} re {} {}\n", name(clock), u8::from(value));
    }
    text + &latches + ".end\n"
}

/// A net that is an output takes the port's name, which saves a buffer.
fn net_names(netlist: &Netlist) -> Vec<String> {
    let homes = netlist.homes().into_iter().enumerate();
    let mut names: Vec<String> = homes
        .map(|(net, home)| home.filter(|_| net > 1).map_or_else(|| format!("n{net}"), Netlist::bit_name))
        .collect();
    for bus in netlist.outputs.iter().chain(&netlist.inputs) {
        bus.bits.iter().enumerate().for_each(|(bit, net)| names[net.index()] = bus.bit_name(bit));
    }
    names
}

fn rows(kind: Kind, pins: usize) -> String {
    match kind {
        Kind::And => format!("{} 1\n", "1".repeat(pins)),
        Kind::Nand => format!("{} 0\n", "1".repeat(pins)),
        Kind::Or => format!("{} 0\n", "0".repeat(pins)),
        _ => {
            let ones = (0..1u64 << pins).filter(|entry| kind.evaluate(pins, |pin| entry >> pin) & 1 == 1);
            ones.map(|entry| {
                (0..pins).map(|pin| if entry >> pin & 1 == 1 { '1' } else { '0' }).collect::<String>() + " 1\n"
            })
            .collect()
        }
    }
}
