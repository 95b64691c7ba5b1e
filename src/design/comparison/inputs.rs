//! What each input of a design is for, and how inputs change without a race.

use std::ops::{Range, RangeInclusive};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::Design;
use crate::design::ports::Shape;
use crate::gates::{Bus, Element, Net, Schematic};
use crate::sim::Levels;

/// The bits of the circuit's inputs, port after port. Those that stand for `x` values are not used.
pub type Step = Vec<bool>;

/// A bit, a vector, an integer or an enumeration: a whole port, or a part of one.
pub(super) struct Field {
    /// In a step, from the least significant up.
    pub places: Vec<usize>,
    /// The values that its type allows, if it is an integer or an enumeration.
    pub legal: Option<RangeInclusive<i64>>,
}

pub(super) struct Inputs {
    pub nets: Vec<Net>,
    pub fields: Vec<Field>,
    /// Each with the level at which it rests.
    pub clocks: Vec<(usize, bool)>,
    /// What may reach a clock, an asynchronous reset or a latch's gate: groups of places that change alone.
    controls: Vec<Vec<usize>>,
}

/// Each port's name, and where its bits are among those of all the ports.
pub(super) fn places(buses: &[Bus]) -> impl Iterator<Item = (String, Range<usize>)> {
    buses.iter().scan(0, |end, bus| {
        *end += bus.bits.len();
        Some((bus.name.clone(), *end - bus.bits.len()..*end))
    })
}

impl Inputs {
    pub fn of(design: &Design) -> Self {
        let schematic = &design.schematic;
        let nets: Vec<Net> = schematic.logic.input_nets().collect();
        let (ports, mut fields) = (places(&schematic.logic.inputs).collect(), Vec::new());
        design
            .ports
            .iter()
            .filter(|port| !port.is_output)
            .for_each(|port| add_fields(&port.shape, &ports, &mut fields));

        let edges = schematic.edges();
        let clocking = behind(schematic, edges.iter().map(|edge| edge.clock));
        let loading = behind(schematic, schematic.registers.iter().filter_map(|register| Some(register.load?.when)));
        let (mut clocks, mut controls) = (Vec::new(), Vec::new());
        for field in &fields {
            let is_control = |place: &&usize| clocking.contains(&nets[**place]) || loading.contains(&nets[**place]);
            match (&field.legal, field.places.iter().filter(is_control).count()) {
                (_, 0) => {}
                (Some(_), _) => controls.push(field.places.clone()),
                (None, _) => controls.extend(field.places.iter().filter(is_control).map(|&place| vec![place])),
            }
            for &place in field.places.iter().filter(|_| field.legal.is_none()) {
                let own: Vec<bool> =
                    edges.iter().filter(|edge| edge.clock == nets[place]).map(|edge| edge.rising).collect();
                if !own.is_empty() || (field.places.len() == 1 && clocking.contains(&nets[place])) {
                    clocks.push((place, own == [false]));
                }
            }
        }
        Self { nets, fields, clocks, controls }
    }

    /// Adds the steps that lead to `goal`: first all data, then one control after another.
    pub fn go_to(&self, steps: &mut Vec<Step>, goal: &Step) {
        let Some(last) = steps.last().cloned() else { return steps.push(goal.clone()) };
        let mut step = goal.clone();
        self.controls.iter().flatten().for_each(|&place| step[place] = last[place]);
        if step != last {
            steps.push(step.clone());
        }
        for control in &self.controls {
            if control.iter().any(|&place| step[place] != goal[place]) {
                control.iter().for_each(|&place| step[place] = goal[place]);
                steps.push(step.clone());
            }
        }
    }

    pub fn at_rest(&self, mut step: Step) -> Step {
        self.clocks.iter().for_each(|&(place, rest)| step[place] = rest);
        step
    }

    /// Adds a step for each clock in `order`, in which it changes.
    pub fn toggle(steps: &mut Vec<Step>, order: impl IntoIterator<Item = usize>) {
        for place in order {
            let mut step = steps.last().cloned().unwrap_or_default();
            step[place] ^= true;
            steps.push(step);
        }
    }

    /// Every clock twice.
    pub fn pulse(&self) -> Vec<usize> {
        self.clocks.iter().chain(&self.clocks).map(|clock| clock.0).collect()
    }

