//! Keeps one of the bits of a register that always store the same, such as those of a sign extension.
//!
//! Synthesis would merge them in the plain design. It cannot once each has a voter of its own.

use rustc_hash::FxHashMap;

use crate::dataflow::{Bit, Dataflow, Gate, Node};

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Own,
    Value(Bit),
    /// With its selects, and the numbers of its values' shapes.
    Choice(Vec<Bit>, Vec<usize>),
}

pub fn merge_twins(design: &mut Dataflow) {
    let (live, mut shapes, mut firsts) = (design.live().0, FxHashMap::default(), FxHashMap::default());
    for flop in design.flops.clone().into_iter().filter(|flop| live[flop.q.index()]) {
        // An attribute may say that the bits are there on purpose.
        let Some((clock, d)) = flop.clocked.filter(|_| design.variables[flop.variable].attributes.is_empty()) else {
            continue;
        };
        let shape = shape_of(design, d, flop.q, &mut shapes, &mut FxHashMap::default());
        let first = *firsts.entry((flop.variable, clock, flop.load, flop.initial, shape)).or_insert(flop.q);
        if first != flop.q {
            design.replace(flop.q, Node::Same(first));
        }
    }
    design.skip_names();
}

fn shape_of(
    design: &Dataflow,
    bit: Bit,
    own: Bit,
    shapes: &mut FxHashMap<Shape, usize>,
    done: &mut FxHashMap<Bit, usize>,
) -> usize {
    if let Some(&known) = done.get(&bit) {
        return known;
    }
    let shape = match design.node(bit) {
        _ if bit == own => Shape::Own,
        Node::Gate(gate @ (Gate::Mux | Gate::OneOf), pins, _) => {
            let (selects, values) = pins.split_at(gate.selects(pins.len()));
            let values = values.iter().map(|&value| shape_of(design, value, own, shapes, done));
            Shape::Choice(selects.to_vec(), values.collect())
        }
        _ => Shape::Value(design.plain(bit)),
    };
    let next = shapes.len();
    *done.entry(bit).or_insert(*shapes.entry(shape).or_insert(next))
}
