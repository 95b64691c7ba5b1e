//! Cheap steps come first, and each takes only what those before it left open.

use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rayon::prelude::*;

use super::closure::Closure;
use super::outcome::{Class, Inputs, LONG_STAY, Lead, Outcome, Run, Site};
use super::paths::Paths;
use super::rewriting::period;
use super::spread::Care;
use super::states::{Fate, States};
use super::stimulus::WARM_UP;
use super::subject::Subject;
use super::trials::{Campaign, Target};
use super::unrolled::Unrolled;
use crate::error::Result;
use crate::gates::Lit;
use crate::prove::system::Drive;
use crate::prove::{Copies, Settings};

mod handover;

/// Fault-free steps before an upset, which rule out states that no run reaches.
const HISTORY: usize = 2;
/// How many steps the solver follows an upset, in its tries one after another.
const DEPTHS: [usize; 6] = [3, 6, 12, 24, 48, 96];
const MOST_UNROLLED_NODES: usize = 3_000_000;
/// While few sites are open, each gets several of about this many runs.
const RUNS: usize = 1024;
/// Memories that are proved to be masked get one part in this many of the time limit.
const SHARE_FOR_MEMORIES: u32 = 30;
const TIME_TO_TIGHTEN: Duration = Duration::from_secs(5);

pub struct Analysis {
    pub subject: Subject,
    pub copies: Copies,
    /// One for each register of the subject's schematic.
    pub registers: Vec<Outcome>,
    pub memories: Vec<Outcome>,
    pub is_out_of_time: bool,
}

struct Classifier<'a> {
    subject: &'a Subject,
    copies: &'a Copies,
    paths: &'a Paths,
    settings: &'a Settings<'a>,
    deadline: Instant,
    /// The registers, and then the memories.
    outcomes: Vec<Outcome>,
    seed: u64,
}

pub fn classify(subject: Subject, settings: &Settings) -> Result<Analysis> {
    let deadline = Instant::now() + settings.time_limit();
    let (copies, paths) = (Copies::find(&subject.system, deadline), Paths::new(&subject));
    let outcomes = subject.sites().map(|_| Outcome::OPEN).collect();
    let mut classifier =
        Classifier { subject: &subject, copies: &copies, paths: &paths, settings, deadline, outcomes, seed: 0 };
    settings.in_pool(|| {
        classifier.run();
        Ok(())
    })?;
    let is_out_of_time = !classifier.open().is_empty() && Instant::now() >= deadline;
    let mut registers = classifier.outcomes;
    let memories = registers.split_off(subject.schematic.registers.len());
    Ok(Analysis { subject, copies, registers, memories, is_out_of_time })
}

impl Analysis {
    pub fn outcome(&self, site: Site) -> &Outcome {
        match site {
            Site::Register(register) => &self.registers[register],
            Site::Memory(memory) => &self.memories[memory],
        }
    }

    /// The run behind an upset that escapes or stays.
    pub fn run(&self, site: Site) -> Option<Run> {
        let outcome = self.outcome(site);
        outcome.ending().and(outcome.witness.as_ref()).map(|witness| witness.run(&self.subject))
    }
}

impl<'a> Classifier<'a> {
    fn run(&mut self) {
        let (subject, system, deadline) = (self.subject, &self.subject.system, self.deadline);
        let frame = self.copies.frame(system);
        let periods: Vec<Option<usize>> =
            (0..system.memories.len()).map(|memory| period(subject, &frame, memory, self.deadline)).collect();
        let mut closure = Closure::new(subject, self.paths, frame, &periods, self.deadline);
        self.prove(&mut closure, Care::Quick, self.open_registers());
        self.simulate(LONG_STAY / 5, false);
        self.prove(&mut closure, Care::Quick, self.open_bits());
        self.simulate_while_fruitful(LONG_STAY);
        self.prove(&mut closure, Care::Exact, self.open_registers());
        self.hand_over();
        self.prove(&mut closure, Care::Exact, self.open_bits());
        let mut states = None;
        if self.has_work() {
            self.simulate_while_fruitful(LONG_STAY);
            self.hurry_if_nothing_hangs_on_it();
            let open = self.open();
            self.enumerate(states.insert(States::new(subject, self.deadline)), &open);
        }
        if self.has_work() {
            let frame = self.copies.later_frame(system, HISTORY);
            self.prove(
                &mut Closure::new(subject, self.paths, frame, &periods, self.deadline),
                Care::Exact,
                self.open_bits(),
            );
        }
        for depth in DEPTHS.into_iter().filter(|depth| depth * system.aig.nodes().len() <= MOST_UNROLLED_NODES) {
            self.hurry_if_nothing_hangs_on_it();
            self.unroll(depth);
            self.simulate_while_fruitful(LONG_STAY * depth / DEPTHS[0]);
        }
        self.deadline = deadline;
        self.tighten(states);
    }

