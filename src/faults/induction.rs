//! Proofs that a fault never shows a sign, whenever it strikes and however long the voter runs.
//!
//! First find the flip-flops that the fault can ever set apart from the fault-free ones. Then let
//! those hold anything, and show that one cycle cannot have the sign.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::finding::{Finding, Signs};
use super::invariant::{Apart, Invariant};
use super::oracle::Oracle;
use super::sites::Fault;
use super::spread::{Spread, Step};
use crate::gates::{Aig, Lit, Net};

pub struct Prover<'a> {
    bench: &'a Bench,
    invariant: &'a Invariant,
    oracle: Oracle,
    spread: Spread<'a, Aig>,
    /// What cannot follow from each way in which a brief fault leaves the state.
    aftermaths: FxHashMap<(Vec<Apart>, Care), Signs>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Care {
    /// Whatever is not plainly the same is apart, and no solver is asked.
    Quick,
    Exact,
}

#[derive(Clone, Copy)]
enum Cause<'a> {
    Nothing,
    Fault(&'a Fault),
    /// These gates put out any values.
    Havoc(&'a [(Net, Lit)]),
}

impl<'a> Prover<'a> {
    pub fn new(bench: &'a Bench, invariant: &'a Invariant, deadline: Instant) -> Self {
        Self {
            bench,
            invariant,
            oracle: Oracle::new(&invariant.aig, deadline),
            spread: Spread::new(bench),
            aftermaths: FxHashMap::default(),
        }
    }

    /// Those of `signs` that no fault in these gates can show.
    pub fn spares(&mut self, gates: &[Net], signs: Signs) -> Signs {
        let quick = self.under_havoc(gates, signs, Care::Quick);
        quick | self.under_havoc(gates, signs & !quick, Care::Exact)
    }

    /// Rules out what it can for the faults of one gate: for all at once, and then for each.
    pub fn settle(&mut self, faults: &[Fault], findings: &mut [Finding]) {
        let is_unseen = |sign| findings.iter().all(|finding| finding.can(sign) != Some(true));
        let wanted = findings.iter().fold(Signs::NONE, |wanted, finding| wanted | finding.wanted()).filter(is_unseen);
        let spared = self.spares(&[faults[0].gate], wanted);
        for (fault, finding) in faults.iter().zip(findings) {
            finding.rule_out(spared);
            for care in [Care::Quick, Care::Exact] {
                if finding.is_open() {
                    finding.rule_out(self.under_fault(fault, finding.wanted(), care));
                }
            }
        }
    }

    fn under_havoc(&mut self, gates: &[Net], signs: Signs, care: Care) -> Signs {
        if signs == Signs::NONE {
            return signs;
        }
        self.oracle.tidy(&self.invariant.aig);
        let forced: Vec<(Net, Lit)> = gates.iter().map(|&gate| (gate, self.oracle.aig.input())).collect();
        self.for_ever(self.together(), Cause::Havoc(&forced), signs, care)
    }

    fn under_fault(&mut self, fault: &Fault, signs: Signs, care: Care) -> Signs {
        self.oracle.tidy(&self.invariant.aig);
        let mut apart = self.together();
        if !fault.is_brief() {
            return self.for_ever(apart, Cause::Fault(fault), signs, care);
        }
        let step = self.step(&apart, Cause::Fault(fault));
        let at_first = self.impossible(&step, signs, care);
        if at_first == Signs::NONE {
            return at_first;
        }
        while self.widen(&mut apart, &step, care) {}
        let key = (apart, care);
        let afterwards = match self.aftermaths.get(&key) {
            Some(&known) => known,
            None => self.for_ever(key.0.clone(), Cause::Nothing, Signs::ALL, care),
        };
        self.aftermaths.insert(key, afterwards);
        at_first & afterwards
    }

    fn for_ever(&mut self, mut apart: Vec<Apart>, cause: Cause, mut signs: Signs, care: Care) -> Signs {
        loop {
            let step = self.step(&apart, cause);
            // What is possible now stays so as more is set apart.
            signs = signs.filter(|sign| self.oracle.lanes(step.sign(sign)) == 0);
            if signs == Signs::NONE || !self.widen(&mut apart, &step, care) {
                return self.impossible(&step, signs, care);
            }
        }
    }

    fn together(&self) -> Vec<Apart> {
        vec![Apart::Never; self.bench.netlist.flops.len()]
    }

    fn step(&mut self, apart: &[Apart], cause: Cause) -> Step<Lit> {
        let Invariant { nets, noise, wrong, .. } = self.invariant;
        let aig = &mut self.oracle.aig;
        let mut forced = if let Cause::Havoc(gates) = cause { gates.to_vec() } else { Vec::new() };
        for ((flop, apart), &noise) in
            self.bench.netlist.flops.iter().zip(apart).zip(noise).filter(|((_, apart), _)| **apart != Apart::Never)
        {
            forced.push((flop.q, aig.mux(apart.allowed(wrong), noise, nets[flop.q.index()])));
        }
        let fault = if let Cause::Fault(fault) = cause { Some((fault, Lit::TRUE)) } else { None };
        self.spread.step(aig, nets, &forced, fault)
    }

    /// Sets apart some of the flip-flops that this step can; false only if there are none.
    fn widen(&mut self, apart: &mut [Apart], step: &Step<Lit>, care: Care) -> bool {
        let (Invariant { nets, wrong, .. }, aig) = (self.invariant, &mut self.oracle.aig);
        let mut strays: Vec<(usize, Lit)> = Vec::new();
        for &(flop, value) in step.next.iter().filter(|next| apart[next.0] != Apart::Always) {
            let differs = aig.xor(value, nets[self.bench.netlist.flops[flop].d.index()]);
            strays.push((flop, aig.and(differs, !apart[flop].allowed(wrong))));
        }
        let any = aig.any(&strays.iter().map(|stray| stray.1).collect::<Vec<Lit>>());
        match self.is_possible(any, care) {
            Some(false) => return false,
            Some(true) => {
                let wrong = self.oracle.all_lanes(wrong);
                strays.into_iter().for_each(|(flop, stray)| apart[flop].widen(self.oracle.lanes(stray), &wrong));
            }
            None => strays.into_iter().for_each(|(flop, _)| apart[flop] = Apart::Always),
        }
        true
    }

    fn impossible(&mut self, step: &Step<Lit>, signs: Signs, care: Care) -> Signs {
        signs.filter(|sign| self.is_possible(step.sign(sign), care) == Some(false))
    }

    fn is_possible(&mut self, lit: Lit, care: Care) -> Option<bool> {
        match care {
            Care::Quick => (lit == Lit::FALSE).then_some(false),
            Care::Exact => self.oracle.is_possible(lit),
        }
    }
}
