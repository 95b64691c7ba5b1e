//! Proves a word-level design equal to the model at every `WIDTH` that it accepts, by induction.
//!
//! It can only prove. A difference that it finds need not be real, so finding faults is left to the bits.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::product::as_modelled;
use super::symbolic::{Symbol, lits, mark_waypoints};
use super::weighing;
use super::whole_words::{AnyWidth, narrowed};
use crate::gates::{Aig, Lit, lanes};
use crate::model::{self, Inputs, Rules, State};
use crate::prove::any_width::{Graph, Piece, WordCircuit, Words};
use crate::prove::{self, Answer, Classes, Engine, Pair};
use crate::rtl::{Design, Size, Wire};
use crate::spec::{Port, Protect, Span, Spec};

/// With its random values, such a graph takes about 500 MB.
const MOST_NODES: usize = 2_000_000;
/// Each is a wrong guess that two words are equal.
const MOST_LESSONS: usize = 64;

struct Proof<'a> {
    /// The model's.
    spec: Spec,
    circuit: WordCircuit<'a>,
    stored: Vec<(Wire, Piece)>,
    /// Of the circuit's stored pieces, and then of the model's bits.
    initial: Vec<bool>,
    classes: Classes,
    lessons: Vec<Vec<bool>>,
    engine: &'a Engine<'a>,
}

/// One cycle from any state with the guessed equalities.
struct Step {
    graph: Graph,
    next: Vec<Lit>,
    claims: Vec<Pair>,
}

/// For a triple voter this includes that it heals.
pub fn is_proved(spec: &Spec, design: &Design, engine: &Engine) -> bool {
    let prove = || {
        let (spec, circuit) = (narrowed(spec), WordCircuit::new(design, spec.ignore_lsbs)?);
        let stored = circuit.stored()?;
        let modelled = State::<bool>::after_reset(&spec).bits(&spec);
        let initial: Vec<bool> = stored.iter().map(|(_, piece)| piece.lit() == Lit::TRUE).chain(modelled).collect();
        let classes = Classes::starting_at(&initial.iter().copied().map(Some).collect::<Vec<_>>());
        Proof { spec, circuit, stored, initial, classes, lessons: Vec::new(), engine }.run()
    };
    prove().is_some()
}

