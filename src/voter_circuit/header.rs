//! What the top of a generated file says about its voter.

use super::Circuit;
use crate::emit::Header;
use crate::numbers::counted;
use crate::rtl::WidthRule;
use crate::spec::{Control, Protect, Spec, Vote};

impl Circuit {
    pub(super) fn header(&self, language: &str) -> Header {
        let (spec, cost) = (&self.spec, self.cost());
        let latency = match (spec.registered, spec.has_state()) {
            (true, _) => "1 cycle; the outputs are registered.",
            (false, true) => "0 cycles; the vote is combinational, and the state follows on the next edge.",
            (false, false) => "0 cycles; combinational.",
        };
        let width = match self.design.width_rule {
            WidthRule::Fixed => format!("fixed at {}, as the shape of its comparators depends on it.", spec.width),
            WidthRule::AtLeast(least) => format!("bits per channel; any value from {least}."),
        };
        let size = format!(
            "{} (or {} two-input gates), {}, and {} gates on the longest path, at WIDTH = {}.",
            counted(cost.gates, "gate"),
            cost.gates_two_input,
            counted(cost.flip_flops, "flip-flop"),
            cost.depth,
            spec.width
        );
        let mut facts = vec![("Ports", ports(spec)), ("WIDTH", width), ("Latency", latency.into()), ("Cost", size)];
        facts.extend(spec.sync.map(|timeout| {
            let spacing = 2 * timeout + 2;
            (
                "Spacing",
                format!(
                    "results must be at least {spacing} cycles apart, and the channels within {} of each other.",
                    counted(timeout, "cycle")
                ),
            )
        }));
        Header {
            summary: format!("{}: {}", spec.name, summary(spec)),
            facts,
            command: format!("votersmith gen --lang {language} {}", spec.to_flags()),
        }
    }
}

/// What the voter does, in a few sentences.
pub fn summary(spec: &Spec) -> String {
    let rule = match (spec.vote, spec.threshold) {
        (Vote::Bit, Some(need)) => format!("bitwise {need}-out-of-{} vote", spec.inputs),
        (Vote::Bit, None) => "bitwise majority".into(),
        (Vote::Word, _) => "plurality of whole words".into(),
        (Vote::Median, _) => format!("{} median", if spec.signed { "signed" } else { "unsigned" }),
    };
    let weighted = match spec.adaptive {
        Some(_) => ", weighted by each channel's record",
        None if spec.is_weighted() => ", with fixed weights",
        None => "",
    };
    let spares = if spec.spares > 0 { format!(" and {}", counted(spec.spares as u64, "spare")) } else { String::new() };
    let sentences = [
        (spec.control == Control::External, "The enable_i port takes channels out."),
        (spec.control == Control::Auto, "A monitor retires channels that keep disagreeing with the vote."),
        (spec.sync.is_some(), "It waits for channels that finish late."),
        (spec.stream.is_some(), "Words come and go by valid/ready handshakes."),
        (spec.counters.is_some(), "It counts each channel's errors."),
        (spec.retry.is_some(), "A failed vote asks for a retry."),
        (spec.restarts.is_some(), "With too few channels it asks for a restart, and at last halts."),
        (spec.protect == Protect::Dual, "A second copy checks the voter."),
        (spec.protect == Protect::Standby, "A second copy checks the voter, and a third stands by."),
        (spec.protect == Protect::Triple, "The voter itself is triplicated."),
    ];
    let rest: String =
        sentences.iter().filter(|sentence| sentence.0).map(|sentence| format!(" {}", sentence.1)).collect();
    format!("the {rule} of {} channels{spares}{weighted}.{rest}", spec.inputs)
}

fn ports(spec: &Spec) -> String {
    let names = |ports: Vec<crate::spec::Port>| ports.into_iter().map(|port| port.name).collect::<Vec<String>>();
    let mut inputs = names(spec.input_ports());
    if let Some(first) = inputs.iter().position(|name| name == "in0_i").filter(|_| spec.channels() > 3) {
        inputs.splice(first..first + spec.channels(), [format!("in0_i to in{}_i", spec.channels() - 1)]);
    }
    format!("{} -> {}.", inputs.join(", "), names(spec.output_ports()).join(", "))
}
