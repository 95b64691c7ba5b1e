//! One whole voter: the stages in order.

use super::context::Context;
use super::electorate::Electorate;
use super::healing::SharedState;
use super::monitor::{self, Judgement};
use super::round::Round;
use super::shell::{self, Shell};
use super::size_limit::SizeLimit;
use super::{counters, detect, recover, stream, switch, sync, vote};
use crate::error::Result;
use crate::rtl::{Builder, Expr, Module, Shape};
use crate::spec::{Role, Spec};

pub const FAULT_PORT: &str = "fault_i";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Alone,
    /// One of the copies behind a comparator.
    Checked,
    /// One of three copies that vote on their state.
    Triplicated,
}

/// The voter's module, behind its units. Their names start with `top`.
pub fn modules(spec: &Spec, top: &str, purpose: Purpose, limit: SizeLimit) -> Result<Vec<Module>> {
    let mut rtl =
        Builder::new(&spec.name, if purpose == Purpose::Alone { "" } else { "One copy of the voter." }, Vec::new());
    if purpose != Purpose::Alone {
        rtl.keep();
    }
    let shell = Shell::declare(&mut rtl, spec);
    let fault = match purpose == Purpose::Checked && spec.retry.is_some() {
        true => rtl.input(FAULT_PORT, Shape::Bit, "the copies of the voter disagree"),
        false => Expr::constant(false),
    };
    let channels = shell.channels(spec);
    let shared = (purpose == Purpose::Triplicated).then(|| SharedState::open(&mut rtl));
    let mut whole = Context { spec, top, rtl, shared, limit };
    let context = &mut whole;

    let retired = monitor::retired(context);
    let weights = monitor::Weights::read(context);
    let switch = switch::stage(context, shell.port(Role::Enable), &retired)?;
    let active = Electorate::new("active", switch.active.clone(), weights.in_use.clone());
    let port = |role: Role| shell.port(role).expect("the shell has every port");
    let (mut rendezvous, mut handshake) = (None, None);
    let round = if let Some(timeout) = spec.sync {
        let (round, own) = sync::stage(context, timeout, (channels, port(Role::Ready)), &active)?;
        rendezvous = Some(own);
        round
    } else if let Some(timeout) = spec.stream {
        let (round, own) =
            stream::stage(context, timeout, channels, [Role::InValid, Role::OutReady].map(port), &active)?;
        handshake = Some(own);
        round
    } else {
        Round::at_once(channels, shell.port(Role::Valid))
    };
    let voting = round.voting.as_ref().unwrap_or(&active);
    let vote = vote::stage(context, &round.data, voting)?;
    let flags = detect::stage(context, &round, &vote, &active)?;

    let restart = recover::restarts(context, &switch.failed);
    let retry = recover::retries(context, &round.valid, &flags.no_majority | fault);
    let judgement = Judgement { valid: &round.valid, flags: &flags, active: &switch.active };
    monitor::stage(context, &shell, &judgement, (&retired, &weights), &restart.pulse);
    let errors = counters::stage(context, (&round.valid, &flags.err), shell.port(Role::ClearCounts));

    let mut values = vec![
        (Role::Vote, vote.value.clone()),
        (Role::VoteValid, round.valid.clone()),
        (Role::Err, flags.err.clone()),
        (Role::ErrBits, flags.err_bits.clone()),
        (Role::Mismatch, flags.mismatch.clone()),
        (Role::NoMajority, flags.no_majority.clone()),
        (Role::Active, switch.active.clone()),
        (Role::Failed, switch.failed.clone()),
        (Role::Retired, retired.clone()),
        (Role::Restart, restart.pulse.clone()),
        (Role::Halt, restart.last_resort),
        (Role::Retry, retry.pulse),
        (Role::Reconfigure, retry.last_resort),
    ];
    values.extend(errors.map(|errors| (Role::Errors, errors)));
    if let Some(rendezvous) = rendezvous {
        rendezvous.learn(context, &round, &flags.err);
        values.push((Role::Overrun, rendezvous.overrun));
    }
    if let Some(handshake) = handshake {
        handshake.keep_count(context, &round.valid, shell.port(Role::Clear).unwrap_or(retired.zeros()) | restart.pulse);
        context.rtl.stage("Park: the vote and its flags stay until they are taken.");
        for (role, value) in
            values.iter_mut().filter(|(role, _)| role.goes_with_the_word() && shell.port(*role).is_some())
        {
            *value = handshake.beside_the_word(context, &role.stem(), value.clone());
        }
        values.extend([
            (Role::OutValid, handshake.out_valid),
            (Role::InReady, handshake.in_ready),
            (Role::Behind, handshake.behind),
        ]);
    }
    context.shared.take().into_iter().for_each(|shared| shared.close(&mut context.rtl));

    context.rtl.stage(shell::output_comment(spec.registered));
    for role in spec.output_ports().into_iter().map(|port| port.role) {
        let value = values.iter().find(|value| value.0 == role).expect("a stage drives every output").1.clone();
        shell::drive(&mut context.rtl, &port(role), &role.stem(), value, spec.registered);
    }
    Ok(whole.rtl.finish())
}