    /// A memory that is masked passes, whether it heals or stays.
    fn hurry_if_nothing_hangs_on_it(&mut self) {
        if self.open().iter().all(|target| target.is_masked && matches!(target.site, Site::Memory(_))) {
            self.deadline = self.deadline.min(Instant::now() + self.settings.time_limit() / SHARE_FOR_MEMORIES);
        }
    }

    fn is_in_time(&self) -> bool {
        Instant::now() < self.deadline
    }

    fn has_work(&self) -> bool {
        self.is_in_time() && self.outcomes.iter().any(|outcome| outcome.class == Class::Unsettled)
    }

    /// None for a bit that only keeps track of a clock.
    fn outcome(&mut self, site: Site) -> Option<&mut Outcome> {
        let (registers, memories) = self.outcomes.split_at_mut(self.subject.schematic.registers.len());
        match site {
            Site::Register(register) => registers.get_mut(register),
            Site::Memory(memory) => memories.get_mut(memory),
        }
    }

    fn mask(&mut self, site: Site, recovery: Option<usize>) {
        self.outcome(site).into_iter().for_each(|outcome| outcome.mask(recovery));
    }

    fn is_open(&mut self, site: Site) -> bool {
        self.outcome(site).is_some_and(|outcome| outcome.class == Class::Unsettled)
    }

    fn open(&self) -> Vec<Target> {
        let sites = self.subject.sites().zip(&self.outcomes).filter(|(_, outcome)| outcome.class == Class::Unsettled);
        let open: Vec<Target> = sites.map(|(site, outcome)| Target { site, is_masked: outcome.is_masked }).collect();
        (self.settings.progress)((self.outcomes.len() - open.len()) as u64, self.outcomes.len() as u64);
        open
    }

    fn open_bits(&self) -> Vec<Vec<Site>> {
        self.open().into_iter().map(|target| vec![target.site]).collect()
    }

    /// Names only say which bits to try together.
    fn open_registers(&self) -> Vec<Vec<Site>> {
        let mut groups: IndexMap<&str, Vec<Site>> = IndexMap::new();
        for Target { site, .. } in self.open() {
            groups.entry(&self.subject.origin(site).name).or_default().push(site);
        }
        groups.into_values().collect()
    }

    fn prove(&mut self, closure: &mut Closure, care: Care, groups: Vec<Vec<Site>>) {
        for mut group in groups {
            group.retain(|&site| self.is_open(site));
            if !group.is_empty() {
                for masked in closure.judge(&group, care) {
                    self.mask(masked.site, masked.recovery);
                }
            }
        }
    }

    /// A clock whose level matters needs two steps for a round.
    fn steps_for(&self, rounds: usize) -> usize {
        let toggles = self.subject.system.drives.iter().any(|drive| matches!(drive, Drive::Toggle(_)));
        rounds * if toggles { 2 } else { 1 }
    }

    fn simulate_while_fruitful(&mut self, rounds: usize) {
        let mut fruitless = 0;
        while fruitless < 2 && self.has_work() {
            fruitless = if self.simulate(rounds + 2 * WARM_UP, true) { 0 } else { fruitless + 1 };
        }
    }

    /// Whether that settled anything.
    fn simulate(&mut self, rounds: usize, with_masked: bool) -> bool {
        let open = self.open();
        let chosen: Vec<Target> = open.iter().copied().filter(|target| with_masked || !target.is_masked).collect();
        // An error that is masked spreads for long, and one run in a few keeps it.
        let runs = |target: &Target| (RUNS / chosen.len() / if target.is_masked { 4 } else { 1 }).clamp(2, 64);
        let targets: Vec<Target> = chosen.iter().flat_map(|target| vec![*target; runs(target)]).collect();
        self.seed += 1;
        self.campaign(Inputs::Seeded { seed: self.seed, lane: 0 }, None, self.steps_for(rounds), &targets);
        self.open().len() < open.len()
    }

