//! Scenarios: a data pattern that all channels share, and the faults that spoil some of them.
//!
//! Every value is a function of the seed and the cycle alone. So a late channel needs no buffer,
//! and adding one fault changes nothing else. Stored scenarios rely on [`mix`] staying as it is.

mod read;

use super::{Pins, Stimulus, value};
use crate::error::Result;

pub struct Scenario {
    pins: Pins,
    cycles: u64,
    seed: u64,
    data: Data,
    faults: Vec<Fault>,
    drives: Vec<Drive>,
    now: u64,
}

struct Data {
    pattern: Pattern,
    /// Each channel is off by up to this much, either way.
    noise: u64,
    /// Cycles from one result to the next.
    period: u64,
}

enum Pattern {
    Count { start: i64, step: i64 },
    Random,
    Walk,
    List(Vec<Vec<bool>>),
}

/// Cycles, both ends included.
type Window = std::ops::RangeInclusive<u64>;

struct Fault {
    channel: usize,
    window: Window,
    effect: Effect,
    /// The bits that it touches.
    mask: Vec<bool>,
}

enum Effect {
    StuckAt(bool),
    /// Inverts the bits in every n-th cycle of the window.
    FlipEvery(u64),
    FlipByChance(f64),
    Late(u64),
}

/// A control input held at a value for a while.
struct Drive {
    pin: usize,
    window: Window,
    value: Vec<bool>,
}

impl Scenario {
    /// Counting data, with each of the first channels in turn inverted for one cycle.
    pub fn tour(pins: &Pins) -> Self {
        const GAP: u64 = 4;
        let glitch = |channel: usize| {
            let cycle = GAP * channel as u64 + 2;
            Fault { channel, window: cycle..=cycle, effect: Effect::FlipEvery(1), mask: vec![true; pins.width] }
        };
        let faults: Vec<Fault> = (0..pins.channels.min(8)).map(glitch).collect();
        let data = Data { pattern: Pattern::Count { start: 0, step: 1 }, noise: 0, period: 1 };
        Self {
            pins: pins.clone(),
            cycles: GAP * (faults.len() as u64 + 1),
            seed: 1,
            data,
            faults,
            drives: Vec::new(),
            now: 0,
        }
    }

    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    pub fn set_cycles(&mut self, cycles: u64) {
        self.cycles = cycles;
    }

    /// Fills in a channel's word for this cycle, and returns whether the word is a new result.
    fn channel(&self, channel: usize, word: &mut [bool]) -> bool {
        let faults = self.faults.iter();
        let faults = faults.filter(|fault| fault.channel == channel && fault.window.contains(&self.now));
        let delays = faults.clone().map(|fault| if let Effect::Late(delay) = fault.effect { delay } else { 0 });
        let time = self.now.checked_sub(delays.max().unwrap_or(0));
        match time {
            Some(time) => self.result(time / self.data.period, channel, word),
            None => word.fill(false),
        }
        for fault in faults {
            let start = *fault.window.start();
            let flips = match fault.effect {
                Effect::FlipEvery(every) => (self.now - start).is_multiple_of(every),
                Effect::FlipByChance(chance) => {
                    (mix(&[self.seed, 2, channel as u64, start, self.now]) as f64) < chance * 2f64.powi(64)
                }
                Effect::StuckAt(_) | Effect::Late(_) => false,
            };
            for (bit, _) in word.iter_mut().zip(&fault.mask).filter(|(_, touched)| **touched) {
                *bit = if let Effect::StuckAt(level) = fault.effect { level } else { *bit ^ flips };
            }
        }
        time.is_some_and(|time| time.is_multiple_of(self.data.period))
    }

    fn result(&self, index: u64, channel: usize, word: &mut [bool]) {
        match &self.data.pattern {
            Pattern::Count { start, step } => {
                value::set_number(word, i128::from(*start) + i128::from(*step) * i128::from(index))
            }
            Pattern::Random => {
                for (place, part) in word.chunks_mut(64).enumerate() {
                    value::set_number(part, mix(&[self.seed, 0, index, place as u64]).into());
                }
            }
            Pattern::Walk => {
                word.fill(false);
                word[(index % word.len() as u64) as usize] = true;
            }
            Pattern::List(values) => word.copy_from_slice(&values[(index % values.len() as u64) as usize]),
        }
        if self.data.noise > 0 {
            let draw = mix(&[self.seed, 1, index, channel as u64]) % (2 * self.data.noise + 1);
            add_saturating(word, i128::from(draw) - i128::from(self.data.noise), self.pins.signed);
        }
    }
}

impl Stimulus for Scenario {
    fn next_cycle(&mut self, values: &mut [Vec<bool>]) -> Result<bool> {
        if self.now == self.cycles {
            return Ok(false);
        }
        let (width, ready) = (self.pins.width, self.pins.position("ready_i"));
        for (pin, value) in self.pins.driven.iter().zip(values.iter_mut()) {
            let is_valid = (pin.name == "valid_i").then(|| self.now.is_multiple_of(self.data.period));
            is_valid.or(pin.idle).into_iter().for_each(|level| value.fill(level));
        }
        // The channels are the first pins, or all in the first.
        let channels_a_pin = values[0].len() / width;
        for channel in 0..self.pins.channels {
            let word = &mut values[channel / channels_a_pin][channel % channels_a_pin * width..][..width];
            let is_new = self.channel(channel, word);
            ready.into_iter().for_each(|ready| values[ready][channel] = is_new);
        }
        for drive in self.drives.iter().filter(|drive| drive.window.contains(&self.now)) {
            values[drive.pin].copy_from_slice(&drive.value);
        }
        self.now += 1;
        Ok(true)
    }
}

/// A sensor stops at the end of its range; it does not wrap round.
fn add_saturating(word: &mut [bool], amount: i128, signed: bool) {
    let top = word.len() - 1;
    word[top] ^= signed;
    let (mut carry, down) = (amount, amount < 0);
    for bit in word.iter_mut() {
        let sum = carry + i128::from(*bit);
        (*bit, carry) = (sum & 1 == 1, sum >> 1);
    }
    if carry != 0 {
        word.fill(!down);
    }
    word[top] ^= signed;
}

/// 64 random-looking bits for a list of numbers, by the SplitMix64 finaliser of Steele, Lea and Flood.
fn mix(keys: &[u64]) -> u64 {
    keys.iter().fold(0, |state: u64, key| {
        let bits = (state ^ key).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    })
}
