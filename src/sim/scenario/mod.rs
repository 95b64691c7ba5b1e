//! Scenarios: a data pattern that all channels share, and the faults that spoil some of them.
//!
//! Every value is a function of the seed and the cycle alone. So a late channel needs no buffer,
//! and adding one fault changes nothing else. Stored scenarios rely on [`mix`] staying as it is.

mod read;

use std::ops::Range;

use super::{Pins, Stimulus, lanes, limbs};
use crate::error::Result;

pub struct Scenario {
    pins: Pins,
    cycles: u64,
    seed: u64,
    data: Data,
    faults: Vec<Fault>,
    drives: Vec<Drive>,
    now: u64,
    layout: Layout,
    /// One for each channel of a stream.
    sources: Vec<Source>,
    /// The result of this cycle.
    shared: Vec<u64>,
    /// Room for the word of one channel.
    straying: Vec<u64>,
}

/// A channel that offers each of its words until it is taken.
#[derive(Clone, Copy, Default)]
struct Source {
    /// When the word on offer was due.
    due: u64,
    is_offering: bool,
}

/// Where things are among the values of the pins.
struct Layout {
    idle: Vec<u64>,
    /// Each channel's lowest bit.
    channels: Vec<usize>,
    /// Each channel has one limb to itself.
    are_channels_limbs: bool,
    valid: Option<usize>,
    ready: Option<usize>,
    /// The channels that noise or a fault can make differ from the others.
    strays: Vec<usize>,
}

struct Data {
    pattern: Pattern,
    /// Each channel is off by up to this much, either way.
    noise: u64,
    /// Cycles from one result to the next.
    period: u64,
}

impl Data {
    const COUNTING: Self = Self { pattern: Pattern::Count { start: 0, step: 1 }, noise: 0, period: 1 };

    /// The number of the result that is current at a time.
    fn index(&self, time: u64) -> u64 {
        if self.period == 1 { time } else { time / self.period }
    }

    fn is_new(&self, time: u64) -> bool {
        self.period == 1 || time.is_multiple_of(self.period)
    }

    #[inline]
    fn result(&self, index: u64, width: usize, word: &mut [u64]) {
        match &self.pattern {
            Pattern::Count { start, step } => {
                limbs::set_number(word, width, i128::from(*start) + i128::from(*step) * i128::from(index))
            }
            Pattern::Random { key } => {
                word.iter_mut().zip(0..).for_each(|(limb, place)| *limb = mix(*key, &[index, place]));
                word[word.len() - 1] &= limbs::top_mask(width);
            }
            Pattern::Walk => {
                word.fill(0);
                limbs::invert(word, (index % width as u64) as usize, &[1]);
            }
            Pattern::List(values) => word.copy_from_slice(&values[(index % values.len() as u64) as usize]),
        }
    }
}

enum Pattern {
    Count {
        start: i64,
        step: i64,
    },
    /// The key is the seed, mixed once for all cycles.
    Random {
        key: u64,
    },
    Walk,
    List(Vec<Vec<u64>>),
}

/// Cycles, both ends included.
type Window = std::ops::RangeInclusive<u64>;

struct Fault {
    channel: usize,
    window: Window,
    effect: Effect,
    /// The bits that it touches.
    mask: Vec<u64>,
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
    place: Range<usize>,
    window: Window,
    value: Vec<u64>,
}

impl Scenario {
    /// Counting data, with each of the first channels in turn inverted for one cycle.
    pub fn tour(pins: &Pins) -> Self {
        const GAP: u64 = 4;
        let glitch = |channel: usize| {
            let cycle = GAP * channel as u64 + 2;
            Fault {
                channel,
                window: cycle..=cycle,
                effect: Effect::FlipEvery(1),
                mask: limbs::filled(true, pins.width),
            }
        };
        let faults: Vec<Fault> = (0..pins.channels.min(8)).map(glitch).collect();
        Self::new(pins, (GAP * (faults.len() as u64 + 1), 1), Data::COUNTING, faults, Vec::new())
    }

    fn new(pins: &Pins, (cycles, seed): (u64, u64), data: Data, faults: Vec<Fault>, drives: Vec<Drive>) -> Self {
        let places = pins.places();
        let first_limb = |name: &str| pins.position(name).map(|pin| places[pin].start);
        // The channels are the first pins, or all in the first.
        let channels_a_pin = pins.driven[0].width / pins.width;
        let lowest_bit = |c: usize| 64 * places[c / channels_a_pin].start + c % channels_a_pin * pins.width;
        let sources = vec![Source::default(); first_limb("in_valid_i").map_or(0, |_| pins.channels)];
        let can_stray =
            |&c: &usize| !sources.is_empty() || data.noise > 0 || faults.iter().any(|fault| fault.channel == c);
        let layout = Layout {
            idle: pins.idle_values(),
            channels: (0..pins.channels).map(lowest_bit).collect(),
            are_channels_limbs: channels_a_pin == 1 && pins.width <= 64,
            valid: first_limb("valid_i"),
            ready: first_limb("ready_i").or(first_limb("in_valid_i")),
            strays: (0..pins.channels).filter(can_stray).collect(),
        };
        let [shared, straying] = [0; 2].map(|_| limbs::filled(false, pins.width));
        Self { pins: pins.clone(), cycles, seed, data, faults, drives, now: 0, layout, sources, shared, straying }
    }

    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    pub fn set_cycles(&mut self, cycles: u64) {
        self.cycles = cycles;
    }

