//! A bit that records what is done to it, so that running the model yields its circuit.

use std::cell::RefCell;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::gates::{Aig, Hint, Lit};
use crate::model::{Bit, Workings, weigh};

#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    pub lit: Lit,
    /// None for a constant.
    aig: Option<&'a RefCell<Aig>>,
}

impl<'a> Symbol<'a> {
    pub fn word(aig: &'a RefCell<Aig>, lits: &[Lit]) -> Vec<Self> {
        lits.iter().map(|&lit| Self { lit, aig: Some(aig) }).collect()
    }

    pub fn hint(self, hint: Hint) {
        self.aig.into_iter().for_each(|aig| aig.borrow_mut().hint(hint, self.lit));
    }

    fn join(self, other: Self, gate: fn(&mut Aig, Lit, Lit) -> Lit, plain: fn(bool, bool) -> bool) -> Self {
        match self.aig.or(other.aig) {
            Some(aig) => Self { lit: gate(&mut aig.borrow_mut(), self.lit, other.lit), aig: Some(aig) },
            None => plain(self.lit == Lit::TRUE, other.lit == Lit::TRUE).into(),
        }
    }
}

/// Any circuit for the same job probably has these signals too, and they split a proof in stages.
pub fn mark_waypoints(workings: &Workings<Symbol>) {
    let Workings { active, voting, vote, err, no_majority, weights, .. } = workings;
    for symbol in active.iter().chain(voting).chain(vote.bits()).chain(err).chain([no_majority]) {
        symbol.hint(Hint::Waypoint);
    }
    for members in [active, voting].into_iter().filter(|_| weights.iter().any(|weight| weight.bits().len() > 1)) {
        weigh(members, weights).bits().iter().for_each(|bit| bit.hint(Hint::Opaque));
    }
}

pub fn lits(symbols: &[Symbol]) -> Vec<Lit> {
    symbols.iter().map(|symbol| symbol.lit).collect()
}

impl From<bool> for Symbol<'_> {
    fn from(value: bool) -> Self {
        Self { lit: Lit::constant(value), aig: None }
    }
}

impl Not for Symbol<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self { lit: !self.lit, ..self }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $gate:ident) => {
        impl $trait for Symbol<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.join(other, Aig::$gate, bool::$method)
            }
        }
    };
}

operator!(BitAnd, bitand, and);
operator!(BitOr, bitor, or);
operator!(BitXor, bitxor, xor);

impl Bit for Symbol<'_> {
    fn choose(self, one: Self, zero: Self) -> Self {
        match self.aig.or(one.aig).or(zero.aig) {
            Some(aig) => Self { lit: aig.borrow_mut().mux(self.lit, one.lit, zero.lit), aig: Some(aig) },
            None if self.lit == Lit::TRUE => one,
            None => zero,
        }
    }
}
