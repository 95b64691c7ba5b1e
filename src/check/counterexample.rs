//! A fault as a user sees it: inputs, and the outputs that were wrong for them.
//!
//! The values come from running the netlist in the simulator and the model on plain bits, not
//! from the engine that found the fault.

use std::path::Path;

use super::Reference;
use super::product::{as_modelled, input_places, model_inputs};
use crate::error::{Error, Result};
use crate::gates::Netlist;
use crate::model::{self, Outputs, State};
use crate::prove::{Machine, Witness};
use crate::sim::{Simulator, Trace, lanes};
use crate::spec::{Role, Spec};

#[derive(Debug, Clone)]
pub struct Counterexample {
    /// The claims that the last cycle breaks.
    pub broken: Vec<String>,
    /// What the flip-flops hold before the first cycle.
    pub start: Vec<bool>,
    /// For each cycle, the bits of the netlist's inputs.
    pub cycles: Vec<Vec<bool>>,
    /// In the last cycle.
    pub outputs: Vec<Output>,
}

#[derive(Debug, Clone)]
pub struct Output {
    pub port: String,
    pub expected: Vec<bool>,
    pub actual: Vec<bool>,
}

impl Counterexample {
    pub(super) fn replay(
        spec: &Spec,
        (netlist, reference): (&Netlist, Reference),
        machine: &Machine,
        witness: &Witness,
    ) -> Result<Self> {
        let not_real = || Error::bug("a counterexample did not replay");
        let (_, values) = machine.replay(witness).ok_or_else(not_real)?;
        let (own_start, other_start) = witness.start.split_at(netlist.flops.len());
        let mut example = Self::of(spec, netlist, own_start, &witness.cycles);
        example.broken = machine.broken_claims(&values);

        let terms = reference.terms();
        let simulator = example.last_cycle(netlist);
        let other = match reference {
            Reference::Netlist(other) => {
                Some((other, Self::of(spec, other, other_start, &witness.cycles).last_cycle(other)))
            }
            _ => None,
        };
        for port in spec.output_ports() {
            let Some(bus) = netlist.outputs.iter().find(|bus| bus.name == port.name) else { continue };
            let actual: Vec<bool> = simulator.read(bus).collect();
            // An output counts once its pipeline has filled since the last reset.
            let latency = terms.latency_of(&port.name);
            let earlier = &witness.cycles[..witness.cycles.len().saturating_sub(latency)];
            let is_in_reset = |inputs: &Vec<bool>| model_inputs(spec, netlist, inputs).reset;
            let is_filling = latency > 0 && witness.cycles.iter().rev().take(latency + 1).any(is_in_reset);
            let Some(modelled) = model_outputs(spec, netlist, earlier).filter(|_| !is_filling) else { continue };
            if terms.needs_majority(port.role) && modelled.get(Role::NoMajority)[0] {
                continue;
            }
            let is_code = |good: bool| as_modelled(spec, port.role, actual.clone()).iter().all(|&bit| bit == good);
            let expected = match (&other, port.role, modelled.get(port.role)) {
                (Some((other, simulator)), ..) => {
                    simulator.read(other.port(&port.name).ok_or_else(not_real)?).collect()
                }
                (_, Role::Check, &[good]) if is_code(good) => actual.clone(),
                (_, Role::Check, &[good]) => vec![good, false],
                (.., bits) => bits.to_vec(),
            };
            if (expected != actual) != example.broken.contains(&port.name) {
                return Err(not_real());
            }
            example.outputs.push(Output { port: port.name, expected, actual });
        }
        Ok(example)
    }

    /// A netlist's share of the machine's inputs.
    fn of(spec: &Spec, netlist: &Netlist, start: &[bool], cycles: &[Vec<bool>]) -> Self {
        let places = input_places(spec, netlist);
        let cycles = cycles.iter().map(|inputs| places.iter().map(|&place| inputs[place]).collect()).collect();
        Self { broken: Vec::new(), start: start[..netlist.flops.len()].to_vec(), cycles, outputs: Vec::new() }
    }

    /// The netlist in the cycle that goes wrong.
    pub fn last_cycle<'a>(&self, netlist: &'a Netlist) -> Simulator<'a> {
        let mut last = Simulator::new(netlist);
        self.visit(netlist, |simulator| last = simulator.clone());
        last
    }

    /// Shows `visit` the settled netlist in each cycle.
    pub fn visit<'a>(&self, netlist: &'a Netlist, mut visit: impl FnMut(&Simulator<'a>)) {
        let mut simulator = Simulator::new(netlist);
        netlist.flops.iter().zip(&self.start).for_each(|(flop, &bit)| simulator.set(flop.q, lanes(bit)));
        for inputs in &self.cycles {
            netlist.input_nets().zip(inputs).for_each(|(net, &bit)| simulator.set(net, lanes(bit)));
            simulator.settle();
            visit(&simulator);
            simulator.clock();
        }
    }

    pub fn write_vcd(&self, netlist: &Netlist, path: &Path) -> Result<()> {
        let mut trace = Trace::create(path, netlist)?;
        let mut written = Ok(());
        self.visit(netlist, |simulator| written = written.clone().and_then(|()| trace.cycle(&mut simulator.clone())));
        written.and_then(|()| trace.finish())
    }
}

fn model_outputs(spec: &Spec, netlist: &Netlist, cycles: &[Vec<bool>]) -> Option<Outputs<bool>> {
    let (mut state, mut outputs) = (State::after_reset(spec), None);
    for inputs in cycles {
        let cycle = model::step(spec, &state, &model_inputs(spec, netlist, inputs));
        (state, outputs) = (cycle.next, Some(cycle.outputs));
    }
    outputs
}