    /// Spoils this cycle's result for one channel, and returns whether its word is a new result.
    fn stray(&self, channel: usize, word: &mut [u64]) -> bool {
        let faults = self.faults.iter();
        let faults = faults.filter(|fault| fault.channel == channel && fault.window.contains(&self.now));
        let delays = faults.clone().map(|fault| if let Effect::Late(delay) = fault.effect { delay } else { 0 });
        let mut time = self.now.checked_sub(delays.max().unwrap_or(0));
        if let Some(&Source { due, is_offering }) = self.sources.get(channel) {
            time = Some(due).filter(|_| is_offering || time >= Some(due));
        }
        match time {
            Some(time) if time != self.now => self.data.result(self.data.index(time), self.pins.width, word),
            Some(_) => {}
            None => word.fill(0),
        }
        if let Some(time) = time.filter(|_| self.data.noise > 0) {
            let draw = mix(0, &[self.seed, 1, self.data.index(time), channel as u64]) % (2 * self.data.noise + 1);
            add_saturating(word, &self.pins, i128::from(draw) - i128::from(self.data.noise));
        }
        for fault in faults {
            let start = *fault.window.start();
            let flips = match fault.effect {
                Effect::FlipEvery(every) => (self.now - start).is_multiple_of(every),
                Effect::FlipByChance(chance) => {
                    (mix(0, &[self.seed, 2, channel as u64, start, self.now]) as f64) < chance * 2f64.powi(64)
                }
                Effect::StuckAt(_) | Effect::Late(_) => false,
            };
            for (limb, mask) in word.iter_mut().zip(&fault.mask) {
                *limb ^=
                    mask & if let Effect::StuckAt(level) = fault.effect { *limb ^ lanes(level) } else { lanes(flips) };
            }
        }
        time.is_some_and(|time| self.data.is_new(time))
    }
}

impl Stimulus for Scenario {
    fn next_cycle(&mut self, values: &mut [u64]) -> Result<bool> {
        if self.now == self.cycles {
            return Ok(false);
        }
        let (index, is_new) = (self.data.index(self.now), self.data.is_new(self.now));
        self.data.result(index, self.pins.width, &mut self.shared);
        let Layout { idle, channels, are_channels_limbs, valid, ready, strays } = &self.layout;
        values.copy_from_slice(idle);
        if *are_channels_limbs {
            values[..channels.len()].fill(self.shared[0]);
        } else {
            channels.iter().for_each(|&low| limbs::invert(values, low, &self.shared));
        }
        if !is_new {
            valid.iter().for_each(|&valid| values[valid] = 0);
            ready.iter().for_each(|&ready| values[ready..][..limbs::count(channels.len())].fill(0));
        }
        for &channel in strays {
            let mut word = std::mem::take(&mut self.straying);
            word.iter_mut().zip(&self.shared).for_each(|(own, shared)| *own = *shared);
            let is_out_of_step = self.stray(channel, &mut word) != is_new;
            word.iter_mut().zip(&self.shared).for_each(|(own, shared)| *own ^= *shared);
            limbs::invert(values, channels[channel], &word);
            ready.iter().for_each(|ready| values[ready + channel / 64] ^= u64::from(is_out_of_step) << (channel % 64));
            self.straying = word;
        }
        for drive in self.drives.iter().filter(|drive| drive.window.contains(&self.now)) {
            values[drive.place.clone()].copy_from_slice(&drive.value);
        }
        for (channel, source) in self.sources.iter_mut().enumerate() {
            source.is_offering = ready.is_some_and(|ready| limbs::bit(&values[ready..], channel));
        }
        self.now += 1;
        Ok(true)
    }

    fn take_words(&mut self, is_ready: impl Fn(usize) -> bool) {
        for (_, source) in
            self.sources.iter_mut().enumerate().filter(|(channel, source)| source.is_offering && is_ready(*channel))
        {
            *source = Source { due: source.due.saturating_add(self.data.period), is_offering: false };
        }
    }
}

/// A sensor stops at the end of its range; it does not wrap round.
fn add_saturating(word: &mut [u64], pins: &Pins, amount: i128) {
    let (top, top_bits) = (word.len() - 1, (pins.width - 1) % 64 + 1);
    let sign = u64::from(pins.signed) << (top_bits - 1);
    word[top] ^= sign;
    let mut carry = amount;
    for (place, limb) in word.iter_mut().enumerate() {
        let (sum, bits) = (carry + i128::from(*limb), if place == top { top_bits } else { 64 });
        (*limb, carry) = (sum as u64 & limbs::mask(bits), sum >> bits);
    }
    if carry != 0 {
        limbs::set_number(word, pins.width, if amount < 0 { 0 } else { -1 });
    }
    word[top] ^= sign;
}

/// 64 random-looking bits for a list of numbers, by the SplitMix64 finaliser of Steele, Lea and Flood.
/// `start` is 0, or the result for the first numbers of the list.
fn mix(start: u64, keys: &[u64]) -> u64 {
    keys.iter().fold(start, |state, key| {
        let bits = (state ^ key).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    })
}
