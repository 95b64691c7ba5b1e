//! What goes into the model, what comes out, and what it remembers.

use super::{Bit, Number, Word};
use crate::spec::{Port, Role, Spec};

#[derive(Debug, Clone)]
pub struct Inputs<B> {
    /// True while reset is asserted, whatever its polarity.
    pub reset: B,
    pub data: Vec<Word<B>>,
    pub enable: Vec<B>,
    pub valid: B,
    /// The channels that give a result, or offer a word.
    pub ready: Vec<B>,
    pub out_ready: B,
    pub clear: Vec<B>,
    pub clear_counts: B,
}

/// One value for each kind of output port; the copies of a triple voter share it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outputs<B>(Vec<(Role, Vec<B>)>);

#[derive(Debug, Clone)]
pub struct Record<B> {
    pub retired: B,
    /// Errors in a row or, once retired, agreements in a row.
    pub run: Number<B>,
    /// Errors in this window.
    pub count: Number<B>,
    pub weight: Number<B>,
    pub arrived: B,
    pub held: Word<B>,
    /// 0 if it was never late. 3 and then 2 for the two votes in which it is doubted, and else 1.
    pub doubt: Number<B>,
    /// The cycles for which a doubted channel's word has waited.
    pub age: Number<B>,
    /// The words of a stream that it has still to catch up on.
    pub missed: Number<B>,
    /// Errors since the counts were cleared.
    pub errors: Number<B>,
}

/// A counter that the spec does not call for has no bits, and such a flag stays false.
#[derive(Debug, Clone)]
pub struct State<B> {
    pub records: Vec<Record<B>>,
    pub votes_in_window: Number<B>,
    pub waited: Number<B>,
    pub restarts_used: Number<B>,
    pub holdoff_left: Number<B>,
    pub restart: B,
    pub halt: B,
    pub failures: Number<B>,
    pub backoff_left: Number<B>,
    pub giving_up: B,
    pub retry: B,
    pub reconfigure: B,
    /// A voted word of a stream has been offered, and not taken.
    pub parked: B,
    /// The outputs of the cycle before: all for a registered voter, and for a stream those that go with the word.
    pub outputs: Outputs<B>,
}

impl<B: Bit> Inputs<B> {
    /// `bits` holds every input port, in order. Ports that the voter lacks take their idle values.
    pub fn from_bits(spec: &Spec, mut bits: &[B]) -> Self {
        let each = |value: bool| vec![B::from(value); spec.channels()];
        let (reset, valid) = (B::from(false), B::from(true));
        let (data, enable, ready, clear) = (Vec::new(), each(true), each(true), each(false));
        let mut inputs = Self { reset, data, enable, valid, ready, out_ready: valid, clear, clear_counts: reset };
        for port in spec.input_ports() {
            let value = bits.split_off(..port.width).expect("a bit for every input");
            match port.role {
                Role::Reset => inputs.reset = value[0] ^ B::from(!spec.reset.is_active_high()),
                Role::Channel(_) | Role::Packed => inputs.data.extend(value.chunks(spec.width).map(Word::from_bits)),
                Role::Enable => inputs.enable = value.to_vec(),
                Role::Valid => inputs.valid = value[0],
                Role::Ready | Role::InValid => inputs.ready = value.to_vec(),
                Role::OutReady => inputs.out_ready = value[0],
                Role::ClearCounts => inputs.clear_counts = value[0],
                Role::Clear => inputs.clear = value.to_vec(),
                _ => {}
            }
        }
        inputs
    }
}

impl<B: Bit> Outputs<B> {
    pub(super) fn new(spec: &Spec, value: impl Fn(&Port) -> Vec<B>) -> Self {
        let ports = spec.output_ports().into_iter().filter(|port| port.copy.unwrap_or(0) == 0);
        Self(ports.map(|port| (port.role, value(&port))).collect())
    }

    /// The bits of the outputs that hold data.
    pub fn words_mut(&mut self) -> impl Iterator<Item = &mut B> {
        self.0
            .iter_mut()
            .filter(|output| matches!(output.0, Role::Vote | Role::ErrBits))
            .flat_map(|output| &mut output.1)
    }

    pub fn get(&self, role: Role) -> &[B] {
        self.0.iter().find(|output| output.0 == role).map_or(&[], |output| &output.1)
    }
}

