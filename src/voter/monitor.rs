//! Monitor: keeps each channel's record and weight.
//!
//! Limits are compared with `>=`, so a counter that an upset throws past its limit ends at once.

use super::detect::Flags;
use super::pipeline::Context;
use super::shell::Shell;
use crate::rtl::{Expr, Logic, Shape};
use crate::spec::{Monitor, Role, SpareMode, bits_for};

pub struct Judgement<'a> {
    pub valid: &'a Expr,
    pub flags: &'a Flags,
    pub active: &'a [Expr],
}

pub struct Weights {
    pub in_use: Vec<Expr>,
    /// The registers behind adaptive weights.
    stored: Vec<Expr>,
}

pub fn retired(context: &mut Context) -> Expr {
    let shape = Shape::bits(context.spec.channels());
    if context.spec.monitor.is_some() { context.state("retired", shape) } else { Expr::fill(false, shape) }
}

impl Weights {
    pub fn read(context: &mut Context) -> Self {
        let spec = context.spec;
        let Some(bits @ 2..) = spec.adaptive else {
            let in_use = spec.weights.iter().map(|&weight| Expr::number(weight, bits_for(weight))).collect();
            return Self { in_use, stored: Vec::new() };
        };
        context.rtl.stage("Weights: a stored 0 counts as 1, so no channel is ever without a voice.");
        let stored: Vec<Expr> =
            (0..spec.channels()).map(|c| context.state(&format!("weight_{c}"), Shape::bits(bits))).collect();
        let at_least_one = |weight: &Expr| {
            let upper = weight.slice(1, bits - 1);
            Expr::concat([weight.bit(0) | !upper.is_nonzero(), upper])
        };
        Self { in_use: context.rtl.wires("weight", stored.iter().map(at_least_one)), stored }
    }
}

pub fn stage(
    context: &mut Context,
    shell: &Shell,
    vote: &Judgement,
    (retired, weights): (&Expr, &Weights),
    restart: &Expr,
) {
    context.rtl.stage("Monitor: a valid vote is judged only if it has a majority; otherwise nobody is blamed.");
    let judged = context.rtl.wire("judged", vote.valid & !&vote.flags.no_majority);
    if let (Some(monitor), Some(enable), Some(clear)) =
        (context.spec.monitor, shell.port(Role::Enable), shell.port(Role::Clear))
    {
        let votes = context.counter("votes", monitor.window - 1);
        let window_ends = context.rtl.wire("window_ends", &judged & votes.reaches(monitor.window - 1));
        context.count(&votes, &judged, window_ends.clone());
        let forget = context.rtl.wire("forget", clear | restart);
        let observed = if monitor.spare_mode == SpareMode::Cold { vote.active.to_vec() } else { enable.bits() };
        let mut next = Vec::new();
        for (c, observed) in observed.iter().enumerate() {
            let channel = Channel {
                index: c,
                watched: &judged & observed,
                err: &vote.flags.err[c],
                retired: retired.bit(c),
                forget: forget.bit(c),
            };
            next.push(channel.record(context, monitor, &window_ends));
        }
        context.rtl.stage("Retired channels. The switch follows from the next cycle.");
        context.update(retired, Expr::concat(next));
    }
    context.rtl.stage("Adapt: an active channel that agrees gains 1, up to the maximum; one that errs is halved.");
    for (c, (stored, weight)) in weights.stored.iter().zip(&weights.in_use).enumerate() {
        let gained = weight.plus(&(!weight.reduce(Logic::And)).extend(weight.size()));
        let adapted = context.rtl.wire(&format!("adapted_{c}"), vote.flags.err[c].select(&weight.halved(), &gained));
        context.update_from(stored, (&judged & &vote.active[c]).select(&adapted, stored), true);
    }
}

struct Channel<'a> {
    index: usize,
    watched: Expr,
    err: &'a Expr,
    retired: Expr,
    forget: Expr,
}

impl Channel<'_> {
    /// Builds the channel's counters and returns whether it is retired after this edge.
    fn record(self, context: &mut Context, monitor: Monitor, window_ends: &Expr) -> Expr {
        let Monitor { permanent, intermittent, window, readmit, .. } = monitor;
        let named = |stem: &str| format!("{stem}_{}", self.index);
        let returning = match readmit {
            0 => String::new(),
            _ => format!(" Once retired, its run counts agreements, and {readmit} bring it back."),
        };
        context.rtl.stage(format!(
                "Channel {} retires at a run of {permanent} errors, or a count above {intermittent} in {window} votes.{returning}",
                self.index
            ),
        );
        let run = context.counter(&named("run"), permanent.max(readmit) - 1);
        let count = context.counter(&named("count"), intermittent);
        let rtl = &mut context.rtl;
        let watched = rtl.wire(&named("watched"), self.watched);
        let blamed = rtl.wire(&named("blamed"), &watched & self.err & !&self.retired);
        let redeemed = rtl.wire(&named("redeemed"), &watched & !self.err & &self.retired & Expr::constant(readmit > 0));
        let retires = rtl.wire(&named("retires"), &blamed & (run.reaches(permanent - 1) | count.reaches(intermittent)));
        let returns = rtl.wire(&named("returns"), &redeemed & run.reaches(readmit.saturating_sub(1)));
        let runs_on = rtl.wire(&named("runs_on"), &blamed | redeemed);
        context.count(&run, &runs_on, &self.forget | &retires | &returns | (watched & !&runs_on));
        context.count(&count, &blamed, &self.forget | &retires | window_ends);
        context.rtl.wire(&named("stays_out"), (retires | (self.retired & !returns)) & !self.forget)
    }
}
