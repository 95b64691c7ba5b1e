//! The values of one run, and the loop that brings them up to date.

use super::compile::Compiler;
use super::graph::{Node, Slot};
use super::schedule::{Instruction, LOGIC_GROUPS, Schedule};
use crate::rtl::{Design, Flat, Step, Wire};
use crate::sim::limbs;

const LOGIC: u64 = (1 << LOGIC_GROUPS) - 1;

/// Where a signal's limbs are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Slots {
    pub limbs: Vec<Slot>,
    pub width: usize,
}

pub struct WordSimulator<'a> {
    pub(super) flat: Flat<'a>,
    /// The ports, or every wire.
    pub(super) observed: Vec<(Wire, Slots)>,
    pub(super) schedule: Schedule,
    /// By slot. The length is a power of two.
    values: Vec<u64>,
    /// The groups whose operands have changed.
    awake: u64,
    /// The groups that have run since this was last cleared.
    pub(super) have_run: u64,
}

impl<'a> WordSimulator<'a> {
    /// Starts with all inputs and registers 0. Unless it `shows_all`, only ports can be read.
    pub fn new(design: &'a Design, shows_all: bool) -> Self {
        let flat = Flat::new(design);
        let reset = design.top().clocking.map(|pins| flat.top_wire(pins.reset));
        let mut compiler = Compiler::new(&flat, design.width, reset);
        let inner = flat.steps.iter().filter_map(|step| match *step {
            Step::Source(wire) | Step::Assign(wire, _) | Step::Connect(wire, _) => Some(wire),
            Step::Register(_) => None,
        });
        let wires = inner.filter(|&wire| shows_all || (flat.path(wire).is_empty() && flat.port_number(wire).is_some()));
        let slots =
            |wire: Wire| (wire, Slots { limbs: compiler.slots(wire), width: flat.wire_size(wire).at(design.width) });
        let observed: Vec<(Wire, Slots)> = wires.map(slots).collect();
        let Compiler { mut graph, registers, .. } = compiler;
        let schedule =
            Schedule::new(&mut graph, &registers, observed.iter().flat_map(|(_, slots)| slots.limbs.clone()));
        let initial = |slot: usize| if let Some(Node::Constant(value)) = graph.nodes.get(slot) { *value } else { 0 };
        let values = (0..graph.nodes.len().next_power_of_two()).map(initial).collect();
        Self { flat, observed, schedule, values, awake: !0, have_run: 0 }
    }

    pub fn port(&self, name: &str) -> &Slots {
        let is_it = |wire: Wire| self.flat.path(wire).is_empty() && self.flat.name(wire) == name;
        &self.observed.iter().find(|(wire, _)| is_it(*wire)).expect("a design has the ports of its spec").1
    }

    /// A port's bits, lowest first.
    pub fn read(&self, port: &str) -> Vec<bool> {
        let slots = self.port(port);
        limbs::unpacked(&slots.limbs.iter().map(|&slot| self.get(slot)).collect::<Vec<u64>>(), slots.width)
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> u64 {
        self.values[slot as usize]
    }

    /// Sets a limb of an input.
    #[inline]
    pub fn set(&mut self, slot: Slot, value: u64) {
        if std::mem::replace(&mut self.values[slot as usize], value) != value {
            self.awake |= self.schedule.readers[slot as usize];
        }
    }

    /// Brings every signal up to date with the inputs and registers.
    pub fn settle(&mut self) {
        self.run(LOGIC);
    }

    /// A rising clock edge, on settled signals.
    pub fn clock(&mut self) {
        self.run(!LOGIC);
    }

    #[inline]
    fn run(&mut self, groups: u64) {
        let (values, mut awake) = (self.values.as_mut_slice(), self.awake);
        let Some(last) = values.len().checked_sub(1) else { return };
        // The mask changes no slot. It spares the bounds checks, which are a quarter of the work.
        let at = |slot: Slot| slot as usize & last;
        while awake & groups != 0 {
            let group = (awake & groups).trailing_zeros();
            awake &= !(1 << group);
            self.have_run |= 1 << group;
            for &Instruction { kind, operands: [a, b, c], result, wakes } in &self.schedule.groups[group as usize] {
                let value = kind.evaluate([values[at(a)], values[at(b)], values[at(c)]]);
                if wakes != 0 {
                    awake |= std::hint::select_unpredictable(values[at(result)] != value, wakes, 0);
                }
                values[at(result)] = value;
            }
        }
        self.awake = awake;
    }
}
