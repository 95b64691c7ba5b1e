//! Proofs that a fault never shows a sign, whenever it strikes and however long the voter runs.
//!
//! First find the flip-flops that the fault can ever set apart from the fault-free ones. Then let
//! those hold anything, and show that one cycle cannot have the sign.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::finding::Signs;
use super::invariant::Invariant;
use super::sites::Fault;
use super::spread::{Spread, Step};
use crate::gates::{Lit, Net};
use crate::prove::Oracle;

pub struct Prover<'a> {
    bench: &'a Bench,
    invariant: &'a Invariant,
    oracle: Oracle,
    spread: Spread<'a, Oracle>,
    /// What cannot follow from each way in which a brief fault leaves the state.
    aftermaths: FxHashMap<(Vec<bool>, Care), Signs>,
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

    /// Keeps, of the signs that each fault of one gate is hoped never to show, those for which that is proved.
    pub fn confirm(&mut self, faults: &[Fault], hopes: &mut [Signs], mut spared: Signs) {
        let common = (!spared).filter(|sign| hopes.iter().all(|hope| hope.has(sign)));
        spared = spared | self.spares(&[faults[0].gate], common);
        for (fault, hope) in faults.iter().zip(hopes) {
            let mut proved = spared;
            for care in [Care::Quick, Care::Exact] {
                if *hope & !proved != Signs::NONE {
                    proved = proved | self.under_fault(fault, *hope & !proved, care);
                }
            }
            *hope = *hope & proved;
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
        let step = self.step(&apart, Cause::Fault(fault), care);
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

    fn for_ever(&mut self, mut apart: Vec<bool>, cause: Cause, mut signs: Signs, care: Care) -> Signs {
        loop {
            let step = self.step(&apart, cause, care);
            // What is possible now stays so as more is set apart.
            signs = signs.filter(|sign| self.oracle.lanes(step.sign(sign)) == 0);
            if signs == Signs::NONE || !self.widen(&mut apart, &step, care) {
                return self.impossible(&step, signs, care);
            }
        }
    }

    fn together(&self) -> Vec<bool> {
        vec![false; self.bench.netlist.flops.len()]
    }

    fn step(&mut self, apart: &[bool], cause: Cause, care: Care) -> Step<Lit> {
        let Invariant { nets, noise, .. } = self.invariant;
        let mut forced = if let Cause::Havoc(gates) = cause { gates.to_vec() } else { Vec::new() };
        forced.extend(
            (0..apart.len()).filter(|&flop| apart[flop]).map(|flop| (self.bench.netlist.flops[flop].q, noise[flop])),
        );
        let fault = if let Cause::Fault(fault) = cause { Some((fault, Lit::TRUE)) } else { None };
        self.oracle.patience = if care == Care::Exact { Oracle::PATIENCE } else { 0 };
        self.spread.step(&mut self.oracle, nets, &forced, fault)
    }

    /// Sets apart some of the flip-flops that this step can; false only if there are none.
    fn widen(&mut self, apart: &mut [bool], step: &Step<Lit>, care: Care) -> bool {
        let (nets, aig) = (&self.invariant.nets, &mut self.oracle.aig);
        let differs =
            |&(flop, value): &(usize, Lit)| (flop, aig.xor(value, nets[self.bench.netlist.flops[flop].d.index()]));
        let (flops, strays): (Vec<usize>, Vec<Lit>) =
            step.next.iter().filter(|next| !apart[next.0]).map(differs).unzip();
        let any = aig.any(&strays);
        let is_possible = self.is_possible(any, care);
        for (flop, stray) in flops.into_iter().zip(strays).filter(|_| is_possible != Some(false)) {
            apart[flop] = is_possible.is_none() || self.oracle.lanes(stray) != 0;
        }
        is_possible != Some(false)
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