    fn campaign(&mut self, inputs: Inputs, strike: Option<(usize, usize)>, steps: usize, targets: &[Target]) {
        let campaign =
            Campaign { subject: self.subject, paths: self.paths, inputs, strike, steps, deadline: self.deadline };
        let share = targets.len().div_ceil(64 * rayon::current_num_threads()).max(1) * 64;
        for (site, witness) in
            targets.par_chunks(share).flat_map_iter(|targets| campaign.run(targets)).collect::<Vec<_>>()
        {
            self.outcome(site).into_iter().for_each(|outcome| outcome.see(witness.clone()));
        }
    }

    /// A lead counts only once a simulation has shown it. It often serves other sites too.
    fn follow(&mut self, lead: Lead, is_masked: bool) {
        let Inputs::Listed(steps) = &lead.inputs else { return };
        let steps = steps.len() + if is_masked { self.steps_for(LONG_STAY + 20) } else { 0 };
        let targets: Vec<Target> = self.open().into_iter().filter(|target| is_masked || !target.is_masked).collect();
        self.campaign(lead.inputs, Some((lead.strike, lead.place)), steps, &targets);
    }

    fn enumerate(&mut self, states: &mut Option<States>, targets: &[Target]) {
        for &Target { site, .. } in targets {
            let Some(all) = states.as_mut() else { return };
            match self.is_open(site).then(|| all.fate(site)) {
                Some(Some(Fate::Escapes(lead))) => self.follow(lead, false),
                Some(Some(Fate::Stays(lead))) => {
                    self.mask(site, None);
                    self.follow(lead, true);
                }
                Some(Some(Fate::Heals(recovery))) => self.mask(site, Some(recovery)),
                Some(None) => *states = None,
                None => {}
            }
        }
    }

    /// Steps are edges only where nothing can happen between two edges.
    fn unrolled_from_any_state(&self, depth: usize, deadline: Instant) -> Option<Unrolled<'a>> {
        let is_plain = self.subject.system.round_ends == Lit::TRUE;
        is_plain.then(|| Unrolled::new(self.subject, self.paths, self.copies, (Some(HISTORY), depth), deadline))
    }

    fn unroll(&mut self, depth: usize) {
        if !self.has_work() {
            return;
        }
        // A hard question must leave time for the simulation that follows.
        let deadline = Instant::now() + (self.deadline - Instant::now()) / 2;
        let mut from_power_up = Unrolled::new(self.subject, self.paths, self.copies, (None, depth), deadline);
        let mut from_any_state = self.unrolled_from_any_state(depth, deadline);
        for Target { site, is_masked } in self.open() {
            if !self.is_open(site) || Instant::now() >= deadline {
                continue;
            }
            if let Some(recovery) = from_any_state.as_mut().and_then(|unrolled| unrolled.recovery(site, depth)) {
                self.mask(site, Some(recovery));
            } else if let Some(lead) = from_power_up.lead(site, is_masked) {
                self.follow(lead, is_masked);
            }
        }
    }

    /// The longest path of gates may be one that no error takes. Only the longest recovery is reported, so only that is shortened.
    fn tighten(&mut self, states: Option<Option<States<'a>>>) {
        let deadline = self.deadline.min(Instant::now() + TIME_TO_TIGHTEN);
        let registers = self.subject.schematic.registers.len();
        let slowest = |outcomes: &[Outcome]| {
            let healing = outcomes[..registers].iter().enumerate().filter(|(_, outcome)| outcome.class == Class::Heals);
            healing.filter_map(|(bit, outcome)| Some((outcome.recovery?, bit))).max().filter(|slowest| slowest.0 > 1)
        };
        let Some((most, _)) = slowest(&self.outcomes) else { return };
        let mut states = states.unwrap_or_else(|| States::new(self.subject, deadline));
        let is_small = most * self.subject.system.aig.nodes().len() <= MOST_UNROLLED_NODES && most <= DEPTHS[4];
        let mut unrolled = is_small.then(|| self.unrolled_from_any_state(most - 1, deadline)).flatten();
        while let Some((bound, bit)) = slowest(&self.outcomes).filter(|_| Instant::now() < deadline) {
            let shorter = match states.as_mut().and_then(|states| states.fate(Site::Register(bit))) {
                Some(Fate::Heals(recovery)) => Some(recovery).filter(|&recovery| recovery < bound),
                _ => unrolled.as_mut().and_then(|unrolled| unrolled.recovery(Site::Register(bit), bound - 1)),
            };
            if shorter.is_none() {
                return;
            }
            self.outcomes[bit].mask(shorter);
        }
    }
}
