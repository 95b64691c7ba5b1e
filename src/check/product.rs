//! A netlist and its reference side by side, on the same inputs.
//!
//! The machine's inputs are the bits of the spec's input ports, then those of the netlist's other
//! inputs. Its first latches are the netlist's flip-flops. It starts just after reset, and reset
//! stays a free input, so a claim covers every later reset too.

use std::cell::RefCell;

use super::Reference;
use super::symbolic::{Symbol, lits, mark_waypoints};
use crate::gates::{Aig, Lit, Netlist, Transition};
use crate::model::{self, Bit, Cycle, Inputs, State};
use crate::prove::constants;
use crate::prove::{Claim, Latch, Machine};
use crate::spec::{Port, Role, Spec};

/// A machine being put together.
pub struct Parts<'a> {
    aig: &'a RefCell<Aig>,
    latches: Vec<Latch>,
}

impl<'a> Parts<'a> {
    /// A bit one cycle later.
    pub fn delayed(&mut self, bit: Symbol, initial: bool) -> Symbol<'a> {
        let now = self.aig.borrow_mut().input();
        self.latches.push(Latch { now, next: bit.lit, initial: Some(initial) });
        Symbol::word(self.aig, &[now])[0]
    }

    fn netlist(&mut self, spec: &Spec, netlist: &Netlist, inputs: &[Lit]) -> Transition {
        let flops = self.fresh(netlist.flops.len());
        let wired: Vec<Lit> = input_places(spec, netlist).into_iter().map(|place| inputs[place]).collect();
        let transition = Transition::new(&mut self.aig.borrow_mut(), netlist, &wired, &flops);
        self.add_latches(&flops, &transition.next, initial_state(spec, netlist));
        transition
    }

    fn model(&mut self, spec: &Spec, inputs: &Inputs<Symbol<'a>>) -> Cycle<Symbol<'a>> {
        let after_reset = State::<bool>::after_reset(spec).bits(spec);
        let memory = self.fresh(after_reset.len());
        let cycle = model::step(spec, &State::from_bits(spec, Symbol::word(self.aig, &memory)), inputs);
        self.add_latches(&memory, &lits(&cycle.next.bits(spec)), after_reset.into_iter().map(Some));
        mark_waypoints(&cycle.workings);
        cycle
    }

    fn fresh(&self, bits: usize) -> Vec<Lit> {
        self.aig.borrow_mut().input_word(bits)
    }

    fn add_latches(&mut self, now: &[Lit], next: &[Lit], initial: impl IntoIterator<Item = Option<bool>>) {
        self.latches.extend(now.iter().zip(next).zip(initial).map(|((&now, &next), initial)| Latch {
            now,
            next,
            initial,
        }));
    }
}

