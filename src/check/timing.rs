//! The promises of `--sync` and `--stream`, each in steps that hold from any state.
//!
//! Every function gives the ways in which one step could break its promise.

use super::symbolic::Symbol;
use crate::model::{Cycle, Inputs, Number, State, Word, all, any};
use crate::spec::{Role, Spec};

pub const BACK_IN_STEP: &str =
    "a channel that was late once, or skipped a result, is back in step by the third vote after";
pub const UNDISTURBED: &str = "a channel that has never been late keeps its first result until the vote";
pub const IN_ORDER: &str = "the k-th word out is the vote over the channels' k-th words, and none is lost";
pub const IN_TIME: &str =
    "a word is offered when all channels in step offer theirs, or when the timeout after a majority ends";
pub const CATCHES_UP: &str = "a channel that has missed words is flagged, delays no vote, and catches up";
pub const HOLDS: &str = "an offered word and its flags hold until they are taken, and do not depend on out_ready_i";
pub const FULL_RATE: &str = "one word per cycle is sustained, even with a dead channel";

/// One cycle of the model, from any state.
pub struct Step<'a, 'b> {
    pub spec: &'b Spec,
    pub state: &'b State<Symbol<'a>>,
    pub inputs: &'b Inputs<Symbol<'a>>,
    pub cycle: &'b Cycle<Symbol<'a>>,
}