impl<B: Bit> State<B> {
    pub fn after_reset(spec: &Spec) -> Self {
        let no = B::from(false);
        let counter = |limit: Option<u64>| Number(vec![no; limit.map_or(0, super::number::digits)]);
        let record = Record {
            retired: no,
            run: counter(spec.monitor.map(|monitor| monitor.permanent.max(monitor.readmit) - 1)),
            count: counter(spec.monitor.map(|monitor| monitor.intermittent)),
            weight: Number(vec![!no; spec.adaptive.unwrap_or(0)]),
            arrived: no,
            held: Word::zero(spec.sync.map_or(0, |_| spec.width)),
            doubt: counter(spec.sync.and(Some(3))),
            age: counter(spec.sync),
            missed: counter(spec.stream.and(Some(Spec::MOST_MISSED + 1))),
            errors: Number(vec![no; spec.counters.unwrap_or(0)]),
        };
        let stored_width = |port: &Port| match port.role {
            role if spec.stream.is_some() && role.goes_with_the_word() => port.width,
            _ if !spec.registered => 0,
            Role::Check => 1,
            _ => port.width,
        };
        Self {
            records: vec![record; spec.channels()],
            votes_in_window: counter(spec.monitor.map(|monitor| monitor.window - 1)),
            waited: counter(spec.timeout()),
            restarts_used: counter(spec.restarts),
            holdoff_left: counter(Some(spec.holdoff)),
            restart: no,
            halt: no,
            failures: counter(spec.retry.map(|retry| retry.limit - 1)),
            backoff_left: counter(spec.retry.map(|retry| retry.backoff)),
            giving_up: no,
            retry: no,
            reconfigure: no,
            parked: no,
            outputs: Outputs::new(spec, |port| vec![no; stored_width(port)]),
        }
    }

    /// Every bit that can change, in a fixed order.
    pub fn bits_mut(&mut self, spec: &Spec) -> Vec<&mut B> {
        let mut bits: Vec<&mut B> = Vec::new();
        for Record { retired, run, count, weight, arrived, held, doubt, age, missed, errors } in &mut self.records {
            bits.extend(spec.monitor.and(Some(retired)));
            bits.extend(spec.sync.and(Some(arrived)));
            bits.extend([run, count, weight, doubt, age, missed, errors].into_iter().flat_map(|number| &mut number.0));
            bits.extend(held.bits_mut());
        }
        let counters = [
            &mut self.votes_in_window,
            &mut self.waited,
            &mut self.restarts_used,
            &mut self.holdoff_left,
            &mut self.failures,
            &mut self.backoff_left,
        ];
        bits.extend(counters.into_iter().flat_map(|number| &mut number.0));
        bits.extend(spec.restarts.and(Some([&mut self.restart, &mut self.halt])).into_iter().flatten());
        bits.extend(spec.retry.and(Some([&mut self.retry, &mut self.reconfigure])).into_iter().flatten());
        bits.extend(spec.retry.filter(|retry| retry.backoff > 0).and(Some(&mut self.giving_up)));
        bits.extend(spec.stream.and(Some(&mut self.parked)));
        bits.extend(self.outputs.0.iter_mut().flat_map(|output| &mut output.1));
        bits
    }

    pub fn bits(&self, spec: &Spec) -> Vec<B> {
        self.clone().bits_mut(spec).into_iter().map(|bit| *bit).collect()
    }

    pub fn from_bits(spec: &Spec, bits: impl IntoIterator<Item = B>) -> Self {
        let mut state = Self::after_reset(spec);
        state.bits_mut(spec).into_iter().zip(bits).for_each(|(place, bit)| *place = bit);
        state
    }

    /// The state after reset if `reset` holds, else this one.
    pub(super) fn unless_reset(&self, spec: &Spec, reset: B) -> Self {
        let pairs = Self::after_reset(spec).bits(spec).into_iter().zip(self.bits(spec));
        Self::from_bits(spec, pairs.map(|(initial, now)| reset.choose(initial, now)))
    }
}

impl<B: Bit> Number<B> {
    /// Stores a value in this register, which keeps its width.
    pub(super) fn store(&mut self, value: Number<B>) {
        *self = value.resized(self.0.len());
    }
}
