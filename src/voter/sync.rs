//! Sync: waits for channels that finish at different times.

use super::electorate::Electorate;
use super::pipeline::Context;
use super::shell::Shell;
use crate::error::Result;
use crate::rtl::{Expr, Shape};
use crate::spec::Role;

/// What this cycle's vote has to work with.
pub struct Round {
    pub data: Vec<Expr>,
    pub late: Vec<Expr>,
    /// The vote counts.
    pub valid: Expr,
    /// The flags may rise.
    pub shown: Expr,
    /// Who votes, where that is not simply the active channels.
    pub voting: Option<Electorate>,
}

pub fn stage(context: &mut Context, channels: Vec<Expr>, shell: &Shell, active: &Electorate) -> Result<Round> {
    let (Some(timeout), Some(ready)) = (context.spec.sync, shell.port(Role::Ready)) else {
        let (late, shown) = (vec![Expr::constant(false); channels.len()], Expr::constant(true));
        let valid = shell.port(Role::Valid).unwrap_or(Expr::constant(true));
        return Ok(Round { data: channels, late, valid, shown, voting: None });
    };
    context.rtl.stage(format!(
        "Sync: a channel's data is held from its first ready. The vote happens when all active channels are present, \
             or {timeout} cycles after a majority was."
    ));
    let arrived = context.state("arrived", ready.shape());
    let waited = context.counter("waited", timeout);
    let present = context.rtl.wire("present", &arrived | ready);
    let mut data = Vec::new();
    for (c, channel) in channels.iter().enumerate() {
        let held = context.state(&format!("held_{c}"), Shape::WORD);
        data.push(context.rtl.wire(&format!("data_{c}"), arrived.bit(c).select(&held, channel)));
        context.update(&held, data[c].clone());
    }
    let quorum = active.is_majority(context, "present", &present.bits())?;
    let rtl = &mut context.rtl;
    let quorum = rtl.wire("quorum", quorum);
    let late = rtl.wire("late", !&present).bits();
    let waiting =
        rtl.wire("waiting", Expr::any(active.members().iter().zip(&late).map(|(active, late)| active & late)));
    let valid = rtl.wire("valid", &quorum & (!waiting | waited.reaches(timeout)));
    let voting = rtl.wires(
        "voting",
        active.members().iter().zip(present.bits()).map(|(active, present)| active & present & &valid),
    );
    context.update(&arrived, valid.select(&present.zeros(), &present));
    context.count(&waited, &Expr::constant(true), &valid | !quorum);
    Ok(Round { data, late, shown: valid.clone(), valid, voting: Some(active.with_members("voting", voting)) })
}