fn differ<'a>(a: &[Symbol<'a>], b: &[Symbol<'a>]) -> Symbol<'a> {
    any(a.iter().zip(b).map(|(&a, &b)| a ^ b))
}

impl<'a> Step<'a, '_> {
    /// Results are due in windows of T + 1 cycles that start more than 2T + 1 apart, and `phase` counts the
    /// cycles since one started. A majority is present from the window's end, at the latest, until the vote.
    ///
    /// A channel that misses a vote is doubted after it and after the next. Its next result is in time,
    /// so it holds nothing when the window after that starts. From there on it is in every vote with the right word.
    pub fn back_in_step(&self, timeout: u64, phase: &Number<Symbol<'a>>, c: usize) -> Vec<Symbol<'a>> {
        let (record, next, workings) = (&self.state.records[c], &self.cycle.next.records[c], &self.cycle.workings);
        let (ready, valid, quorum) = (self.inputs.ready[c], workings.valid, workings.quorum);
        let (later, is_due) = (phase.plus(&Number::of(1)), phase.reaches(timeout));
        let is_doubted = record.doubt.reaches(2);
        let doubt = [
            valid & !workings.present[c] & !is_doubted & !next.doubt.reaches(3),
            valid & record.doubt.reaches(3) & !next.doubt.reaches(2),
            !valid & !next.doubt.equals(&record.doubt),
            // A vote leaves nothing behind, nothing is held that did not come, and the timer rests without a majority.
            next.arrived & (valid | !(record.arrived | ready)),
            !quorum & !self.cycle.next.waited.is_zero(),
        ];

        // Between votes, a word that came within the window is as old as that makes it. So none is left at 2T + 1.
        let is_ageing = |arrived: Symbol<'a>, age: &Number<Symbol<'a>>, phase: &Number<Symbol<'a>>| {
            !arrived | !(age.plus(&Number::of(timeout)).is_below(phase) | age.reaches(timeout + 1))
        };
        let between_votes = is_doubted & !quorum & !(ready & phase.reaches(timeout + 1));
        let stays =
            between_votes & is_ageing(record.arrived, &record.age, phase) & !is_ageing(next.arrived, &next.age, &later);

        // From an empty start, it gives one result within the window.
        let is_young = |state: &State<Symbol<'a>>, phase: &Number<Symbol<'a>>| {
            !phase.is_below(&state.waited) & !phase.is_below(&state.records[c].age.when(state.records[c].arrived))
        };
        let is_on_time =
            workings.active[c] & !(ready & record.arrived) & (!is_due | (quorum & (ready | record.arrived)));
        let given = Word::choose(record.arrived, &record.held, &self.inputs.data[c]);
        let is_lost = [
            valid & (!workings.present[c] | differ(workings.data[c].bits(), given.bits())),
            !valid & (record.arrived | ready) & (!next.arrived | differ(next.held.bits(), given.bits())),
            !valid & !is_young(&self.cycle.next, &later),
        ];
        [&doubt[..], &[stays, is_on_time & is_young(self.state, phase) & any(is_lost)]].concat()
    }

    /// Doubt starts at 0, and only a missed vote raises it. Without it nothing is replaced or dropped.
    pub fn undisturbed(&self, c: usize) -> Vec<Symbol<'a>> {
        let (record, next, workings) = (&self.state.records[c], &self.cycle.next.records[c], &self.cycle.workings);
        let (is_present, first) =
            (record.arrived | self.inputs.ready[c], Word::choose(record.arrived, &record.held, &self.inputs.data[c]));
        let broken = [
            (is_present | !workings.valid) & !next.doubt.is_zero(),
            next.arrived ^ (is_present & !workings.valid),
            differ(next.held.bits(), first.bits()) | differ(workings.data[c].bits(), first.bits()),
        ];
        broken.map(|broken| record.doubt.is_zero() & broken).into()
    }

    /// What a channel has missed is the votes so far less the words that it gave, so one that has missed none gives its k-th word to the k-th vote.
    pub fn in_order(&self) -> Vec<Symbol<'a>> {
        let (outputs, workings, parked) = (&self.cycle.outputs, &self.cycle.workings, self.state.parked);
        let is_taken = outputs.get(Role::OutValid)[0] & self.inputs.out_ready;
        let count = Number::count;
        let mut broken = vec![
            !count(&[parked, workings.valid]).equals(&count(&[is_taken, self.cycle.next.parked])),
            workings.valid & differ(outputs.get(Role::Vote), workings.vote.bits()),
            workings.valid & differ(outputs.get(Role::Err), &workings.err),
        ];
        for (c, (record, next)) in self.state.records.iter().zip(&self.cycle.next.records).enumerate() {
            let gives = self.inputs.ready[c] & outputs.get(Role::InReady)[c];
            let is_counted =
                !(record.missed.reaches(Spec::MOST_MISSED + 1) | self.inputs.clear[c] | self.state.restart);
            broken.push(is_counted & !record.missed.stepped(workings.valid).equals(&next.missed.stepped(gives)));
            let is_its_turn =
                record.missed.is_zero() & gives & !differ(workings.data[c].bits(), self.inputs.data[c].bits());
            broken.push(workings.voting[c] & !is_its_turn);
        }
        broken
    }

    /// `waited` is any count of the cycles in a row with a majority and no vote. The timer keeps step with it up to T.
    pub fn in_time(&self, timeout: u64, waited: &Number<Symbol<'a>>) -> Vec<Symbol<'a>> {
        let (workings, is_offered) = (&self.cycle.workings, self.cycle.outputs.get(Role::OutValid)[0]);
        let keeps_step = |timer: &Number<Symbol<'a>>, waited: &Number<Symbol<'a>>| {
            timer.equals(&Number::choose(waited.reaches(timeout), &Number::of(timeout), waited))
        };
        let later = waited.plus(&Number::of(1)).when(workings.quorum & !workings.valid);
        let is_due = self.all_in_step_offer() | (workings.quorum & waited.reaches(timeout));
        let wrong = [!self.state.parked & (is_offered ^ is_due), !keeps_step(&self.cycle.next.waited, &later)];
        wrong.map(|wrong| keeps_step(&self.state.waited, waited) & wrong).into()
    }

    /// That nobody waits for it is part of `in_time`, and that each word takes one off its count, of `in_order`.
    pub fn catches_up(&self, c: usize) -> Vec<Symbol<'a>> {
        let (missed, outputs, workings) = (&self.state.records[c].missed, &self.cycle.outputs, &self.cycle.workings);
        let (is_behind, next) = (outputs.get(Role::Behind)[c], &self.cycle.next.records[c].missed);
        let (is_cleared, too_many) = (self.inputs.clear[c] | self.state.restart, Spec::MOST_MISSED + 1);
        vec![
            is_behind ^ !missed.is_zero(),
            is_behind & (!outputs.get(Role::InReady)[c] | workings.voting[c] | (workings.valid & !workings.err[c])),
            missed.reaches(too_many) & !is_cleared & !next.reaches(too_many),
            is_cleared & !next.is_zero(),
        ]
    }

    /// `following` is the next cycle under any inputs, and `other` this one with `out_ready_i` inverted.
    pub fn holds(&self, following: &Cycle<Symbol<'a>>, other: &Cycle<Symbol<'a>>) -> Vec<Symbol<'a>> {
        let outputs = &self.cycle.outputs;
        let is_refused = outputs.get(Role::OutValid)[0] & !self.inputs.out_ready;
        let roles = self.spec.output_ports().into_iter().map(|port| port.role);
        let changes = |role: Role| {
            [
                is_refused & differ(outputs.get(role), following.outputs.get(role)),
                differ(outputs.get(role), other.outputs.get(role)),
            ]
        };
        roles.filter(|role| role.goes_with_the_word() || *role == Role::OutValid).flat_map(changes).collect()
    }

    /// A dead channel is behind after one vote, by `in_order`.
    pub fn full_rate(&self) -> Vec<Symbol<'a>> {
        let outputs = &self.cycle.outputs;
        let flows = outputs.get(Role::OutValid)[0] & all(outputs.get(Role::InReady).to_vec()) & !self.cycle.next.parked;
        vec![!self.state.parked & self.inputs.out_ready & self.all_in_step_offer() & !flows]
    }

    /// Of the active channels, and there is one.
    fn all_in_step_offer(&self) -> Symbol<'a> {
        let behind = self.cycle.outputs.get(Role::Behind);
        let in_step = || (0..behind.len()).map(|c| (self.cycle.workings.active[c] & !behind[c], self.inputs.ready[c]));
        any(in_step().map(|(is_in_step, _)| is_in_step))
            & all(in_step().map(|(is_in_step, offers)| !is_in_step | offers))
    }
}
