//! The seeded run on which source and gates are compared.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::directed;
use super::inputs::{Inputs, Step};
use crate::gates::Schematic;

const USUAL_STEPS: usize = 2000;
/// Larger designs get fewer steps, down to a tenth.
const GATES_AT_FULL_LENGTH: usize = 40_000;
const MOST_BITS_ENUMERATED: usize = 12;
/// For how many cycles a reset or a directed vector is held, so that it gets through a pipeline.
const HELD_CYCLES: usize = 3;
/// How often each reset is asserted with no clock edge before the enumeration, which may fill the rest of the run.
const GLANCES: usize = 8;

pub(super) struct Vectors<'a> {
    inputs: &'a Inputs,
    held: &'a [(usize, bool)],
    resets: Vec<(usize, bool)>,
    rng: Rng,
    pub steps: Vec<Step>,
    /// How many steps the first reset takes.
    pub opening: usize,
}

impl<'a> Vectors<'a> {
    /// `held` are places that keep one level.
    pub fn new(schematic: &Schematic, inputs: &'a Inputs, held: &'a [(usize, bool)]) -> Self {
        let mut resets = inputs.resets(schematic);
        resets.retain(|reset| held.iter().all(|fixed| fixed.0 != reset.0));
        let mut vectors = Self { inputs, held, resets, rng: Rng::with_seed(11), steps: Vec::new(), opening: 0 };
        let size = schematic.logic.net_count().max(GATES_AT_FULL_LENGTH);
        let mut length = (USUAL_STEPS * GATES_AT_FULL_LENGTH / size).max(USUAL_STEPS / 10);
        let mut frame = vec![false; inputs.nets.len()];
        vectors.reset(&frame);
        vectors.opening = vectors.steps.len();

        let fixed: Vec<(usize, bool)> = vectors.resets.iter().map(|&(place, active)| (place, !active)).collect();
        let fixed = [&fixed, held, &inputs.clocks].concat();
        let places = inputs.fields.iter().flat_map(|field| field.places.iter().copied());
        let free: Vec<usize> = places.filter(|&place| fixed.iter().all(|fixed| fixed.0 != place)).collect();
        let mut samples = Vec::new();
        for _ in 0..length / 8 {
            frame = vectors.next_frame(frame);
            samples.push(frame.clone());
        }
        for (frame, (place, active)) in samples.iter().zip(vectors.resets.repeat(GLANCES)) {
            (0..HELD_CYCLES).for_each(|_| vectors.cycle(frame, false));
            let mut goal = vectors.legal(frame, false);
            goal[place] = active;
            inputs.go_to(&mut vectors.steps, &goal);
        }
        let is_enumerated = free.len() <= MOST_BITS_ENUMERATED;
        if is_enumerated {
            let mut frame = vec![false; inputs.nets.len()];
            vectors.cycle(&frame, false);
            for number in 1..1usize << free.len() {
                frame[free[number.trailing_zeros() as usize]] ^= true;
                vectors.cycle(&frame, false);
            }
            length = length.max(vectors.steps.len().next_multiple_of(USUAL_STEPS / 2).min(8 * length));
        }
        samples.iter().for_each(|frame| vectors.cycle(frame, false));
        if !is_enumerated {
            let repeats = if schematic.registers.is_empty() { 1 } else { HELD_CYCLES };
            for frame in directed::frames(schematic, &fixed, &samples) {
                (0..repeats).for_each(|_| vectors.cycle(&frame, false));
            }
        }
        // A design without free inputs or clocks adds no steps, so the rounds are counted too.
        for _ in 0..4 * length {
            if vectors.steps.len() >= length {
                break;
            }
            frame = vectors.next_frame(frame);
            match vectors.rng.u8(..100) {
                0 => vectors.reset(&frame),
                1 => vectors.glance_at_reset(&frame),
                _ => vectors.cycle(&frame, false),
            }
        }
        vectors.steps.truncate(length);
        vectors
    }

