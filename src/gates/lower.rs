//! From a word-level design to a netlist, at the design's default `WIDTH`.

use super::{Bus, Flop, FlopReset, Kind, NamedSignal, Net, Netlist};
use crate::rtl::{Design, Expr, Item, Logic, Module, Op, Relation, Shape, SignalId};

/// One instance of a module.
struct Scope<'a> {
    module: &'a Module,
    path: String,
    width: usize,
    drivers: Vec<Driver<'a>>,
    nets: Vec<Option<Vec<Net>>>,
}

#[derive(Clone, Copy)]
enum Driver<'a> {
    /// A top-level input, a register, or a signal that was dropped.
    Source,
    /// An expression over the signals of a scope.
    Value(usize, &'a Expr),
    /// An output of an instance.
    Output(usize, SignalId),
}

struct Lowering<'a> {
    scopes: Vec<Scope<'a>>,
    netlist: Netlist,
}

pub fn lower(design: &Design) -> Netlist {
    let mut lowering = Lowering { scopes: Vec::new(), netlist: Netlist::new(&design.top().name) };
    lowering.elaborate(design, design.top(), String::new(), design.width);
    for port in &design.top().ports {
        let bus = lowering.bus(0, port.signal);
        if port.is_output { &mut lowering.netlist.outputs } else { &mut lowering.netlist.inputs }.push(bus);
    }
    lowering.netlist.clock = design.top().clocking.map(|pins| lowering.bus(0, pins.clock).bits[0]);
    for scope in 0..lowering.scopes.len() {
        lowering.record(scope);
    }
    lowering.netlist.swept()
}

/// An upper bound on the two-input gates and flip-flops that [`lower`] would make.
pub fn gate_bound(design: &Design) -> u64 {
    module_bound(design, design.top(), design.width)
}

fn module_bound(design: &Design, module: &Module, width: usize) -> u64 {
    let mut total = 0;
    for item in module.items() {
        let mut count = |inner: &Expr| {
            let bits = inner.operands().last().map_or(0, |operand| operand.size().at(width));
            let gates_a_bit = match inner.op() {
                Op::Gate(_, operands) | Op::Nand(operands) => operands.len() - 1,
                Op::Reduce(..) => 1,
                Op::Compare(Relation::Equal, _) => 2,
                Op::Mux(_) => 3,
                Op::Table(_, operands) => operands.len(),
                Op::Compare(Relation::Below, _) => 4,
                Op::Add(_) | Op::Sub(_) => 6,
                _ => 0,
            };
            total += (bits * gates_a_bit) as u64;
        };
        match item {
            Item::Assign { value, .. } => value.walk(&mut count),
            Item::Register { next, .. } => {
                next.walk(&mut count);
                total += next.size().at(width) as u64;
            }
            Item::Instance(instance) => {
                total += module_bound(design, &design.modules[instance.module], instance.width.at(width));
            }
        }
    }
    total
}

impl<'a> Lowering<'a> {
    fn elaborate(&mut self, design: &'a Design, module: &'a Module, path: String, width: usize) -> usize {
        let scope = self.scopes.len();
        let count = module.signals.len();
        self.scopes.push(Scope { module, path, width, drivers: vec![Driver::Source; count], nets: vec![None; count] });
        for item in module.items() {
            match item {
                Item::Assign { signal, value } => {
                    self.scopes[scope].drivers[signal.index()] = Driver::Value(scope, value)
                }
                Item::Register { .. } => {}
                Item::Instance(instance) => {
                    let path = format!("{}.{}", self.scopes[scope].path, instance.name).trim_start_matches('.').into();
                    let inner = &design.modules[instance.module];
                    let child = self.elaborate(design, inner, path, instance.width.at(width));
                    for (port, value) in inner.ports.iter().zip(&instance.connections) {
                        match value.signal().filter(|_| port.is_output) {
                            Some(signal) => {
                                self.scopes[scope].drivers[signal.index()] = Driver::Output(child, port.signal)
                            }
                            None => self.scopes[child].drivers[port.signal.index()] = Driver::Value(scope, value),
                        }
                    }
                }
            }
        }
        scope
    }

    /// Adds a scope's flip-flops, and lowers whatever no output has asked for.
    fn record(&mut self, scope: usize) {
        let module = self.scopes[scope].module;
        module.ports.iter().for_each(|port| self.resolve(scope, port.signal));
        for item in module.items() {
            if let Item::Register { signal, next, reset_to_ones } = item {
                self.flops(scope, *signal, next, *reset_to_ones);
            }
        }
    }

