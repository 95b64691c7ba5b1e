//! The inputs of 64 runs side by side.
//!
//! No port's meaning is known. So in each run a port is either busy, or rests at some value and
//! seldom leaves it, as a reset or an enable would. Every other run stands still after a while.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::outcome::Inputs;
use super::subject::Subject;
use crate::gates::lanes;
use crate::prove::lopsided;
use crate::prove::system::Drive;

/// By this step, the runs that stand still do so.
pub const WARM_UP: usize = 96;
const STILL_RUNS: u64 = 0xaaaa_aaaa_aaaa_aaaa;

pub struct Stimulus<'a> {
    inputs: &'a Inputs,
    habits: Vec<Habit>,
    rng: Rng,
    step: usize,
    still: u64,
    pub levels: Vec<u64>,
}

/// Each field has a bit for each run.
struct Habit {
    is_clock: bool,
    /// For a clock: it ticks seldom.
    is_busy: u64,
    rest: u64,
    /// It is away from its rest in the first steps.
    starts_away: u64,
    never_strays: u64,
}

impl<'a> Stimulus<'a> {
    pub fn new(subject: &Subject, inputs: &'a Inputs) -> Self {
        let mut rng = Rng::with_seed(if let Inputs::Seeded { seed, .. } = inputs { *seed } else { 0 });
        let mut of_port = FxHashMap::default();
        for bus in &subject.schematic.logic.inputs {
            let is_wide = lanes(bus.bits.len() > 2);
            let shared = [rng.u64(..) | (rng.u64(..) & is_wide), rng.u64(..), rng.u64(..)];
            of_port.extend(bus.bits.iter().map(|&net| (net, shared)));
        }
        let habit = |drive: &Drive| match drive {
            Drive::Level(net) => {
                let [is_busy, starts_away, never_strays] = of_port[net];
                Habit { is_clock: false, is_busy, rest: lopsided(&mut rng), starts_away, never_strays }
            }
            _ => Habit { is_clock: true, is_busy: rng.u64(..) & rng.u64(..), rest: 0, starts_away: 0, never_strays: 0 },
        };
        let habits: Vec<Habit> = subject.system.drives.iter().map(habit).collect();
        Self { inputs, levels: vec![0; habits.len()], habits, rng, step: 0, still: 0 }
    }

    pub fn advance(&mut self) {
        let (step, rng) = (self.step, &mut self.rng);
        self.step += 1;
        if let Inputs::Listed(steps) = self.inputs {
            self.levels = steps[step.min(steps.len() - 1)].iter().copied().map(lanes).collect();
            return;
        }
        let mut rare = |halvings: usize| (0..halvings).fold(!0, |rare, _| rare & rng.u64(..));
        let was_still = self.still;
        self.still |= STILL_RUNS
            & if step + 1 >= WARM_UP {
                !0
            } else if step > 4 {
                rare(5)
            } else {
                0
            };
        for (level, habit) in self.levels.iter_mut().zip(&self.habits) {
            *level = if habit.is_clock {
                self.still | (habit.is_busy & rare(2)) | (!habit.is_busy & !rare(2))
            } else {
                let away = if step < 3 { habit.starts_away } else { rare(5) & !habit.never_strays & !self.still };
                let new = (habit.is_busy & rare(1)) | (!habit.is_busy & (habit.rest ^ away));
                (was_still & *level) | (!was_still & new)
            };
        }
    }
}
