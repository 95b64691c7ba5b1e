//! A counterexample in the user's own port names, and a testbench that shows it in their simulator.

use super::adapter::Fitted;
use super::declared::{declaration, is_ascending_array};
use crate::check::{Counterexample, Output};
use crate::design::Design;
use crate::design::header::Hdl;
use crate::design::import::{Imported, UNKNOWNS};
use crate::emit::{Replay, ReplayPort};
use crate::error::Result;
use crate::gates::Bus;

/// `example` is one of the fitted netlist; the result is one of the user's.
pub fn translated(circuit: &Imported, fitted: &Fitted, example: &Counterexample) -> Counterexample {
    let theirs = &circuit.netlist;
    let mut translated =
        Counterexample { broken: Vec::new(), start: example.start.clone(), cycles: Vec::new(), outputs: Vec::new() };
    example.visit(&fitted.netlist, |simulator| {
        translated
            .cycles
            .push(theirs.input_nets().map(|net| simulator.get(fitted.moved[net.index()]) & 1 == 1).collect());
    });
    let last = translated.last_cycle(theirs);
    let mut outputs: Vec<Option<Output>> = vec![None; theirs.outputs.len()];
    for ours in &example.outputs {
        let bits = fitted.binding.links.iter().filter(|link| link.ours == ours.port).flat_map(|link| &link.theirs.bits);
        for (&(bit, inverted), &expected) in bits.zip(&ours.expected) {
            let bus = &theirs.outputs[bit.port];
            let as_it_is = || Output {
                port: bus.name.clone(),
                expected: last.read(bus).collect(),
                actual: last.read(bus).collect(),
            };
            outputs[bit.port].get_or_insert_with(as_it_is).expected[bit.place] = expected ^ inverted;
        }
    }
    translated.outputs = outputs.into_iter().flatten().collect();
    translated.broken = translated
        .outputs
        .iter()
        .filter(|output| output.expected != output.actual)
        .map(|output| output.port.clone())
        .collect();
    translated
}

/// In the design's own language; Verilog for a netlist. `example` is a translated one.
pub fn testbench(design: &Design, circuit: &Imported, fitted: &Fitted, example: &Counterexample) -> Result<String> {
    let mut netlist = circuit.netlist.clone();
    netlist.inputs.retain(|bus| bus.name != UNKNOWNS);
    let reset = fitted.binding.reset.as_ref().map(|reset| (reset.bits[0].0.port, !reset.bits[0].1));
    let mut replay = example.as_replay(&netlist, reset, |bus| replay_port(design, bus, fitted.binding.spec.width));
    let Some(workspace) = &design.workspace else { return replay.verilog() };
    if workspace.language == Hdl::Verilog {
        replay.parameters = workspace.verilog_parameters()?;
        return replay.verilog();
    }
    replay.context = workspace.top.context.clone();
    for generic in &workspace.top.parameters {
        replay.constants.extend(
            workspace.vhdl_generic(generic).map(|value| [generic.name.clone(), generic.data_type.clone(), value]),
        );
    }
    replay.vhdl()
}

fn replay_port(design: &Design, bus: &Bus, word: usize) -> ReplayPort {
    let mut port = ReplayPort::plain(bus);
    let Some(declared) = declaration(design, &bus.name) else { return port };
    port.vhdl_type = declared.data_type.clone();
    port.word = word;
    if !declared.unpacked.is_empty() {
        let last = (bus.bits.len()
            / if bus.bits.len().is_multiple_of(word) && bus.bits.len() > word { word } else { 1 })
            as i64
            - 1;
        port.unpacked = Some(if is_ascending_array(design, &bus.name) { [0, last] } else { [last, 0] });
    }
    port
}

impl Counterexample {
    /// `reset` is an input port and the level that resets it, for one cycle ahead of the others.
    pub fn as_replay(
        &self,
        netlist: &crate::gates::Netlist,
        reset: Option<(usize, bool)>,
        port: impl Fn(&Bus) -> ReplayPort,
    ) -> Replay {
        let mut replay = Replay::of(netlist, port);
        for bits in &self.cycles {
            let mut bits = bits.as_slice();
            replay.cycles.push(
                netlist.inputs.iter().map(|bus| bits.split_off(..bus.bits.len()).map(<[bool]>::to_vec)).collect(),
            );
        }
        if let Some(clock) = netlist.clock_port() {
            replay.cycles.iter_mut().for_each(|cycle| cycle[clock] = Some(vec![false]));
        }
        if let Some(((port, level), mut first)) = reset.zip(replay.cycles.first().cloned()) {
            first[port] = Some(vec![level; netlist.inputs[port].bits.len()]);
            replay.cycles.insert(0, first);
        }
        let expected = |bus: &Bus| {
            self.outputs
                .iter()
                .find(|output| output.port == bus.name && self.broken.contains(&output.port))
                .map(|output| output.expected.clone())
        };
        replay.cycles.last_mut().into_iter().for_each(|last| last.extend(netlist.outputs.iter().map(expected)));
        replay
    }
}