impl Proof<'_> {
    fn run(&mut self) -> Option<()> {
        while self.lessons.len() < MOST_LESSONS {
            let Step { mut graph, next, claims } = self.step()?;
            let read = |values: &[u64]| next.iter().map(|lit| lit.lanes(values)).collect::<Vec<u64>>();
            if graph.samples().filter(|values| self.classes.refine(&read(values))).count() > 0 {
                continue;
            }
            let kept: Vec<Pair> = self.classes.claims(&next).into_iter().map(|claim| claim.1).collect();
            let pairs = [graph.lemmas.as_slice(), &kept, &claims].concat();
            // A wrong guess is found before any hard proof is spent on it.
            let constants: Vec<Pair> = kept.into_iter().filter(|pair| pair[0].as_constant().is_some()).collect();
            let case = match prove::easy_difference(&graph.aig, &constants, self.engine) {
                Some(case) => case,
                None => match prove::without_enumeration(&graph.aig, &pairs, self.engine) {
                    Answer::Equal(evidence) => return evidence.iter().all(Option::is_some).then_some(()),
                    Answer::Differ(case) => case,
                },
            };
            let values = graph.aig.simulate(&case.iter().map(|&bit| lanes(bit)).collect::<Vec<u64>>());
            if graph.lemmas.iter().any(|[a, b]| a.lanes(&values) != b.lanes(&values)) {
                self.lessons.push(case);
            } else if !self.classes.refine(&read(&values)) {
                break;
            }
        }
        None
    }

    fn step(&self) -> Option<Step> {
        let mut words = Words { graph: Graph::with_lessons(&self.lessons), ..Words::default() };
        let mut inputs = Vec::new();
        for (port, wire) in self.matched(self.spec.input_ports(), false)? {
            let pieces = self.circuit.filled(self.size_of(&port, wire)?, Lit::FALSE)?;
            inputs.push(pieces.into_iter().map(|piece| piece.freed(&mut words)).collect::<Vec<Piece>>());
        }
        // A bit is a special word, so what only the model stores is safely taken for a word.
        let kind = |latch: usize| self.stored.get(latch).map_or(Piece::Body(Lit::FALSE), |stored| stored.1);
        let state = self.classes.state_with(|latch| kind(latch).freed(&mut words).lit());
        let (own_state, model_state) = state.split_at(self.stored.len());
        let may_go_on = |words: &Words| words.graph.aig.nodes().len() < MOST_NODES && !self.engine.is_out_of_time();
        let cycle = self.circuit.cycle(&mut words, &inputs, own_state, may_go_on)?;

        let (mut claims, mut heals) = (Vec::new(), Vec::new());
        for copy in self.copies() {
            let mut upset = own_state.to_vec();
            copy.iter().for_each(|&place| upset[place] = kind(place).freed(&mut words).lit());
            let after = self.circuit.cycle(&mut words, &inputs, &upset, may_go_on)?.next;
            heals.extend(after.into_iter().zip(&cycle.next).map(|(after, &undisturbed)| [after, undisturbed]));
        }

        let (spec, aig) = (&self.spec, RefCell::new(Aig::default()));
        let whole = AnyWidth::new(&aig, words);
        let symbols =
            |pieces: &[Piece]| Symbol::word(&aig, &pieces.iter().map(|piece| piece.lit()).collect::<Vec<_>>());
        let given = Inputs::from_bits(spec, &symbols(&inputs.concat()));
        let memory = State::from_bits(spec, Symbol::word(&aig, model_state));
        let rules = Rules { spec, whole: &whole };
        let modelled = model::step_by(&rules, &memory, &given);
        weighing::state_for_groups(&rules, &modelled.workings);
        mark_waypoints(&modelled.workings);
        for (port, wire) in self.matched(spec.output_ports(), true)? {
            let (actual, wanted) = (&cycle.wires[wire.index], modelled.outputs.get(port.role));
            Piece::are_alike(actual, &self.circuit.filled(self.size_of(&port, wire)?, Lit::FALSE)?).then_some(())?;
            let actual = as_modelled(spec, port.role, symbols(actual));
            claims.extend(actual.iter().zip(wanted.iter().cycle()).map(|(actual, wanted)| [actual.lit, wanted.lit]));
        }
        let next = [cycle.next, lits(&modelled.next.bits(spec))].concat();
        let mut graph = whole.finish().graph;
        // Registered outputs are right at the start and after any edge, but not in any state.
        if spec.registered {
            let initial = self.initial.iter().map(|&bit| Lit::constant(bit)).collect();
            claims =
                [&initial, &next].iter().flat_map(|later| in_state(&mut graph.aig, &claims, &state, later)).collect();
        }
        Some(Step { graph, next, claims: [claims, heals].concat() })
    }

    /// The spec's ports with the design's, if they are the same.
    fn matched(&self, ports: Vec<Port>, outputs: bool) -> Option<Vec<(Port, Wire)>> {
        let flat = &self.circuit.flat;
        let are_same = flat.ports(outputs).map(|wire| flat.name(wire)).eq(ports.iter().map(|port| &port.name));
        are_same.then(|| ports.into_iter().zip(flat.ports(outputs)).collect())
    }

    fn size_of(&self, port: &Port, wire: Wire) -> Option<Size> {
        let size = if let Span::Words(words) = port.span { Size::WIDTH * words } else { port.width.into() };
        (self.circuit.flat.wire_size(wire) == size).then_some(size)
    }

    /// The stored pieces of each instance of a triple voter.
    fn copies(&self) -> Vec<Vec<usize>> {
        let mut copies: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (place, (wire, _)) in self.stored.iter().enumerate().filter(|_| self.spec.protect == Protect::Triple) {
            copies.entry(self.circuit.flat.path(*wire).split('.').take(1).collect()).or_default().push(place);
        }
        copies.into_values().collect()
    }
}

/// The claims with `later` in place of `state`, and with all their other inputs chosen anew.
fn in_state(aig: &mut Aig, claims: &[Pair], state: &[Lit], later: &[Lit]) -> Vec<Pair> {
    let old = aig.clone();
    let replaced: FxHashMap<usize, Lit> =
        state.iter().zip(later).map(|(now, &later)| (now.node(), later ^ now.is_inverted())).rev().collect();
    let mut leaves = FxHashMap::default();
    for input in old.support(claims.as_flattened(), usize::MAX).unwrap_or_default() {
        leaves.insert(input, replaced.get(&old.inputs()[input].node()).copied().unwrap_or_else(|| aig.input()));
    }
    aig.embed_cone(&old, claims.as_flattened(), |input| leaves[&input]).as_chunks().0.to_vec()
}
