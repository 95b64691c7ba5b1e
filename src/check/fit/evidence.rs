//! A counterexample in the user's own port names, and a testbench that shows it in their simulator.

use super::adapter::Fitted;
use crate::check::{Counterexample, Output};
use crate::design::Design;
use crate::design::comparison::Step;
use crate::design::import::{Imported, UNKNOWNS};
use crate::emit::{Replay, ReplayPort};
use crate::error::Result;
use crate::gates::{Bus, Netlist};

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
    let (steps, settled) = run_of(design, &circuit.netlist, fitted, example);
    let last = example.last_cycle(&circuit.netlist);
    // Where only a simulator of the source is wrong, the gates have the right value.
    let right = |name: &String| match example.outputs.iter().find(|output| output.port == *name) {
        Some(output) => Some(output.expected.clone()),
        None => Some(last.read(circuit.netlist.port(name)?).collect()),
    };
    let mut expected = Vec::new();
    for bus in &design.schematic.logic.outputs {
        let bits = right(&bus.name).filter(|_| example.broken.contains(&bus.name)).unwrap_or_default();
        expected.extend((0..bus.bits.len()).map(|bit| bits.get(bit).copied()));
    }
    design.testbench(
        &steps,
        |step| if step + 1 == steps.len() { expected.clone() } else { Vec::new() },
        |step| format!("cycle {}", settled.partition_point(|&end| end < step)),
    )
}

/// For each input bit of the netlist, its place in a step of the design.
pub(super) fn places(design: &Design, netlist: &Netlist) -> Vec<Option<usize>> {
    let ports = &design.schematic.logic.inputs;
    let of_port = |bus: &Bus| {
        let port = ports.iter().position(|port| port.name == bus.name && port.name != UNKNOWNS);
        let start = port.map(|port| ports[..port].iter().map(|earlier| earlier.bits.len()).sum::<usize>());
        (0..bus.bits.len()).map(move |bit| Some(start? + bit))
    };
    netlist.inputs.iter().flat_map(of_port).collect()
}

/// A counterexample as steps from power-up, with a cycle of reset first; and the step in which each cycle has settled.
pub(super) fn run_of(
    design: &Design,
    netlist: &Netlist,
    fitted: &Fitted,
    example: &Counterexample,
) -> (Vec<Step>, Vec<usize>) {
    let mut cycles = example.cycles.clone();
    if let Some((reset, mut first)) = fitted.binding.reset.as_ref().zip(cycles.first().cloned()) {
        for &(bit, inverted) in &reset.bits {
            let start: usize = netlist.inputs[..bit.port].iter().map(|bus| bus.bits.len()).sum();
            first[start + bit.place] = !inverted;
        }
        cycles.insert(0, first);
    }
    let places = places(design, netlist);
    let step = |cycle: &Vec<bool>| {
        let mut step = vec![false; design.schematic.logic.input_nets().count()];
        places
            .iter()
            .zip(cycle)
            .filter_map(|(&place, &bit)| Some((place?, bit)))
            .for_each(|(place, bit)| step[place] = bit);
        step
    };
    design.steps_of_cycles(&cycles.iter().map(step).collect::<Vec<Step>>())
}

impl Counterexample {
    /// `reset` is an input port and the level that resets it, for one cycle ahead of the others.
    pub fn as_replay(
        &self,
        netlist: &Netlist,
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
