//! Simulates upsets from power-up, 64 at a time, and evaluates only the gates that they make wrong.

use std::time::Instant;

use fastrand::Rng;

use super::memories::{Errors, Memories};
use super::outcome::{Ending, Inputs, LONG_STAY, Lead, Site, Witness};
use super::paths::{End, Paths};
use super::stimulus::{Stimulus, WARM_UP};
use super::subject::Subject;
use crate::gates::{Lanes, Lit, Node, lanes};
use crate::prove::Wave;

/// How often a run is asked whether its error has stayed long enough.
const LOOK_EVERY: usize = 8;

#[derive(Clone, Copy)]
pub struct Target {
    pub site: Site,
    /// It cannot escape, so only a long stay is looked for.
    pub is_masked: bool,
}

pub struct Campaign<'a> {
    pub subject: &'a Subject,
    pub paths: &'a Paths,
    /// A seeded stimulus runs in all its lanes.
    pub inputs: Inputs,
    /// The step and the place of every upset. Without them a site is struck again whenever its error has gone.
    pub strike: Option<(usize, usize)>,
    pub steps: usize,
    pub deadline: Instant,
}

/// The fault-free runs in one step.
struct Right<'a> {
    step: usize,
    values: Vec<u64>,
    memories: Memories<'a>,
    /// How many rounds of edges each run has had.
    rounds: [usize; 64],
}

/// An upset in each of up to 64 runs.
struct Trial<'a> {
    targets: &'a [Target],
    rng: Rng,
    /// The runs whose site has no witness yet, and those of them that have an error stored.
    open: u64,
    stored: u64,
    has_stayed: u64,
    /// For each run: the step of its upset, the place, and the rounds before it.
    strikes: [(usize, usize, usize); 64],
    bits: Vec<(usize, u64)>,
    errors: Errors,
    found: Vec<(Site, Witness)>,
}

fn runs_in(runs: u64) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(runs), |runs| Some(runs & runs.wrapping_sub(1)))
        .take_while(|&runs| runs != 0)
        .map(|runs| runs.trailing_zeros() as usize)
}

impl Campaign<'_> {
    /// The n-th target gets run n, counted modulo 64. A site may be listed many times.
    pub fn run(&self, targets: &[Target]) -> Vec<(Site, Witness)> {
        let (system, mut stimulus) = (&self.subject.system, Stimulus::new(self.subject, &self.inputs));
        let mut trials: Vec<Trial> = targets.chunks(64).map(|targets| Trial::new(targets, &self.inputs)).collect();
        let mut right = Right { step: 0, values: Vec::new(), memories: Memories::new(system), rounds: [0; 64] };
        let mut state: Vec<u64> = system.bits.iter().map(|bit| lanes(bit.initial)).collect();
        let (mut wave, no_errors) = (Wave::new(&self.paths.readers), Errors::default());
        while right.step < self.steps && trials.iter().any(|trial| trial.open != 0) && Instant::now() < self.deadline {
            stimulus.advance();
            let read = |memory, port: &crate::prove::system::Read, values: &[u64]| {
                right.memories.read((memory, &port.address), !0, &no_errors, |lit| lit.lanes(values))
            };
            system.simulate((&stimulus.levels, &state), read, &mut right.values);
            for trial in trials.iter_mut().filter(|trial| trial.open != 0) {
                trial.strike(self, &right);
                trial.step(self, &right, &mut wave);
            }
            right.memories.write(|lit| lit.lanes(&right.values));
            state.iter_mut().zip(&system.bits).for_each(|(value, bit)| *value = bit.next.lanes(&right.values));
            runs_in(system.round_ends.lanes(&right.values)).for_each(|run| right.rounds[run] += 1);
            if right.step.is_multiple_of(LOOK_EVERY) {
                trials.iter_mut().for_each(|trial| trial.note_stays(self, &right));
            }
            right.step += 1;
        }
        trials.into_iter().flat_map(|trial| trial.found).collect()
    }
}

impl<'a> Trial<'a> {
    fn new(targets: &'a [Target], inputs: &Inputs) -> Self {
        let rng = Rng::with_seed(if let Inputs::Seeded { seed, .. } = inputs { !seed } else { 0 });
        let (bits, errors, found) = Default::default();
        Self {
            targets,
            rng,
            open: !0 >> (64 - targets.len()),
            stored: 0,
            has_stayed: 0,
            strikes: [(0, 0, 0); 64],
            bits,
            errors,
            found,
        }
    }

    fn strike(&mut self, campaign: &Campaign, right: &Right) {
        let system = &campaign.subject.system;
        let chosen = match campaign.strike {
            Some((step, _)) => lanes(step == right.step),
            None if right.step == 0 => 0,
            // An error that stays would keep all later moments from being tried, so the first strikes are spread out.
            None => (0..if right.step < WARM_UP { 5 } else { 1 }).fold(!0, |rare, _| rare & self.rng.u64(..)),
        };
        let is_too_late = campaign.strike.is_none() && right.step + LONG_STAY > campaign.steps;
        for run in runs_in(chosen & self.open & !self.stored) {
            let (Target { site, is_masked }, mut place) = (self.targets[run], 0);
            match site {
                _ if is_masked && is_too_late => {
                    self.open &= !(1 << run);
                    continue;
                }
                Site::Register(bit) => self.bits.push((bit, 1 << run)),
                Site::Memory(memory) => {
                    let store = &system.memories[memory];
                    let port = self.rng.choice(&store.reads).filter(|_| !is_masked && self.rng.bool());
                    let read = port.and_then(|port| {
                        right.memories.words_at(memory, &port.address, 1 << run, |lit| lit.lanes(&right.values)).pop()
                    });
                    let word = read.map_or_else(|| self.rng.usize(..store.words), |read| read.0);
                    place = campaign.strike.map_or(word * store.width + self.rng.usize(..store.width), |strike| {
                        strike.1 % store.initial.len()
                    });
                    self.errors.entry((memory, place / store.width)).or_insert_with(|| vec![0; store.width])
                        [place % store.width] ^= 1 << run;
                }
            }
            self.strikes[run] = (right.step, place, right.rounds[run]);
            self.stored |= 1 << run;
        }
        if campaign.strike.is_some_and(|(step, _)| step < right.step) {
            self.open &= self.stored;
        }
    }

