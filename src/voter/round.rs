//! What the stages that wait for channels hand to the vote.

use super::electorate::Electorate;
use crate::rtl::{Builder, Expr, Shape};

/// What this cycle's vote has to work with.
pub struct Round {
    pub data: Vec<Expr>,
    pub late: Expr,
    /// The vote counts.
    pub valid: Expr,
    /// The flags may rise.
    pub shown: Expr,
    /// Who votes, where that is not simply the active channels.
    pub voting: Option<Electorate>,
}

impl Round {
    pub fn at_once(data: Vec<Expr>, valid: Option<Expr>) -> Self {
        let (late, shown) = (Expr::fill(false, Shape::bits(data.len())), Expr::constant(true));
        Self { data, late, valid: valid.unwrap_or(shown.clone()), shown, voting: None }
    }

    /// Among the active channels that are present, in the cycles in which `valid` is high.
    pub fn among(rtl: &mut Builder, data: Vec<Expr>, (active, present): (&Electorate, &Expr), valid: Expr) -> Self {
        let late = rtl.wire("late", !present);
        let voting = Some(active.with_members("voting", rtl.wire("voting", &active.members & present & &valid)));
        Self { data, late, shown: valid.clone(), valid, voting }
    }
}
