//! A hardened design before anything is proved of it.

use rustc_hash::FxHashMap;

use super::options::{Memories, Options};
use super::place::{Crossing, PlacedMemory, place};
use super::points::{SinglePoint, single_points};
use super::proof::{Hints, Term};
use super::registers::memories_as_registers;
use super::reshape::{merge_twins, reshape};
use super::singles::Singles;
use super::triplicate::{Triplicated, triplicate};
use crate::dataflow::{Bit, Dataflow, Gate, Node};
use crate::design::Workspace;
use crate::design::header::Hdl;
use crate::design::import::{Definite, Elaborated};
use crate::emit::dataflow::{Module, module};
use crate::error::Result;
use crate::gates::{Origin, Schematic};

pub struct Draft {
    pub facts: Facts,
    /// The copy, and then the top.
    pub modules: [Module; 2],
    pub top: Dataflow,
    pub shared_votes: usize,
    /// The source with a value for every `x`.
    pub original: Elaborated,
    /// Its circuit, with its memories as registers if that was asked for.
    pub source: Schematic,
    pub hints: Hints,
    /// What the source calls each flip-flop, by its name in the first copy or in the top.
    pub origins: FxHashMap<String, Origin>,
}

/// What was built.
#[derive(Clone)]
pub struct Facts {
    pub name: String,
    /// The top of the source.
    pub original: String,
    /// Of one copy.
    pub flip_flops: usize,
    /// Of one bit each, in all.
    pub voters: usize,
    pub memories: Vec<PlacedMemory>,
    pub crossings: Vec<Crossing>,
    pub single_points: Vec<SinglePoint>,
    pub has_derived_clocks: bool,
}

impl Draft {
    pub fn new(workspace: &Workspace, name: &str, options: &Options) -> Result<Self> {
        let Definite { dataflow: mut design, gates: original, mut registers } = workspace.definite()?;
        design.parameters = fixed_parameters(workspace, &design);
        let singles = Singles::new(&design, &options.single)?;
        let is_kept = |bit: &Bit| matches!(design.node(*bit), Node::Constant | Node::Stored(_));
        let mut registers: Vec<Option<Bit>> = registers.drain(..).map(|bit| Some(bit).filter(is_kept)).collect();
        merge_twins(&mut design);
        let mut source = original.schematic.clone();
        if options.memories == Memories::FlipFlops {
            let converted = FxHashMap::from_iter(memories_as_registers(&mut design)?);
            for memory in &source.memories {
                let bits = converted.get(&memory.origin.name);
                registers.extend((0..memory.initial.len()).map(|place| Some(bits?[place])));
            }
            source = source.with_memories_as_registers();
        }
        let mut placement = place(design, &singles, options)?;
        reshape(&mut placement.design, &singles);
        let (design, tripled) = (&placement.design, triplicate(&placement.design, &singles, name, options)?);
        let modules = [module(&tripled.copy, true), module(&tripled.top, false)];
        let facts = Facts {
            name: name.into(),
            original: design.name.clone(),
            flip_flops: modules[0].flops.iter().flatten().count(),
            voters: tripled.voters(),
            single_points: single_points(design, &singles, options),
            memories: placement.memories,
            crossings: placement.crossings,
            has_derived_clocks: placement.has_derived_clocks,
        };
        let (hints, origins) = hints(design, &modules, &registers);
        let Triplicated { top, shared_votes, .. } = tripled;
        Ok(Self { facts, modules, top, shared_votes, original, source, hints, origins })
    }
}

/// Those that an instance may set, in their order. A value that the front end does not tell is `x`, which no other equals.
fn fixed_parameters(workspace: &Workspace, design: &Dataflow) -> Vec<(String, String)> {
    let open = workspace
        .top
        .parameters
        .iter()
        .filter(|parameter| workspace.language == Hdl::Verilog && parameter.keyword == "parameter");
    let value = |name: &String| {
        design.parameters.iter().find(|known| known.0 == *name).map_or("1'bx", |known| &known.1).to_owned()
    };
    open.map(|parameter| (parameter.name.clone(), value(&parameter.name))).collect()
}

fn hints(
    design: &Dataflow,
    [copy, top]: &[Module; 2],
    registers: &[Option<Bit>],
) -> (Hints, FxHashMap<String, Origin>) {
    let (black_boxes, added) = top.instances.split_at(design.black_boxes.len());
    let (copies, voters) = added.split_at(3);
    let names = |inside: &[Option<String>], outside: &[Option<String>]| -> Vec<Option<String>> {
        let name = |(inside, outside): (&Option<String>, &Option<String>)| {
            inside.as_ref().map(|name| format!("{}.{name}", copies[0])).or(outside.clone())
        };
        inside.iter().zip(outside).map(name).collect()
    };
    let (flops, memories) = (names(&copy.flops, &top.flops), names(&copy.memories, &top.memories));
    let origin = |variable: usize| Origin {
        name: design.variables[variable].name.clone(),
        source: design.variables[variable].source.clone(),
    };
    let hints = Hints {
        copies: copies.to_vec(),
        voters: voters.to_vec(),
        registers: registers.iter().map(|bit| term(design, (*bit)?, &flops)).collect(),
        memories: design
            .memories
            .iter()
            .zip(memories)
            .filter_map(|(memory, name)| Some((origin(memory.variable).name, name?)))
            .collect(),
        black_boxes: design
            .black_boxes
            .iter()
            .map(|black_box| black_box.name.clone())
            .zip(black_boxes.to_vec())
            .collect(),
    };
    (
        hints,
        flops.into_iter().zip(&design.flops).filter_map(|(name, flop)| Some((name?, origin(flop.variable)))).collect(),
    )
}

fn term(design: &Dataflow, bit: Bit, flops: &[Option<String>]) -> Option<Term> {
    let all = |pins: &[Bit]| pins.iter().map(|&pin| term(design, pin, flops)).collect::<Option<Vec<Term>>>();
    match design.node(bit) {
        Node::Constant => bit.as_constant().map(Term::Constant),
        Node::Same(other) | Node::Voted(other, _) => term(design, *other, flops),
        Node::Stored(flop) => flops[*flop].clone().map(Term::Register),
        Node::Gate(Gate::And, pins, _) => all(pins).map(Term::And),
        Node::Gate(Gate::Or, pins, _) => all(pins).map(Term::Or),
        _ => None,
    }
}
