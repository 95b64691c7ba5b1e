//! Which input is a design's reset: the one that, at one level, gives registers a value whatever else happens.
//!
//! An enable in front of a pipeline does that too. So an input without a reset's name counts only if it acts
//! without a clock, or clears registers that would otherwise hold their state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clock::cone;
use crate::design::port_names::{is_reset, reset_level};
use crate::gates::{Cell, Net, Register, Schematic};
use crate::sim::Levels;
use crate::spec::Reset;

/// Enough for a reset to pass a synchroniser.
const CYCLES: usize = 6;

pub struct ResetPort {
    pub port: String,
    pub kind: Reset,
}

/// What an input does to the registers of the voter's clock.
struct Effect<'a> {
    name: &'a str,
    is_active_high: bool,
    is_asynchronous: bool,
    /// Those that get a value at the active level, and none at the other.
    cleared: Vec<&'a Register>,
}

pub fn find(schematic: &Schematic, clock: Option<Net>, inputs: &[(&str, Net)]) -> Option<ResetPort> {
    let (named, others): (Vec<_>, Vec<_>) = inputs.iter().partition(|input| level_in_name(input.0).is_some());
    let trial = Trial::new(schematic, clock);
    let by_name = strongest(named.into_iter().map(|input| trial.effect(input)));
    if by_name.as_ref().is_some_and(|effect| !effect.cleared.is_empty()) {
        return by_name.map(Effect::port);
    }
    let effects = others.into_iter().map(|input| trial.effect(input));
    let by_function = strongest(effects.filter(|effect| effect.acts_as_reset(schematic)));
    by_function.or(by_name).map(Effect::port)
}

/// For an input that is known to be the reset.
pub fn described(schematic: &Schematic, clock: Option<Net>, input: (&str, Net)) -> ResetPort {
    Trial::new(schematic, clock).effect(input).port()
}

/// Of equals, the first.
fn strongest<'a>(effects: impl DoubleEndedIterator<Item = Effect<'a>>) -> Option<Effect<'a>> {
    effects.rev().max_by_key(|effect| (effect.is_asynchronous && !effect.cleared.is_empty(), effect.cleared.len()))
}

/// Whether a reset of this name is active high. None if it is no name for a reset.
fn level_in_name(name: &str) -> Option<bool> {
    is_reset(name).then(|| reset_level(name).unwrap_or(true))
}

/// A design whose inputs and state are all unknown.
struct Trial<'a> {
    schematic: &'a Schematic,
    start: Levels<'a>,
    clocks: Vec<Net>,
    watched: Vec<&'a Register>,
}

impl<'a> Trial<'a> {
    fn new(schematic: &'a Schematic, clock: Option<Net>) -> Self {
        let mut start = Levels::new(schematic, None);
        schematic.registers.iter().for_each(|register| start.set(register.q, None));
        start.settle();
        let (mut clocks, mut own) = (Vec::from_iter(clock), FxHashSet::default());
        for edge in schematic.edges() {
            if clock.is_none_or(|clock| cone(schematic, vec![edge.clock]).contains(&clock)) {
                own.insert(edge.clock);
            }
            clocks.extend(schematic.logic.input_nets().filter(|&net| net == edge.clock));
        }
        let is_watched = |register: &&Register| register.clocked.is_some_and(|(edge, _)| own.contains(&edge.clock));
        Self { schematic, start, clocks, watched: schematic.registers.iter().filter(is_watched).collect() }
    }

    /// For each watched register, whether it has a value before any clock edge, and whether after some.
    fn known(&self, input: Net, level: bool) -> [Vec<bool>; 2] {
        let mut levels = self.start.clone();
        let known = |levels: &Levels| self.watched.iter().map(|register| levels.get(register.q).is_some()).collect();
        levels.set(input, Some(level));
        levels.settle();
        let at_once = known(&levels);
        for half_cycle in 0..=2 * CYCLES {
            self.clocks.iter().for_each(|&clock| levels.set(clock, Some(half_cycle % 2 == 1)));
            levels.settle();
        }
        [at_once, known(&levels)]
    }