    fn flops(&mut self, scope: usize, signal: SignalId, next: &Expr, value: bool) {
        let clocking = self.scopes[scope].module.clocking.expect("a register has a clock");
        let net = self.bus(scope, clocking.reset).bits[0];
        let reset = FlopReset { net, active_high: clocking.active_high, asynchronous: clocking.asynchronous, value };
        next.walk(&mut |inner| inner.signal().into_iter().for_each(|read| self.resolve(scope, read)));
        for (q, d) in self.bus(scope, signal).bits.into_iter().zip(self.expression(scope, next)) {
            self.netlist.flops.push(Flop { q, d, reset: Some(reset), initial: None });
        }
    }

    fn bus(&mut self, scope: usize, id: SignalId) -> Bus {
        self.resolve(scope, id);
        let signal = self.scopes[scope].module.signal(id);
        Bus { name: signal.name.clone(), bits: self.nets(scope, id).to_vec(), is_vector: signal.shape != Shape::Bit }
    }

    fn nets(&self, scope: usize, signal: SignalId) -> &[Net] {
        self.scopes[scope].nets[signal.index()].as_deref().expect("a design has no combinational loop")
    }

    /// Lowers a signal and all that it reads, without recursion: chains can be thousands long.
    fn resolve(&mut self, scope: usize, signal: SignalId) {
        let mut pending = vec![(scope, signal, false)];
        while let Some((scope, signal, operands_done)) = pending.pop() {
            if self.scopes[scope].nets[signal.index()].is_some() {
                continue;
            }
            let driver = self.scopes[scope].drivers[signal.index()];
            if !operands_done {
                pending.push((scope, signal, true));
                let start = pending.len();
                match driver {
                    Driver::Source => {}
                    Driver::Output(child, port) => pending.push((child, port, false)),
                    Driver::Value(home, value) => {
                        value.walk(&mut |inner| pending.extend(inner.signal().map(|read| (home, read, false))));
                    }
                }
                pending[start..].reverse();
                continue;
            }
            let nets = match driver {
                Driver::Source => {
                    let Scope { module, width, .. } = self.scopes[scope];
                    (0..module.signal(signal).shape.size().at(width)).map(|_| self.netlist.source()).collect()
                }
                Driver::Output(child, port) => self.nets(child, port).to_vec(),
                Driver::Value(home, value) => self.expression(home, value),
            };
            self.scopes[scope].nets[signal.index()] = Some(nets);
            let (instance, bus) = (self.scopes[scope].path.clone(), self.bus(scope, signal));
            self.netlist.signals.push(NamedSignal { instance, source: String::new(), bus });
        }
    }

    fn expression(&mut self, scope: usize, value: &Expr) -> Vec<Net> {
        let width = self.scopes[scope].width;
        let size = value.size().at(width);
        let operands: Vec<Vec<Net>> = value.operands().iter().map(|operand| self.expression(scope, operand)).collect();
        let bitwise = |netlist: &mut Netlist, kind: Kind| {
            // A select is one bit wide and serves every position.
            let pins = |bit: usize| operands.iter().map(|nets| nets[bit.min(nets.len() - 1)]).collect::<Vec<Net>>();
            (0..size).map(|bit| netlist.gate(kind, &pins(bit))).collect()
        };
        let netlist = &mut self.netlist;
        match value.op() {
            Op::Signal(id) => self.nets(scope, *id).to_vec(),
            Op::Part(id, low) => self.nets(scope, *id)[low.at(width)..][..size].to_vec(),
            Op::Fill(value) => vec![Net::constant(*value); size],
            Op::Number(value) => (0..size).map(|bit| Net::constant(value >> bit & 1 == 1)).collect(),
            Op::Not(_) => bitwise(netlist, Kind::Not),
            Op::Gate(logic, _) => bitwise(netlist, kind_of(*logic)),
            Op::Nand(_) => bitwise(netlist, Kind::Nand),
            Op::Mux(_) => bitwise(netlist, Kind::Mux),
            Op::Table(entries, _) => bitwise(netlist, Kind::Lut(*entries)),
            Op::Reduce(logic, _) => vec![netlist.gate(kind_of(*logic), &operands[0])],
            Op::Concat(_) => operands.concat(),
            Op::Repeat(_) => vec![operands[0][0]; size],
            Op::Extend(_) => operands[0].iter().copied().chain(std::iter::repeat(Net::ZERO)).take(size).collect(),
            Op::Halve(_) => [&operands[0][1..], &[Net::ZERO]].concat(),
            Op::Compare(Relation::Equal, _) => vec![netlist.is_equal(&operands[0], &operands[1])],
            Op::Compare(Relation::Below, _) => vec![netlist.is_below(&operands[0], &operands[1])],
            Op::Add(_) => netlist.add(&operands[0], &operands[1]),
            Op::Sub(_) => netlist.subtract(&operands[0], &operands[1]),
        }
    }
}

fn kind_of(logic: Logic) -> Kind {
    match logic {
        Logic::And => Kind::And,
        Logic::Or => Kind::Or,
        Logic::Xor => Kind::Xor,
    }
}
