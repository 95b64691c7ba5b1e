//! Random runs from reset. They find most faults at once, and suggest which latches are equal.

use fastrand::Rng;

use crate::prove::Classes;
use crate::prove::{Machine, Witness};
use crate::sim::{lanes, one_in};
use crate::spec::{Role, Spec};

/// About a tenth of a second, in nodes evaluated.
const MOST_WORK: usize = 40_000_000;

pub struct Sampled {
    pub vectors: u64,
    pub witness: Option<Witness>,
    pub classes: Classes,
}

pub fn run(machine: &Machine, channels: &mut Channels) -> Sampled {
    let most_cycles = if machine.latches.is_empty() { 64 } else { 2048 };
    let cycles = (MOST_WORK / machine.aig.nodes().len()).clamp(8, most_cycles);
    let start: Vec<u64> =
        machine.latches.iter().map(|latch| latch.initial.map_or_else(|| channels.rng.u64(..), lanes)).collect();
    let from_the_start = channels.clone();
    let mut sampled = Sampled { vectors: 0, witness: None, classes: Classes::at_start(machine) };
    let mut state = start.clone();
    for cycle in 0..cycles {
        let values = machine.simulate(&channels.next_cycle(), &state);
        sampled.vectors += 64;
        let broken = machine.broken(&values);
        if broken != 0 {
            let in_lane = |words: &[u64]| words.iter().map(|word| word >> broken.trailing_zeros() & 1 == 1).collect();
            *channels = from_the_start;
            let cycles = (0..=cycle).map(|_| in_lane(&channels.next_cycle())).collect();
            sampled.witness = Some(Witness { start: in_lane(&start), cycles });
            break;
        }
        state = machine.next_state(&values);
        sampled.classes.refine(&state);
    }
    sampled
}

/// Inputs as a voter meets them: mostly one value, and in phases some channels that stray from it.
/// Uniform bits would never make two wide words equal. The first runs are calm, and the last wild.
#[derive(Clone)]
pub struct Channels {
    spec: Spec,
    input_bits: usize,
    rng: Rng,
    faulty: Vec<u64>,
    enabled: Vec<u64>,
    beat: u64,
}

impl Channels {
    /// The runs whose inputs are plain noise.
    const WILD: u64 = 0xff << 56;

    pub fn new(spec: &Spec, machine: &Machine) -> Self {
        let (faulty, enabled) = (vec![0; spec.channels()], vec![!0; spec.channels()]);
        Self { spec: spec.clone(), input_bits: machine.inputs.len(), rng: Rng::with_seed(1), faulty, enabled, beat: 0 }
    }

    pub fn next_cycle(&mut self) -> Vec<u64> {
        let Spec { width, .. } = self.spec;
        let new_phase = self.one_in(if self.spec.has_state() { 5 } else { 0 });
        self.beat = !self.beat;
        let mut strays = Vec::new();
        for channel in 0..self.spec.channels() {
            self.faulty[channel] ^= new_phase & (self.faulty[channel] ^ self.rising_odds());
            self.enabled[channel] ^= new_phase & (self.enabled[channel] ^ !(self.rising_odds() & self.one_in(1)));
            // In half of the runs a faulty channel strays only now and then, or in every second cycle.
            let at_times = (0x2222_2222_2222_2222 & self.one_in(2)) | (0x8888_8888_8888_8888 & self.beat);
            strays.push(self.faulty[channel] & (0x5555_5555_5555_5555 | at_times));
        }
        let good: Vec<u64> = (0..width).map(|_| self.rng.u64(..)).collect();
        let shared_error = self.error();
        let mut inputs = Vec::with_capacity(self.input_bits);
        for port in self.spec.input_ports() {
            let channels = match port.role {
                Role::Channel(channel) => channel..channel + 1,
                Role::Packed => 0..strays.len(),
                _ => 0..0,
            };
            for channel in channels {
                let (own_error, shares) = (self.error(), self.rng.u64(..));
                for bit in 0..width {
                    let error = (shares & shared_error[bit]) | (!shares & own_error[bit]);
                    inputs.push(good[bit] ^ (strays[channel] & error) ^ (Self::WILD & self.rng.u64(..)));
                }
            }
            for bit in (0..port.width).filter(|_| !port.role.is_data()) {
                let unusual = match port.role {
                    Role::Enable => !self.enabled[bit],
                    Role::Valid => self.rising_odds() & self.one_in(1),
                    Role::Ready | Role::InValid | Role::OutReady => self.rising_odds(),
                    Role::Clear | Role::ClearCounts => self.rising_odds() & self.one_in(5),
                    _ => self.one_in(7) & 0x8888_8888_8888_8888,
                };
                inputs.push(unusual ^ lanes(self.spec.idle_level(port.role) == Some(true)));
            }
        }
        inputs.resize_with(self.input_bits, || self.rng.u64(..));
        inputs
    }

    /// In each run one wrong bit, and in some, noise below it.
    fn error(&mut self) -> Vec<u64> {
        let mut error = vec![0; self.spec.width];
        (0..64).for_each(|lane| error[self.rng.usize(..self.spec.width)] |= 1 << lane);
        let (noisy, mut below) = (self.rng.u64(..), 0);
        for bit in error.iter_mut().rev() {
            (*bit, below) = (*bit | (below & noisy & self.rng.u64(..)), below | *bit);
        }
        error
    }

    fn one_in(&mut self, power: u32) -> u64 {
        one_in(&mut self.rng, power)
    }

    /// Bit k is 1 with a chance of k in 64.
    fn rising_odds(&mut self) -> u64 {
        crate::gates::COUNTING.iter().fold(0, |below, &digit| {
            let random = self.rng.u64(..);
            (!random & digit) | (!(random ^ digit) & below)
        })
    }
}