    fn effect(&self, (name, net): (&'a str, Net)) -> Effect<'a> {
        let known = [false, true].map(|level| self.known(net, level));
        let only_at = |level: bool, moment: usize| -> Vec<&Register> {
            let (here, there) = (&known[usize::from(level)][moment], &known[usize::from(!level)][moment]);
            (0..self.watched.len())
                .filter(|&index| here[index] && !there[index])
                .map(|index| self.watched[index])
                .collect()
        };
        let strength = |level: bool| (only_at(level, 0).len(), only_at(level, 1).len());
        // Where both levels do as much, as in a register that only ever takes constants, the name decides.
        let is_active_high = match strength(true).cmp(&strength(false)) {
            std::cmp::Ordering::Equal => level_in_name(name).unwrap_or(true),
            order => order.is_gt(),
        };
        let (at_once, later) = (only_at(is_active_high, 0), only_at(is_active_high, 1));
        let has_no_effect = at_once.is_empty() && later.is_empty();
        let is_asynchronous = !at_once.is_empty() || (has_no_effect && self.schematic.registers.is_empty());
        Effect {
            name,
            is_active_high,
            is_asynchronous,
            cleared: if later.len() > at_once.len() { later } else { at_once },
        }
    }
}

impl Effect<'_> {
    fn port(self) -> ResetPort {
        let kind = match (self.is_asynchronous, self.is_active_high) {
            (true, true) => Reset::AsyncHigh,
            (true, false) => Reset::AsyncLow,
            (false, true) => Reset::SyncHigh,
            (false, false) => Reset::SyncLow,
        };
        ResetPort { port: self.name.into(), kind }
    }

    /// To clear one counter among other state is the job of a `start` or a `load`.
    fn acts_as_reset(&self, schematic: &Schematic) -> bool {
        if self.cleared.is_empty() || self.is_asynchronous {
            return !self.cleared.is_empty();
        }
        let name = self.name.to_lowercase();
        let is_hinted = name.split('_').any(|word| ["init", "por", "clr", "clear", "sclr", "res"].contains(&word));
        let cleared: FxHashSet<&str> = self.cleared.iter().map(|register| register.origin.name.as_str()).collect();
        let all: FxHashSet<&str> = schematic.registers.iter().map(|register| register.origin.name.as_str()).collect();
        let holding =
            |names: &FxHashSet<&str>, most| names.iter().filter(|name| holds_state(schematic, name)).take(most).count();
        match holding(&cleared, 2) {
            0 => is_hinted && 2 * cleared.len() >= all.len(),
            1 => is_hinted || holding(&all, 2) == 1,
            _ => true,
        }
    }
}

/// Whether the next value of a register depends on an earlier one of its own.
fn holds_state(schematic: &Schematic, name: &str) -> bool {
    let stored = |register: &Register| register.clocked.map(|(_, d)| d);
    let registers: FxHashMap<Net, &Register> =
        schematic.registers.iter().map(|register| (register.q, register)).collect();
    let mut open: Vec<Net> =
        schematic.registers.iter().filter(|own| own.origin.name == name).filter_map(stored).collect();
    let mut seen = FxHashSet::default();
    while let Some(net) = open.pop() {
        match (schematic.logic.cell(net), registers.get(&net)) {
            _ if !seen.insert(net) => {}
            (Cell::Gate(_, operands), _) => open.extend(operands),
            (_, Some(register)) if register.origin.name == name => return true,
            (_, register) => open.extend(register.copied().and_then(stored)),
        }
    }
    false
}

#[test]
fn a_name_tells_a_reset_and_its_level() {
    let levels =
        |names: &str| names.split(' ').map(level_in_name).collect::<FxHashSet<_>>().into_iter().collect::<Vec<_>>();
    assert_eq!(levels("rst i_rst RESET wb_rst_i areset srst rst_in reset2"), [Some(true)]);
    assert_eq!(levels("resetn rst_ni nRST HRESETn presetn i_rst_n reset_b rst_l n_reset"), [Some(false)]);
    assert_eq!(levels("first burst_n enable worst"), [None]);
}