    /// The wave holds, for each node, the runs in which it is wrong.
    fn spread(&self, campaign: &Campaign, right: &Right, wave: &mut Wave<u64>) {
        let (subject, system, mut word) = (campaign.subject, &campaign.subject.system, Vec::new());
        wave.clear();
        for &(bit, runs) in &self.bits {
            let node = system.bits[bit].now.node();
            wave.set(node, wave.get(node).unwrap_or(0) ^ runs);
        }
        self.wrong_memories()
            .into_iter()
            .flat_map(|memory| subject.read_nodes(memory))
            .for_each(|node| wave.wake(node));
        wave.spread(|wave, node| {
            let value = |lit: Lit| lit.lanes(&right.values) ^ wave.get(lit.node()).unwrap_or(0);
            let now = match system.aig.nodes()[node] {
                Node::And(a, b) => value(a) & value(b),
                Node::Xor(a, b) => value(a) ^ value(b),
                _ => {
                    let (memory, port, place) = subject.read_at(node)?;
                    if place == 0 {
                        let address = &system.memories[memory].reads[port].address;
                        word = right.memories.read((memory, address), self.stored, &self.errors, value);
                    }
                    word[place]
                }
            };
            Some((now ^ right.values[node]) & self.stored).filter(|&wrong| wrong != 0)
        });
    }

    fn wrong_memories(&self) -> Vec<usize> {
        let mut memories: Vec<usize> = self.errors.keys().map(|key| key.0).collect();
        memories.sort_unstable();
        memories.dedup();
        memories
    }

    fn step(&mut self, campaign: &Campaign, right: &Right, wave: &mut Wave<u64>) {
        if self.stored == 0 {
            return;
        }
        self.spread(campaign, right, wave);
        let (mut outputs, mut written) = (Vec::new(), self.wrong_memories());
        self.bits.clear();
        for (node, runs) in wave.changed() {
            for (end, _) in campaign.paths.ends_at(node) {
                match end {
                    End::Output { set, port } => outputs.push((set, port, runs)),
                    End::Next(bit) => self.bits.push((bit, runs)),
                    End::Write(memory) if !written.contains(&memory) => written.push(memory),
                    _ => {}
                }
            }
        }
        let plain = |lit: Lit| lit.lanes(&right.values);
        for memory in written {
            right
                .memories
                .write_errors(memory, &mut self.errors, plain, |lit| plain(lit) ^ wave.get(lit.node()).unwrap_or(0));
        }
        for (set, runs) in campaign.subject.failures(&mut Lanes, outputs) {
            for run in runs_in(runs) {
                if self.open >> run & 1 == 1 {
                    self.open &= !self.witness(campaign, run, right.step, Ending::Output(set));
                }
            }
        }
        self.drop_closed_runs();
    }

    fn drop_closed_runs(&mut self) {
        let (open, mut stored) = (self.open, 0);
        let mut keep = |runs: &mut u64| {
            *runs &= open;
            stored |= *runs;
            *runs != 0
        };
        self.bits.retain_mut(|(_, runs)| keep(runs));
        self.errors.retain(|_, word| word.iter_mut().fold(false, |any, runs| keep(runs) | any));
        self.stored = stored;
    }

    fn note_stays(&mut self, campaign: &Campaign, right: &Right) {
        for run in runs_in(self.stored) {
            // The round that the upset struck in may have begun before it, and is not counted.
            if (self.open & !self.has_stayed) >> run & 1 == 0 || right.rounds[run] - self.strikes[run].2 <= LONG_STAY {
                continue;
            }
            let is_wrong = |runs: &u64| runs >> run & 1 == 1;
            let registers = campaign.subject.schematic.registers.len();
            let bits = self
                .bits
                .iter()
                .filter(|(bit, runs)| *bit < registers && is_wrong(runs))
                .map(|wrong| Site::Register(wrong.0));
            let words = self.errors.iter().filter(|(_, word)| word.iter().any(is_wrong));
            let mut sites: Vec<Site> = bits.chain(words.map(|(key, _)| Site::Memory(key.0))).collect();
            sites.sort_unstable();
            sites.dedup();
            let runs = self.witness(campaign, run, right.step, Ending::Stored(sites));
            self.has_stayed |= runs;
            self.open &= !(runs & lanes(self.targets[run].is_masked));
        }
        self.drop_closed_runs();
    }

    /// Returns all runs that strike the same site.
    fn witness(&mut self, campaign: &Campaign, run: usize, last: usize, ending: Ending) -> u64 {
        let (site, (strike, place, _)) = (self.targets[run].site, self.strikes[run]);
        let inputs = match campaign.inputs {
            Inputs::Seeded { seed, .. } => Inputs::Seeded { seed, lane: run as u32 },
            ref listed => listed.clone(),
        };
        self.found.push((site, Witness { lead: Lead { inputs, strike, place }, last, ending }));
        self.targets.iter().enumerate().fold(0, |runs, (run, target)| runs | u64::from(target.site == site) << run)
    }
}
