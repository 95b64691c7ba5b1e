//! What is known about one fault.

use std::ops::{BitAnd, BitOr, Not};

use serde::Serialize;

use super::Condition;

/// Something that a fault may do in a cycle, the worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    /// The protection that was chosen fails.
    Defeats,
    /// The vote is wrong and nothing tells.
    Silent,
    WrongVote,
    /// A flag rises that would have stayed low, the check code goes bad, or the copies differ.
    Tells,
    /// A flag stays low that should have risen.
    HidesFlag,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Signs(u8);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Masked,
    Detected,
    Silent,
    Unsettled,
}

#[derive(Debug, Clone, Default)]
pub struct Finding {
    seen: Signs,
    never: Signs,
    /// The run that showed the worst sign.
    pub(super) evidence: Option<Box<Evidence>>,
}

#[derive(Debug, Clone)]
pub struct Evidence {
    pub condition: Condition,
    pub inputs: Inputs,
    /// The cycle in which the fault strikes, and the one in which it shows.
    pub cycles: [usize; 2],
}

#[derive(Debug, Clone)]
pub enum Inputs {
    Random { seed: u64, lane: u32 },
    Solved { start: Vec<bool>, cycles: Vec<Vec<bool>> },
}

impl Sign {
    pub const ALL: [Self; 5] = [Self::Defeats, Self::Silent, Self::WrongVote, Self::Tells, Self::HidesFlag];
}

impl Signs {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << Sign::ALL.len()) - 1);

    pub fn has(self, sign: Sign) -> bool {
        self & sign.into() != Self::NONE
    }

    pub fn iter(self) -> impl Iterator<Item = Sign> {
        Sign::ALL.into_iter().filter(move |&sign| self.has(sign))
    }

    pub fn filter(self, mut holds: impl FnMut(Sign) -> bool) -> Self {
        self.iter().filter(|&sign| holds(sign)).fold(Self::NONE, |signs, sign| signs | sign.into())
    }
}

impl From<Sign> for Signs {
    fn from(sign: Sign) -> Self {
        Self(1 << sign as u8)
    }
}

impl BitOr for Signs {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Signs {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Signs {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0 & Self::ALL.0)
    }
}

impl Finding {
    /// Whether the fault can show a sign; None if that is not settled.
    pub fn can(&self, sign: Sign) -> Option<bool> {
        (self.seen | self.never).has(sign).then_some(self.seen.has(sign))
    }

    pub fn class(&self) -> Class {
        match [Sign::Silent, Sign::WrongVote, Sign::Tells].map(|sign| self.can(sign)) {
            [Some(true), ..] => Class::Silent,
            [Some(false), Some(true), _] | [Some(false), _, Some(true)] => Class::Detected,
            [_, Some(false), Some(false)] => Class::Masked,
            _ => Class::Unsettled,
        }
    }

    /// Whether any output can change at all.
    pub fn shows(&self) -> Option<bool> {
        (self.seen != Signs::NONE || !self.is_open()).then_some(self.seen != Signs::NONE)
    }

    /// The open signs that a report needs. The milder two matter only while nothing worse is seen.
    pub(super) fn wanted(&self) -> Signs {
        (!(self.seen | self.never)).filter(|sign| match sign {
            Sign::Tells => !self.seen.has(Sign::WrongVote),
            Sign::HidesFlag => self.seen == Signs::NONE,
            _ => true,
        })
    }

    pub(super) fn is_open(&self) -> bool {
        self.wanted() != Signs::NONE
    }

    pub(super) fn see(&mut self, sign: Sign, evidence: impl FnOnce() -> Evidence) {
        debug_assert!(!self.never.has(sign), "a run showed {sign:?}, which was proved impossible");
        if self.seen.iter().all(|earlier| sign < earlier) {
            self.evidence = Some(Box::new(evidence()));
        }
        self.seen = self.seen | sign.into();
    }

    pub(super) fn rule_out(&mut self, signs: Signs) {
        debug_assert!(self.seen & signs == Signs::NONE, "{signs:?} were proved impossible, and a run showed one");
        self.never = self.never | signs;
    }

    /// Every run is still possible, and no proof holds any more.
    pub(super) fn under_wider_condition(&self) -> Self {
        Self { never: Signs::NONE, ..self.clone() }
    }
}
