//! Proofs that pairs of literals are equal, without enumeration.
//!
//! Each pass rebuilds the graph from the inputs up and merges the nodes that it proves equal, so
//! that what lies behind them becomes easy or simply the same gates. Passes repeat with more effort.
//! Waypoints and simulation only choose what to try; every merge rests on a proof by SAT, decision
//! diagrams, counter blocks or enumeration.

mod bdd;
mod counting;
mod finding;
mod frontier;
mod pass;
mod portfolio;
mod problem;
mod question;
mod sat;
mod signatures;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

pub use self::sat::Sat;

use self::finding::Finding;
use self::pass::Effort;
use self::problem::Problem;
use super::engine::{Answer, Engine};
use super::machine::Pair;
use crate::gates::{Aig, Hint, Lit};

/// Up to this many nodes, a problem is first tried in stages.
const MOST_STAGED_NODES: usize = 200_000;
/// How many levels of effort the stages are ahead of the whole problem.
const HEAD_START: u32 = 2;

/// A problem in which proved cut points stand for any value. What is proved there holds, but a difference may not be real.
struct Stages {
    problem: Problem,
    /// From before the last cut. None once a cut had to be taken back.
    before_cut: Option<Problem>,
    may_cut: bool,
}

pub fn compare(aig: &Aig, pairs: &[Pair], engine: &Engine) -> Answer {
    let mut whole = Problem::new(aig, pairs);
    match settle(&mut whole, &engine.for_lemmas()) {
        Ok(()) => Answer::Equal(whole.evidence),
        Err(assignment) => Answer::Differ(assignment),
    }
}

fn settle(whole: &mut Problem, engine: &Engine) -> Result<(), Vec<bool>> {
    let has_hints = !whole.aig.hints().is_empty();
    let mut stages = None;
    if has_hints && whole.aig.nodes().len() <= MOST_STAGED_NODES {
        whole.pass(Effort::Glance, engine)?;
        stages = Some(Stages { problem: whole.clone(), before_cut: None, may_cut: true });
    }
    let (mut level, mut staged_level) = (0, 0);
    while !whole.is_closed() && !engine.is_out_of_time() {
        if let Some(own) = stages.as_mut().filter(|_| staged_level <= level + HEAD_START) {
            let may_go_on = own.advance(staged_level, engine);
            whole.take_evidence(&own.problem);
            stages = stages.filter(|_| may_go_on);
            staged_level += 1;
            continue;
        }
        // Waypoints name the few nodes worth merging. Without them, or if they were not enough, try all.
        let is_guided = level <= 1 && whole.aig.hinted(Hint::Waypoint).next().is_some();
        let is_small = has_hints && whole.aig.nodes().len() <= MOST_STAGED_NODES / 10;
        whole.pass(
            if is_small {
                Effort::Thorough(level)
            } else if is_guided {
                Effort::Waypoints(level)
            } else {
                Effort::AllNodes(level)
            },
            engine,
        )?;
        level += 1;
    }
    Ok(())
}

impl Stages {
    /// Passes at one level, for as long as they find cut points. False if the stages are of no more use.
    fn advance(&mut self, level: u32, engine: &Engine) -> bool {
        let mut has_had_a_pass = false;
        while !self.problem.is_closed() && !engine.is_out_of_time() {
            match self.may_cut.then(|| self.problem.with_cut_points_freed()).flatten() {
                Some(cut) => self.before_cut = Some(std::mem::replace(&mut self.problem, cut)),
                None if has_had_a_pass => break,
                None => {}
            }
            has_had_a_pass = true;
            while self
                .problem
                .pass(if self.may_cut { Effort::NextStage(level) } else { Effort::Thorough(level) }, engine)
                .is_err()
            {
                let Some(earlier) = self.before_cut.take() else { return false };
                (self.problem, self.may_cut) = (earlier, false);
            }
        }
        true
    }
}

/// The value of each literal that is easily shown to have only one. Synthesis can hide that.
pub fn constants(aig: &Aig, lits: &[Lit]) -> Vec<Option<bool>> {
    let mut sat = Sat::new((Instant::now() + Duration::from_secs(10)).into());
    let mut value =
        |lit: Lit| [false, true].into_iter().find(|&level| sat.is_possible(aig, &[lit ^ level], 1000) == Some(false));
    lits.iter().map(|&lit| lit.as_constant().or_else(|| value(lit))).collect()
}

/// Inputs under which a pair differs, if the solver finds some at once.
pub fn easy_difference(aig: &Aig, pairs: &[Pair], engine: &Engine) -> Option<Vec<bool>> {
    let mut sat = Sat::new(engine.deadline.clone());
    let mut open = pairs.iter().filter(|pair| pair[0] != pair[1]).take_while(|_| !engine.is_out_of_time());
    open.find_map(|&pair| if let Finding::Differ(inputs) = sat.decide(aig, pair, 300) { Some(inputs) } else { None })
}
