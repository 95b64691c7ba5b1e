//! Injects every single fault into a netlist, ours or a user's, and says what each can do.
//!
//! A fault is compared with the same netlist without it, so check that netlist first. Whatever a
//! fault is said to do was seen in a run from reset, and whatever it is said never to do was proved.
//! Not modelled: two faults at once, bridges, delays, and faults of the clock and reset trees.

mod bench;
mod condition;
mod finding;
mod induction;
mod invariant;
mod replay;
mod runs;
mod search;
mod sites;
mod spread;
mod summary;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use rayon::prelude::*;

pub use condition::Condition;
pub use finding::{Class, Finding, Sign};
pub use replay::Replayed;
pub use sites::{Fault, Names};
pub use summary::{Counts, Summary};

use self::bench::Bench;
use self::condition::Channels;
use self::finding::Signs;
use self::induction::Prover;
use self::invariant::Invariant;
use self::runs::Run;
use self::search::Search;
use self::spread::Spread;
use crate::error::{Error, Result, refuse};
use crate::gates::{Net, Netlist};
use crate::numbers::grouped;
use crate::prove::Settings;
use crate::spec::{Role, Spec};

/// A recorded run of such a circuit and the list of its faults take about 1 GB.
const MOST_NETS: usize = 500_000;
/// Long runs for the faults that neither a short run nor a proof has settled.
const LONG_RUNS: u64 = 16;

pub struct Campaign<'a> {
    spec: &'a Spec,
    bench: Bench,
    pub faults: Vec<Fault>,
}

impl<'a> Campaign<'a> {
    /// The netlist's ports carry the spec's names. Only the gates that `is_site` takes get faults.
    pub fn new(spec: &'a Spec, netlist: &Netlist, is_site: impl Fn(Net) -> bool) -> Result<Self> {
        if netlist.net_count() > MOST_NETS {
            let most = grouped(MOST_NETS as u64);
            return Err(Error::limit(format!("{}: a fault campaign takes circuits of up to {most} gates", spec.name)));
        }
        // Two wrong copies could never be seen among fewer than three.
        if let Some(port) =
            spec.output_ports().iter().find(|port| port.role == Role::Vote && netlist.port(&port.name).is_none())
        {
            refuse!("no output is bound to {0}, so its faults could not be seen; add --map {0}=PORT", port.name);
        }
        let bench = Bench::new(spec, netlist, is_site);
        Ok(Self { spec, faults: sites::faults(&bench), bench })
    }

    pub fn names(&self) -> Names<'_> {
        Names::new(&self.bench)
    }

    /// Settles `condition`. With agreeing channels it then looks for the latent faults.
    pub fn run(&self, condition: Condition, settings: &Settings) -> Result<Summary> {
        let conditions = [Some(condition), (condition == Condition::Agreeing).then_some(Condition::OneWrong)];
        let deadline = Instant::now() + settings.time_limit();
        let (done, total) = (
            AtomicU64::new(0),
            (self.faults.len()
                * conditions.iter().flatten().map(|condition| condition.cases(self.spec.channels())).sum::<usize>())
                as u64,
        );
        let advance = |faults: usize| (settings.progress)(done.fetch_add(faults as u64, Ordering::Relaxed), total);
        settings.in_pool(|| {
            let mut findings = vec![Finding::default(); self.faults.len()];
            self.settle(condition, &mut findings, deadline, &advance);
            let with_one_wrong = conditions[1].map(|wider| {
                let mut findings: Vec<Finding> = findings.iter().map(Finding::under_wider_condition).collect();
                self.settle(wider, &mut findings, deadline, &advance);
                findings
            });
            let shared_inputs = self.bench.shared_inputs.clone();
            Ok(Summary {
                condition,
                findings,
                with_one_wrong,
                shared_inputs,
                is_out_of_time: Instant::now() >= deadline,
            })
        })
    }

    /// Cheap steps come first, and each takes only what those before it left open.
    fn settle(
        &self,
        condition: Condition,
        findings: &mut [Finding],
        deadline: Instant,
        advance: &(dyn Fn(usize) + Sync),
    ) {
        let (bench, channels) = (&self.bench, &Channels::new(self.spec, &self.bench, condition));
        let run = Run::new(bench, channels, 0);
        let is_in_time = || Instant::now() < deadline;
        self.faults.par_iter().zip(&mut *findings).for_each_init(
            || Spread::new(bench),
            |spread, (fault, finding)| _ = is_in_time().then(|| run.try_briefly(spread, fault, finding)),
        );
        let spared = self.spared(channels, &run, findings, deadline, advance);
        findings.iter_mut().zip(spared).for_each(|(finding, signs)| finding.rule_out(signs));

        let mut open: Vec<(&Fault, &mut Finding)> =
            self.faults.iter().zip(findings).filter(|(_, finding)| finding.is_open()).collect();
        let mut run = Some(run);
        for seed in 0..LONG_RUNS {
            if open.is_empty() || !is_in_time() {
                return;
            }
            let run = run.take().unwrap_or_else(|| Run::new(bench, channels, seed));
            open.par_iter_mut().for_each_init(
                || Spread::new(bench),
                |spread, (fault, finding)| _ = is_in_time().then(|| run.try_at_length(spread, fault, finding)),
            );
            open.retain(|(_, finding)| finding.is_open());
        }
        open.par_iter_mut().with_min_len(16).for_each_init(
            || Search::new(bench, channels, deadline),
            |search, (fault, finding)| _ = is_in_time().then(|| search.try_from_reset(fault, finding)),
        );
    }

    /// For each fault, the wanted signs that it is proved not to show, whichever channel is wrong.
    fn spared(
        &self,
        channels: &Channels,
        run: &Run,
        findings: &[Finding],
        deadline: Instant,
        advance: &(dyn Fn(usize) + Sync),
    ) -> Vec<Signs> {
        let bench = &self.bench;
        let mut hopes: Vec<Signs> = findings.iter().map(Finding::wanted).collect();
        for wrong in channels.cases() {
            if Instant::now() >= deadline {
                return vec![Signs::NONE; hopes.len()];
            }
            let invariant = Invariant::find(bench, channels, &wrong, run, deadline);
            let prover = || Prover::new(bench, &invariant, deadline);
            let regions: Vec<Signs> =
                bench.regions.par_iter().map(|gates| prover().spares(gates, Signs::ALL)).collect();
            let mut rest = hopes.as_mut_slice();
            let gates = self.faults.chunk_by(|a, b| a.gate == b.gate);
            let gates: Vec<(&[Fault], &mut [Signs])> =
                gates.map(|faults| (faults, rest.split_off_mut(..faults.len()).unwrap_or_default())).collect();
            gates.into_par_iter().with_min_len(32).for_each_init(prover, |prover, (faults, hopes)| {
                let spared = bench.region_of(faults[0].gate).map_or(Signs::NONE, |region| regions[region]);
                match Instant::now() < deadline {
                    true => prover.confirm(faults, hopes, spared),
                    false => hopes.iter_mut().for_each(|hope| *hope = *hope & spared),
                }
                advance(faults.len());
            });
        }
        hopes
    }
}

#[cfg(test)]
mod tests;