    /// Each reset with its active level: the input that alone gives most registers a value, and any
    /// that gives some a value and has the name of a reset.
    pub fn resets(&self, schematic: &Schematic) -> Vec<(usize, bool)> {
        const MOST_TRIED: usize = 48;
        if schematic.registers.is_empty() {
            return Vec::new();
        }
        let mut unknown = Levels::new(schematic, None);
        schematic.registers.iter().for_each(|register| unknown.set(register.q, None));
        unknown.settle();
        let defined_by = |place: usize, level: bool| {
            let mut levels = unknown.clone();
            levels.set(self.nets[place], Some(level));
            for phase in 0..6 {
                self.clocks.iter().for_each(|clock| levels.set(self.nets[clock.0], Some(phase % 2 == 1)));
                levels.settle();
            }
            schematic.registers.iter().filter(|register| levels.get(register.q).is_some()).count()
        };
        let mut candidates: Vec<(bool, usize)> = Vec::new();
        for (name, bits) in places(&schematic.logic.inputs) {
            let is_named = ["rst", "reset"].iter().any(|word| name.to_lowercase().contains(word));
            let is_single = |place: &usize| self.fields.iter().any(|field| field.places == [*place]);
            let own = bits
                .filter(|place| (is_named || is_single(place)) && self.clocks.iter().all(|clock| clock.0 != *place));
            candidates.extend(own.map(|place| (is_named, place)));
        }
        candidates.sort_by_key(|candidate| !candidate.0);
        let scored = candidates.into_iter().take(MOST_TRIED).map(|(is_named, place)| {
            let [low, high] = [false, true].map(|level| defined_by(place, level));
            (low.abs_diff(high), is_named, place, high > low)
        });
        let scored: Vec<_> = scored.filter(|score| score.0 > 0).collect();
        let best = scored.iter().max();
        scored.iter().filter(|&score| score.1 || Some(score) == best).map(|score| (score.2, score.3)).collect()
    }
}

impl Field {
    /// Brings a value that the type does not have into its range.
    pub fn make_legal(&self, step: &mut Step) {
        let Some(legal) = &self.legal else { return };
        let (low, high) = (i128::from(*legal.start()), i128::from(*legal.end()));
        let sign = -i128::from(low < 0 && self.places.last().is_some_and(|&top| step[top]));
        let number = self.places.iter().rev().fold(sign, |number, &place| number << 1 | i128::from(step[place]));
        let number = low + (number - low).rem_euclid((high - low + 1).max(1));
        self.places.iter().enumerate().for_each(|(bit, &place)| step[place] = number >> bit.min(127) & 1 == 1);
    }
}

fn add_fields(shape: &Shape, ports: &FxHashMap<String, Range<usize>>, fields: &mut Vec<Field>) {
    let legal = match shape {
        Shape::Array(elements) if !matches!(elements.first(), Some((_, Shape::Bit(..)))) => {
            return elements.iter().for_each(|element| add_fields(&element.1, ports, fields));
        }
        Shape::Record(parts) => return parts.iter().for_each(|part| add_fields(&part.1, ports, fields)),
        Shape::Bit(..) | Shape::Array(_) => None,
        Shape::Integer { low, high, .. } => Some(*low..=*high),
        Shape::Enumeration { literals, .. } => Some(0..=literals.len() as i64 - 1),
    };
    let places: Vec<usize> = shape.bits().iter().filter_map(|(name, bit)| Some(ports.get(name)?.start + bit)).collect();
    fields.extend((!places.is_empty()).then_some(Field { places, legal }));
}

/// The nets that reach `ends` through gates and the addresses of reads.
fn behind(schematic: &Schematic, ends: impl Iterator<Item = Net>) -> FxHashSet<Net> {
    let mut nets: FxHashSet<Net> = ends.collect();
    for element in schematic.elements().into_iter().rev() {
        match element {
            Element::Gate(net, _, operands) if nets.contains(&net) => nets.extend(operands),
            Element::Read(_, port) if port.data.iter().any(|net| nets.contains(net)) => nets.extend(&port.address),
            _ => {}
        }
    }
    nets
}
