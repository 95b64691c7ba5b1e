//! Searches for the steps that compress a heap in the fewest tables and levels.
//!
//! A trial goes level by level and picks, with some noise, the steps that waste the least. Each new
//! trial keeps the first levels of the best so far. The noise is seeded, so the result never changes.

use super::step::{COLUMNS, Counts, Heap, Step};
use super::tables::{Network, Signal};

const TRIALS_A_BIT: usize = 25;
const MOST_TRIALS: usize = 2500;
/// While a heap has more bits than this, there is one good way to go on.
const SEARCHED_BITS: usize = 140;
/// One level is worth a table for every so many bits of the heap.
const BITS_A_LEVEL: usize = 150;

/// The heap after some levels.
#[derive(Clone)]
struct Level {
    steps: Vec<Step>,
    counts: Counts,
    need: u64,
    tables: usize,
}

pub fn finish(network: &mut Network, heap: Heap, pins: usize) -> Signal {
    let Heap { mut columns, need } = heap;
    columns.resize(COLUMNS, Vec::new());
    let start = Level {
        steps: Vec::new(),
        counts: std::array::from_fn(|column| columns[column].len() as u16),
        need,
        tables: 0,
    };
    for level in best(start, pins) {
        let mut made = Vec::new();
        for step in &level.steps {
            let taken = step.taken.iter().enumerate().flat_map(|(column, &count)| {
                columns[column].drain(..usize::from(count)).map(|bit| (bit, 1 << column)).collect::<Vec<_>>()
            });
            let (inputs, weights): (Vec<Signal>, Vec<u64>) = taken.unzip();
            let value = |bits: &[bool]| {
                step.value(bits.iter().zip(&weights).map(|(&bit, weight)| u64::from(bit) * weight).sum())
            };
            made.extend((0..step.digits).map(|digit| {
                (step.column + digit, network.table("tally", &inputs, |bits| value(bits) >> digit & 1 == 1))
            }));
        }
        made.into_iter().for_each(|(column, bit)| columns[column].push(bit));
    }
    columns.concat()[0]
}

fn best(start: Level, pins: usize) -> Vec<Level> {
    let (size, mut noise) = (bits(&start.counts), Noise(1));
    let score = |levels: &[Level]| levels[levels.len() - 1].tables * BITS_A_LEVEL + levels.len() * size;
    let mut best = trial(vec![start], pins, &mut noise);
    let first_searched = best.iter().position(|level| bits(&level.counts) <= SEARCHED_BITS).unwrap_or(0);
    for _ in 0..if size > pins { (TRIALS_A_BIT * size).min(MOST_TRIALS) } else { 0 } {
        let kept = first_searched + noise.below(best.len() - 1 - first_searched);
        let levels = trial(best[..=kept].to_vec(), pins, &mut noise);
        if score(&levels) <= score(&best) {
            best = levels;
        }
    }
    best
}

fn trial(mut levels: Vec<Level>, pins: usize, noise: &mut Noise) -> Vec<Level> {
    loop {
        let last = &levels[levels.len() - 1];
        if bits(&last.counts) == 1 && !last.steps.is_empty() {
            return levels;
        }
        levels.push(next_level(last, pins, noise));
    }
}

fn next_level(last: &Level, pins: usize, noise: &mut Noise) -> Level {
    let (mut level, mut ready) = (Level { steps: Vec::new(), ..*last }, last.counts);
    let size = bits(&last.counts);
    // Waste is in quarters of a table, against the best that a step can do for the bits it removes.
    let (tolerance, spread) =
        if size > SEARCHED_BITS { (0, 1) } else { (4 * noise.below(5) as i64, 1 + noise.below(12)) };
    let tables_a_bit = if pins == 4 { 2 } else { 1 };
    loop {
        let steps =
            choices(&ready, pins, size <= pins).into_iter().map(|taken| Step::new(&level.counts, level.need, taken));
        let rated = steps.map(|step| {
            let removed = bits(&step.taken) as i64 - step.digits as i64;
            (4 * (step.digits as i64 - tables_a_bit * removed), removed, step)
        });
        // A step that removes nothing only moves bits up, which is a way out when nothing else fits.
        let is_allowed =
            |(waste, removed, _): &(i64, i64, Step)| level.steps.is_empty() || (*waste <= tolerance && *removed > 0);
        let Some((.., step)) = rated.filter(is_allowed).min_by_key(|rated| rated.0 + noise.below(spread) as i64) else {
            return level;
        };
        for (column, ready) in ready.iter_mut().enumerate() {
            *ready -= step.taken[column];
            level.counts[column] = level.counts[column] - step.taken[column]
                + u16::from((step.column..step.column + step.digits).contains(&column));
        }
        (level.need, level.tables) = (step.need, level.tables + step.digits);
        level.steps.push(step);
    }
}

/// Sets of bits to take: from each column, filled up from the columns above or below it.
fn choices(ready: &Counts, pins: usize, is_last: bool) -> Vec<Counts> {
    if is_last {
        return Vec::from_iter((bits(ready) > 0).then_some(*ready));
    }
    let used: Vec<usize> = (0..COLUMNS).filter(|&column| ready[column] > 0).collect();
    let mut choices = Vec::new();
    for start in 0..used.len() {
        let (up, down) = (used[start..].iter().collect::<Vec<_>>(), used[..=start].iter().rev().collect());
        for (columns, most_of_first) in [(&up, pins), (&up, 3), (&down, pins)] {
            let mut taken = [0; COLUMNS];
            let available = columns.iter().enumerate().flat_map(|(place, &&column)| {
                std::iter::repeat_n(
                    column,
                    usize::from(ready[column]).min(if place == 0 { most_of_first } else { pins }),
                )
            });
            for (count, column) in available.take(pins).enumerate() {
                taken[column] += 1;
                choices.extend((count >= 2).then_some(taken));
            }
        }
    }
    choices
}

fn bits(counts: &Counts) -> usize {
    counts.iter().map(|&count| usize::from(count)).sum()
}

/// Knuth's linear congruential generator. It is written out, as a library's numbers may change.
struct Noise(u64);

impl Noise {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }
}
