//! One whole voter: the stages in order.

use super::electorate::Electorate;
use super::monitor::{self, Judgement};
use super::shell::{self, Shell};
use super::state::Registers;
use super::{SizeLimit, detect, recover, switch, sync, vote};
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

/// What every stage works with.
pub struct Context<'a> {
    pub spec: &'a Spec,
    pub rtl: Builder,
    pub registers: Registers,
    pub limit: SizeLimit,
}

pub fn module(spec: &Spec, purpose: Purpose, limit: SizeLimit) -> Result<Module> {
    let mut rtl = Builder::new(&spec.name, if purpose == Purpose::Alone { "" } else { "One copy of the voter." });
    if purpose != Purpose::Alone {
        rtl.keep();
    }
    let shell = Shell::declare(&mut rtl, spec);
    let fault = match purpose == Purpose::Checked && spec.retry.is_some() {
        true => rtl.input(FAULT_PORT, Shape::Bit, "the copies of the voter disagree"),
        false => Expr::constant(false),
    };
    let channels = shell.channels(&mut rtl, spec);
    let context = &mut Context { spec, rtl, registers: Registers::new(purpose == Purpose::Triplicated), limit };

    let retired = monitor::retired(context);
    let weights = monitor::Weights::read(context);
    let switch = switch::stage(context, shell.port(Role::Enable), &retired)?;
    let active = Electorate::new("active", switch.active.clone(), weights.in_use.clone());
    let round = sync::stage(context, channels, &shell, &active)?;
    let voting = round.voting.as_ref().unwrap_or(&active);
    let vote = vote::stage(context, &round.data, voting)?;
    let flags = detect::stage(context, &round, &vote, &active)?;

    let restart = recover::restarts(context, &switch.failed);
    let retry = recover::retries(context, &round.valid, &flags.no_majority | fault);
    let judgement = Judgement { valid: &round.valid, flags: &flags, active: &switch.active };
    monitor::stage(context, &shell, &judgement, (&retired, &weights), &restart.pulse);
    context.registers.close(&mut context.rtl);

    context.rtl.stage(shell::output_comment(spec.registered));
    for port in spec.output_ports() {
        let value = match port.role {
            Role::Vote => vote.value.clone(),
            Role::VoteValid => round.valid.clone(),
            Role::Err => Expr::concat(flags.err.clone()),
            Role::ErrBits => Expr::concat(flags.err_bits.clone()),
            Role::Mismatch => flags.mismatch.clone(),
            Role::NoMajority => flags.no_majority.clone(),
            Role::Active => Expr::concat(switch.active.clone()),
            Role::Failed => switch.failed.clone(),
            Role::Retired => retired.clone(),
            Role::Restart => restart.pulse.clone(),
            Role::Halt => restart.last_resort.clone(),
            Role::Retry => retry.pulse.clone(),
            Role::Reconfigure => retry.last_resort.clone(),
            other => unreachable!("{other:?} is not an output of a single voter"),
        };
        let signal = shell.port(port.role).expect("the shell has every port");
        shell::drive(&mut context.rtl, &signal, &port.role.stem(), value, spec.registered);
    }
    Ok(context.rtl.finish(&[]))
}