pub fn build(spec: &Spec, netlist: &Netlist, reference: Reference) -> Machine {
    let terms = reference.terms();
    let aig = RefCell::new(Aig::default());
    let mut parts = Parts { aig: &aig, latches: Vec::new() };
    let free_bits = input_places(spec, netlist).into_iter().max().map_or(0, |last| last + 1);
    let inputs = parts.fresh(free_bits.max(spec_bits(spec)));
    let given = model_inputs(spec, netlist, &Symbol::word(&aig, &inputs));
    let circuit = parts.netlist(spec, netlist, &inputs);
    let mut has_majority = Symbol::from(true);
    let expected: Box<dyn Fn(&Port) -> _> = match reference {
        Reference::Netlist(other) => {
            let (transition, aig) = (parts.netlist(spec, other, &inputs), &aig);
            Box::new(move |port| {
                Symbol::word(aig, &other.port(&port.name).map_or(Vec::new(), |bus| transition.bus(bus)))
            })
        }
        _ => {
            let outputs = parts.model(spec, &given).outputs;
            if terms.majority_only {
                has_majority = !outputs.get(Role::NoMajority)[0];
            }
            Box::new(move |port| outputs.get(port.role).to_vec())
        }
    };

    // A pipeline's outputs count once it has filled since the last reset.
    let mut filled = vec![Symbol::from(true)];
    for stage in 0..terms.longest_latency() {
        filled.push(parts.delayed(filled[stage] & !given.reset, false) & !given.reset);
    }
    let mut claims = Vec::new();
    for port in spec.output_ports() {
        let Some(bus) = netlist.outputs.iter().find(|bus| bus.name == port.name) else { continue };
        let mut actual = Symbol::word(&aig, &circuit.bus(bus));
        assert_eq!(actual.len(), port.width, "width of {}", port.name);
        if !matches!(reference, Reference::Netlist(_)) {
            actual = as_modelled(spec, port.role, actual);
        }
        let wanted = expected(&port);
        let latency = terms.latency_of(&port.name);
        let mut counts = filled[latency];
        if terms.needs_majority(port.role) {
            counts = counts & (0..latency).fold(has_majority, |bit, _| parts.delayed(bit, false));
        }
        let mut pairs = Vec::new();
        for (bit, actual) in actual.into_iter().enumerate() {
            let wanted = (0..latency).fold(wanted[bit % wanted.len()], |wanted, _| parts.delayed(wanted, false));
            pairs.push([(actual & counts).lit, (wanted & counts).lit]);
        }
        claims.push(Claim { name: port.name, pairs });
    }
    let latches = parts.latches;
    Machine { aig: aig.take(), inputs, latches, claims }
}

/// A control port that the netlist lacks is held idle.
pub fn model_inputs<B: Bit>(spec: &Spec, netlist: &Netlist, bits: &[B]) -> Inputs<B> {
    let held = |port: Port| {
        let level = spec.idle_level(port.role).filter(|_| netlist.port(&port.name).is_none());
        std::iter::repeat_n(level, port.width)
    };
    let levels = spec.input_ports().into_iter().flat_map(held);
    Inputs::from_bits(spec, &levels.zip(bits).map(|(level, &bit)| level.map_or(bit, B::from)).collect::<Vec<B>>())
}

/// The model knows of `check_o` only whether the code is good. A registered code that is not is 00.
pub fn as_modelled<B: Bit>(spec: &Spec, role: Role, bits: Vec<B>) -> Vec<B> {
    match role {
        Role::Check if spec.registered => vec![bits[0] ^ bits[1], bits[0] | bits[1]],
        Role::Check => vec![bits[0] ^ bits[1]],
        _ => bits,
    }
}

/// For each of the netlist's input bits, which of the machine's inputs drives it.
pub fn input_places(spec: &Spec, netlist: &Netlist) -> Vec<usize> {
    let ports = spec.input_ports();
    let mut next_free = spec_bits(spec);
    let mut places = Vec::new();
    for bus in &netlist.inputs {
        let start = match ports.iter().position(|port| port.name == bus.name) {
            Some(index) => ports[..index].iter().map(|port| port.width).sum(),
            None => {
                next_free += bus.bits.len();
                next_free - bus.bits.len()
            }
        };
        places.extend(start..start + bus.bits.len());
    }
    places
}

/// The inputs that a shrunk counterexample leans towards.
pub fn idle_inputs(spec: &Spec, machine: &Machine) -> Vec<bool> {
    let levels =
        spec.input_ports().into_iter().flat_map(|port| vec![spec.idle_level(port.role) == Some(true); port.width]);
    levels.chain(std::iter::repeat(false)).take(machine.inputs.len()).collect()
}

pub fn initial_state(spec: &Spec, netlist: &Netlist) -> Vec<Option<bool>> {
    match spec.port_for(Role::Reset).filter(|reset| netlist.port(&reset.name).is_some()) {
        Some(reset) => {
            let (aig, next) = netlist.edge_with(&reset.name, spec.reset.is_active_high());
            constants(&aig, &next)
        }
        None => netlist.flops.iter().map(|flop| flop.initial).collect(),
    }
}

fn spec_bits(spec: &Spec) -> usize {
    spec.input_ports().iter().map(|port| port.width).sum()
}