    fn reset(&mut self, frame: &Step) {
        (0..HELD_CYCLES).for_each(|_| self.cycle(frame, true));
    }

    /// Asserts one reset with no clock edge, which tells an asynchronous one from a synchronous one.
    fn glance_at_reset(&mut self, frame: &Step) {
        let mut goal = self.legal(frame, false);
        self.rng.choice(&self.resets).into_iter().for_each(|&(place, active)| goal[place] = active);
        self.inputs.go_to(&mut self.steps, &goal);
    }

    fn legal(&self, frame: &Step, is_reset: bool) -> Step {
        let mut goal = self.inputs.at_rest(frame.clone());
        self.resets.iter().for_each(|&(place, active)| goal[place] = active == is_reset);
        self.held.iter().for_each(|&(place, level)| goal[place] = level);
        self.inputs.fields.iter().for_each(|field| field.make_legal(&mut goal));
        goal
    }

    /// Sets the inputs and pulses the clocks: several of them in any order, and not all in every cycle.
    fn cycle(&mut self, frame: &Step, is_reset: bool) {
        let goal = self.legal(frame, is_reset);
        self.inputs.go_to(&mut self.steps, &goal);
        let mut order = self.inputs.pulse();
        order.retain(|&place| self.held.iter().all(|fixed| fixed.0 != place));
        if order.len() > 2 && !is_reset {
            let resting = order.get(self.rng.usize(..2 * order.len())).copied();
            order.retain(|&place| Some(place) != resting);
            self.rng.shuffle(&mut order);
        }
        Inputs::toggle(&mut self.steps, order);
    }

    fn next_frame(&mut self, mut frame: Step) -> Step {
        let (fields, rng) = (&self.inputs.fields, &mut self.rng);
        let (style, strays) = (rng.u8(..8), rng.u8(2..8));
        let chosen =
            if style < 3 { rng.choice(0..fields.len()).map_or(0..0, |one| one..one + 1) } else { 0..fields.len() };
        let (mut common, part_choice) = (FxHashMap::default(), rng.usize(..));
        for field in &fields[chosen] {
            let width = field.places.len();
            let value = match style {
                0 => strayed(field.places.iter().map(|&place| frame[place]).collect(), rng),
                1..=3 => word(width, rng),
                // As a voter meets them: words that mostly agree, each a port or a part of a bus.
                _ => {
                    let divisors: Vec<usize> = (1..=width).filter(|part| width.is_multiple_of(*part)).collect();
                    let part = if style < 6 { width } else { divisors[part_choice % divisors.len()] };
                    let usual: &Vec<bool> = common.entry(part).or_insert_with(|| word(part, rng));
                    let one = |_| if rng.u8(..strays) == 0 { strayed(usual.clone(), rng) } else { usual.clone() };
                    (0..width / part).flat_map(one).collect()
                }
            };
            field.places.iter().zip(value).for_each(|(&place, bit)| frame[place] = bit);
        }
        frame
    }
}

/// A random value, or half of the time a corner: 0, 1, a single bit, the sign bit, or the inverse of one.
fn word(width: usize, rng: &mut Rng) -> Vec<bool> {
    let hot = match rng.u8(..8) {
        0 => None,
        1 => Some(0),
        2 => Some(width - 1),
        3 => Some(rng.usize(..width)),
        _ => return (0..width).map(|_| rng.bool()).collect(),
    };
    let is_inverted = rng.bool();
    (0..width).map(|bit| (Some(bit) == hot) != is_inverted).collect()
}

/// With one bit flipped, one more, one less, or another value altogether.
fn strayed(mut value: Vec<bool>, rng: &mut Rng) -> Vec<bool> {
    let width = value.len();
    match rng.u8(..5) {
        0 | 1 => value[rng.usize(..width)] ^= true,
        2 => {
            let absorbs = rng.bool();
            let last = value.iter().position(|&bit| bit == absorbs).unwrap_or(width - 1);
            value[..=last].iter_mut().for_each(|bit| *bit ^= true);
        }
        _ => value = word(width, rng),
    }
    value
}
