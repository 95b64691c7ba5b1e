//! A design with its instances unfolded, as steps in an order in which they can be evaluated.
//!
//! The gates, the simulator and the proofs for every width all read a design through this.

use super::design::{Clocking, Design, Item, Module, Signal};
use super::expr::{Expr, Op, SignalId};
use super::size::{Shape, Size};

pub struct Flat<'a> {
    /// The top comes first.
    scopes: Vec<Scope<'a>>,
    /// A step only reads wires that earlier steps set.
    pub steps: Vec<Step<'a>>,
}

/// One instance of a module.
struct Scope<'a> {
    module: &'a Module,
    path: String,
    first_wire: usize,
}

/// A signal of one instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Wire {
    scope: usize,
    signal: SignalId,
    /// Its place among all wires.
    pub index: usize,
}

/// An expression over the signals of one instance.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    scope: usize,
    pub expr: &'a Expr,
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// An input of the top, or what a register holds.
    Source(Wire),
    Assign(Wire, Value<'a>),
    /// The first is driven by the second, an output of an instance.
    Connect(Wire, Wire),
    Register(Register<'a>),
}

#[derive(Clone, Copy)]
pub struct Register<'a> {
    pub wire: Wire,
    pub next: Value<'a>,
    pub reset: Wire,
    pub clocking: Clocking,
    pub reset_to_ones: bool,
}

impl<'a> Value<'a> {
    pub fn operands(self) -> impl Iterator<Item = Self> {
        self.expr.operands().iter().map(move |expr| Self { expr, ..self })
    }
}

impl<'a> Flat<'a> {
    pub fn new(design: &'a Design) -> Self {
        let (mut flat, mut drivers) = (Self { scopes: Vec::new(), steps: Vec::new() }, Vec::new());
        flat.unfold(design, design.top(), String::new(), &mut drivers);
        for scope in 0..flat.scopes.len() {
            let module = flat.scopes[scope].module;
            module.ports.iter().for_each(|port| flat.order(flat.wire(scope, port.signal), &mut drivers));
            for item in module.items() {
                let &Item::Register { signal, next: ref expr, reset_to_ones } = item else { continue };
                let clocking = module.clocking.expect("a register has a clock");
                let (wire, reset) = (flat.wire(scope, signal), flat.wire(scope, clocking.reset));
                let next = Value { scope, expr };
                for read in [vec![reset], flat.read_by(next), vec![wire]].concat() {
                    flat.order(read, &mut drivers);
                }
                flat.steps.push(Step::Register(Register { wire, next, reset, clocking, reset_to_ones }));
            }
        }
        flat
    }

    pub fn wire_count(&self) -> usize {
        self.scopes.last().map_or(0, |last| last.first_wire + last.module.signals.len())
    }

    pub fn top_wire(&self, signal: SignalId) -> Wire {
        self.wire(0, signal)
    }

    /// The top's outputs, or its inputs.
    pub fn ports(&self, outputs: bool) -> impl Iterator<Item = Wire> {
        let ports = self.scopes[0].module.ports.iter().filter(move |port| port.is_output == outputs);
        ports.map(|port| self.top_wire(port.signal))
    }

    pub fn registers(&self) -> impl Iterator<Item = Register<'a>> {
        self.steps.iter().filter_map(|step| if let Step::Register(register) = step { Some(*register) } else { None })
    }

    pub fn name(&self, wire: Wire) -> &'a str {
        &self.signal(wire).name
    }

    /// The names of the instances and the loop above a wire, joined by dots.
    pub fn path(&self, wire: Wire) -> String {
        let path = &self.scopes[wire.scope].path;
        let in_loop = |(label, pass)| format!("{path}.{label}[{pass}]").trim_start_matches('.').into();
        self.signal(wire).pass.map_or_else(|| path.clone(), in_loop)
    }

    /// Its place among the ports of its module.
    pub fn port_number(&self, wire: Wire) -> Option<usize> {
        self.scopes[wire.scope].module.ports.iter().position(|port| port.signal == wire.signal)
    }

    pub fn is_vector(&self, wire: Wire) -> bool {
        self.signal(wire).shape != Shape::Bit
    }

    pub fn wire_size(&self, wire: Wire) -> Size {
        self.signal(wire).shape.size()
    }

    /// If the value is a wire or a part of one: that wire, and the lowest bit that it takes.
    pub fn part(&self, value: Value) -> Option<(Wire, Size)> {
        let low = if let Op::Part(_, low) = *value.expr.op() { low } else { Size::default() };
        Some((self.wire(value.scope, value.expr.signal()?), low))
    }

    fn signal(&self, wire: Wire) -> &'a Signal {
        self.scopes[wire.scope].module.signal(wire.signal)
    }

    fn wire(&self, scope: usize, signal: SignalId) -> Wire {
        Wire { scope, signal, index: self.scopes[scope].first_wire + signal.index() }
    }

    fn read_by(&self, value: Value) -> Vec<Wire> {
        let mut wires = Vec::new();
        value.expr.walk(&mut |inner| wires.extend(inner.signal().map(|read| self.wire(value.scope, read))));
        wires
    }

    /// `drivers` gets the step that sets each wire.
    fn unfold(
        &mut self,
        design: &'a Design,
        module: &'a Module,
        path: String,
        drivers: &mut Vec<Option<Step<'a>>>,
    ) -> usize {
        let scope = self.scopes.len();
        self.scopes.push(Scope { module, path, first_wire: drivers.len() });
        drivers.extend((0..module.signals.len() as u32).map(|id| Some(Step::Source(self.wire(scope, SignalId(id))))));
        for item in module.items() {
            match item {
                Item::Assign { signal, value: expr } => {
                    let wire = self.wire(scope, *signal);
                    drivers[wire.index] = Some(Step::Assign(wire, Value { scope, expr }));
                }
                Item::Register { .. } => {}
                Item::Instance(instance) => {
                    let path = format!("{}.{}", self.scopes[scope].path, instance.name).trim_start_matches('.').into();
                    let inner = &design.modules[instance.module];
                    let child = self.unfold(design, inner, path, drivers);
                    for (port, expr) in inner.ports.iter().zip(&instance.connections) {
                        let inside = self.wire(child, port.signal);
                        match expr.signal().filter(|_| port.is_output).map(|signal| self.wire(scope, signal)) {
                            Some(outside) => drivers[outside.index] = Some(Step::Connect(outside, inside)),
                            None => drivers[inside.index] = Some(Step::Assign(inside, Value { scope, expr })),
                        }
                    }
                }
            }
        }
        scope
    }

    /// Moves the steps for a wire and all that it reads out of `drivers`, without recursion: chains can be thousands long.
    fn order(&mut self, wire: Wire, drivers: &mut [Option<Step<'a>>]) {
        let mut pending = vec![(wire, false)];
        while let Some((wire, operands_done)) = pending.pop() {
            let Some(step) = drivers[wire.index] else { continue };
            if operands_done {
                self.steps.extend(drivers[wire.index].take());
                continue;
            }
            pending.push((wire, true));
            match step {
                Step::Connect(_, inside) => pending.push((inside, false)),
                Step::Assign(_, value) => {
                    pending.extend(self.read_by(value).into_iter().rev().map(|read| (read, false)))
                }
                _ => {}
            }
        }
    }
}
