//! From a word-level design to a netlist, at the design's default `WIDTH`.

use super::operators::operate;
use super::{Bus, Flop, FlopReset, NamedSignal, Net, Netlist};
use crate::rtl::{Clocking, Design, Expr, Flat, Item, Module, Op, Register, Relation, Step, Value, Wire};

struct Lowering<'a> {
    flat: &'a Flat<'a>,
    width: usize,
    nets: Vec<Vec<Net>>,
    netlist: Netlist,
}

pub fn lower(design: &Design) -> Netlist {
    let flat = &Flat::new(design);
    let (nets, netlist) = (vec![Vec::new(); flat.wire_count()], Netlist::new(&design.top().name));
    let mut lowering = Lowering { flat, width: design.width, nets, netlist };
    flat.steps.iter().for_each(|&step| lowering.take(step));
    let [inputs, outputs] = [false, true].map(|side| flat.ports(side).map(|port| lowering.bus(port)).collect());
    let Lowering { nets, mut netlist, .. } = lowering;
    (netlist.inputs, netlist.outputs) = (inputs, outputs);
    netlist.clock = design.top().clocking.map(|pins| nets[flat.top_wire(pins.clock).index][0]);
    netlist.swept()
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
                total += module_bound(design, &design.modules[instance.module], width);
            }
        }
    }
    total
}

impl Lowering<'_> {
    fn take(&mut self, step: Step) {
        let (wire, nets) = match step {
            Step::Source(wire) => {
                (wire, (0..self.flat.wire_size(wire).at(self.width)).map(|_| self.netlist.source()).collect())
            }
            Step::Assign(wire, value) => (wire, self.expression(value)),
            Step::Connect(wire, from) => (wire, self.nets[from.index].clone()),
            Step::Register(register) => return self.flops(register),
        };
        self.nets[wire.index] = nets;
        let (instance, bus) = (self.flat.path(wire), self.bus(wire));
        self.netlist.signals.push(NamedSignal { instance, source: String::new(), bus });
    }

    fn flops(&mut self, Register { wire, next, reset, clocking, reset_to_ones: value }: Register) {
        let Clocking { active_high, asynchronous, .. } = clocking;
        let reset = Some(FlopReset { net: self.nets[reset.index][0], active_high, asynchronous, value });
        let next = self.expression(next);
        self.netlist.flops.extend(self.nets[wire.index].iter().zip(next).map(|(&q, d)| Flop {
            q,
            d,
            reset,
            initial: None,
        }));
    }

    fn bus(&self, wire: Wire) -> Bus {
        let (name, is_vector) = (self.flat.name(wire).into(), self.flat.is_vector(wire));
        Bus { name, bits: self.nets[wire.index].clone(), is_vector }
    }

    fn expression(&mut self, value: Value) -> Vec<Net> {
        let size = value.expr.size().at(self.width);
        if let Some((wire, low)) = self.flat.part(value) {
            return self.nets[wire.index][low.at(self.width)..][..size].to_vec();
        }
        let operands: Vec<Vec<Net>> = value.operands().map(|operand| self.expression(operand)).collect();
        operate(&mut self.netlist, value.expr.op(), size, &operands)
    }
}
