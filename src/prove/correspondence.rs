//! Van Eijk's register correspondence: equalities that hold at the start are weakened until a step keeps them.

use std::time::Instant;

use super::engine::{Answer, Engine};
use super::machine::Pair;
use super::oracle::Oracle;
use super::settings::Settings;
use crate::gates::{Aig, Lit, lanes};

/// What the solver may spend on one claim before the engines get it.
const MOST_CONFLICTS: i32 = 2000;

/// Equalities between stored things, true at the start.
pub trait Guess {
    fn step(&mut self) -> Step;
    /// `values` has each node of the step in 64 cases, of which at least one breaks a claim.
    fn split(&mut self, step: &Step, values: &[u64]);
    /// Drops an equality that could be neither proved nor refuted.
    fn give_up(&mut self, owner: usize);
}

/// One step from any state in which a guess holds, for any inputs.
pub struct Step {
    pub aig: Aig,
    /// Whatever the guess needs to find again.
    pub signals: Vec<Lit>,
    /// The pairs that have to be equal after it, each with the number of its owner.
    pub claims: Vec<(usize, Pair)>,
}

#[derive(Clone, Copy)]
pub enum Prover<'a> {
    /// By the method that a user chose.
    Chosen(&'a Engine<'a>),
    /// For many easy claims, until this deadline.
    SolverFirst(Instant),
}

/// The step that keeps what is left of the guess. None if that was not reached; the guess is then not to be used.
pub fn weaken(guess: &mut impl Guess, prover: Prover) -> Option<Step> {
    let deadline = match prover {
        Prover::Chosen(engine) => engine.deadline.time,
        Prover::SolverFirst(deadline) => deadline,
    };
    while Instant::now() < deadline && !matches!(prover, Prover::Chosen(engine) if engine.is_out_of_time()) {
        let mut step = guess.step();
        let is_kept = match prover {
            Prover::Chosen(engine) => is_kept_by_engine(guess, &step, engine)?,
            Prover::SolverFirst(_) => {
                // Copies that are built differently, and deeply, need the prover that merges inner nodes.
                let timeout = Some(deadline.saturating_duration_since(Instant::now()) / 4);
                let settings = Settings { timeout, ..Settings::default() };
                survives_solver(guess, &mut step, deadline)
                    && (step.claims.is_empty() || is_kept_by_engine(guess, &step, &Engine::new(&settings))?)
            }
        };
        if is_kept {
            return Some(step);
        }
    }
    None
}

/// Leaves only the claims that are too hard.
fn survives_solver(guess: &mut impl Guess, step: &mut Step, deadline: Instant) -> bool {
    step.claims.retain(|(_, [a, b])| a != b);
    if step.claims.is_empty() {
        return true;
    }
    let (mut oracle, mut survives, mut hard) = (Oracle::new(&step.aig, deadline), true, Vec::new());
    for &(owner, [a, b]) in &step.claims {
        let differs = oracle.aig.xor(a, b);
        let is_known = oracle.lanes(differs) != 0;
        match oracle.is_possible_within(differs, MOST_CONFLICTS) {
            Some(false) => {}
            Some(true) if is_known && !survives => {}
            Some(true) => {
                guess.split(step, oracle.values());
                survives = false;
            }
            None => hard.push((owner, [a, b])),
        }
    }
    step.claims = hard;
    survives
}

/// None if shards could part ways: they must all go on with the same equalities.
fn is_kept_by_engine(guess: &mut impl Guess, step: &Step, engine: &Engine) -> Option<bool> {
    let pairs: Vec<Pair> = step.claims.iter().map(|claim| claim.1).collect();
    let inputs = match engine.sample(&step.aig, &pairs) {
        Some(inputs) => inputs,
        None => match engine.for_lemmas().compare(&step.aig, &pairs) {
            Answer::Equal(evidence) if engine.is_sharded() && evidence.contains(&None) => return None,
            Answer::Differ(inputs) => inputs,
            Answer::Equal(evidence) => {
                let open = step.claims.iter().zip(&evidence).filter(|(_, evidence)| evidence.is_none());
                open.for_each(|(claim, _)| guess.give_up(claim.0));
                return Some(!evidence.contains(&None));
            }
        },
    };
    guess.split(step, &step.aig.simulate(&inputs.into_iter().map(lanes).collect::<Vec<u64>>()));
    Some(false)
}
