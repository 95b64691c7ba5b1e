//! Monitor: keeps each channel's record and weight.
//!
//! Limits are compared with `>=`, so a counter that an upset throws past its limit ends at once.

use super::context::{Context, part_for};
use super::detect::Flags;
use super::shell::Shell;
use crate::numbers::counted;
use crate::rtl::{Expr, Logic, Shape};
use crate::spec::{Monitor, Role, SpareMode, bits_for};

pub struct Judgement<'a> {
    pub valid: &'a Expr,
    pub flags: &'a Flags,
    pub active: &'a Expr,
}

pub struct Weights {
    pub in_use: Vec<Expr>,
    /// Adaptive weights, all in one vector.
    adaptive: Option<Expr>,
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
            return Self { in_use, adaptive: None };
        };
        let all = context.rtl.declare("weights", Shape::bits(bits * spec.channels()));
        Self {
            in_use: (0..spec.channels()).map(|c| part_for(&all, c, Shape::bits(bits))).collect(),
            adaptive: Some(all),
        }
    }

    fn adapt(&self, context: &mut Context, judged: &Expr, vote: &Judgement) {
        let Some(all) = &self.adaptive else { return };
        let comment = "Adapt: an active channel that agrees gains 1, up to the maximum; one that errs is halved. \
                       A stored 0 counts as 1, so no channel is ever without a voice.";
        let weights = context.for_each_channel(comment, "g_adapt", |context, c| {
            let stored = context.state("weight", self.in_use[c].shape());
            let upper = stored.slice(1, stored.size() - 1);
            let weight = context.rtl.wire("weight", Expr::concat([stored.bit(0) | !upper.is_nonzero(), upper]));
            let gained = weight.plus(&(!weight.reduce(Logic::And)).extend(weight.size()));
            let adapted = context.rtl.wire("adapted", vote.flags.err.bit(c).select(&weight.halved(), &gained));
            context.update_from(&stored, (judged & vote.active.bit(c)).select(&adapted, &stored), true);
            weight
        });
        context.rtl.gather_into(all, weights);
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
        let meaning = format!("--window {}, less 1: votes are counted from 0", monitor.window);
        let window_ends =
            context.rtl.wire("window_ends", &judged & votes.reaches(monitor.window - 1, "LAST_VOTE", meaning));
        context.count(&votes, &judged, window_ends.clone());
        let forget = context.rtl.wire("forget", clear | restart);
        let observed = if monitor.spare_mode == SpareMode::Cold { vote.active } else { &enable };
        let next = context.for_each_channel(&rule(monitor), "g_monitor", |context, c| {
            let (watched, err) = (&judged & observed.bit(c), vote.flags.err.bit(c));
            Channel { watched, err, retired: retired.bit(c), forget: forget.bit(c) }.record(
                context,
                monitor,
                &window_ends,
            )
        });
        let next = context.rtl.gather("retired_d", next);
        context.rtl.stage("Retired channels. The switch follows from the next cycle.");
        context.update(retired, next);
    }
    weights.adapt(context, &judged, vote);
}

fn rule(Monitor { permanent, intermittent, window, readmit, .. }: Monitor) -> String {
    let returning = match readmit {
        0 => String::new(),
        _ => format!(" Once it is retired, run_q counts its agreements in a row, and {readmit} bring it back."),
    };
    let (run, window) = (counted(permanent, "error"), counted(window, "vote"));
    format!(
        "Records: a channel is retired after {run} in a row, or after more than {intermittent} in a window of {window}.{returning}"
    )
}

struct Channel {
    watched: Expr,
    err: Expr,
    retired: Expr,
    forget: Expr,
}

impl Channel {
    /// Builds the channel's counters and returns whether it is retired after this edge.
    fn record(self, context: &mut Context, monitor: Monitor, window_ends: &Expr) -> Expr {
        let Monitor { permanent, intermittent, readmit, .. } = monitor;
        let run = context.counter("run", permanent.max(readmit) - 1);
        let count = context.counter("count", intermittent);
        let run_is_full = run.reaches(
            permanent - 1,
            "RUN_LIMIT",
            format!("--permanent {permanent}, less 1: errors allowed in a row"),
        );
        let count_is_full = count.reaches(intermittent, "COUNT_LIMIT", "--intermittent: errors allowed in a window");
        let has_agreed = run.reaches(
            readmit.saturating_sub(1),
            "READMIT_AFTER",
            format!("--readmit {readmit}, less 1: earlier agreements"),
        );
        let rtl = &mut context.rtl;
        let watched = rtl.wire("watched", self.watched);
        let blamed = rtl.wire("blamed", &watched & &self.err & !&self.retired);
        let redeemed = rtl.wire("redeemed", &watched & !self.err & &self.retired & Expr::constant(readmit > 0));
        let retires = rtl.wire("retires", &blamed & (run_is_full | count_is_full));
        let returns = rtl.wire("returns", &redeemed & has_agreed);
        let runs_on = rtl.wire("runs_on", &blamed | redeemed);
        context.count(&run, &runs_on, &self.forget | &retires | &returns | (watched & !&runs_on));
        context.count(&count, &blamed, &self.forget | &retires | window_ends);
        (retires | (self.retired & !returns)) & !self.forget
    }
}
