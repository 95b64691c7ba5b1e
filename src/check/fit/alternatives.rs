//! The options next to those given: a voter that fails may just be another kind of voter.

use clap::ValueEnum;

use super::links::{Binding, Wishes};
use crate::design::import::Imported;
use crate::spec::{Options, Protect, Reset, Vote, word_for};

const MOST_LATENCY_TRIED: usize = 8;

#[derive(Clone)]
pub struct Alternative {
    /// What the user would have to type.
    pub text: String,
    pub options: Options,
    pub wishes: Wishes,
}

impl Alternative {
    pub fn given(options: &Options, wishes: &Wishes) -> Self {
        Self { text: String::new(), options: options.clone(), wishes: wishes.clone() }
    }

    fn with(&self, text: &str, change: impl FnOnce(&mut Options, &mut Wishes)) -> Self {
        let mut other = Self { text: format!("{} {text}", self.text).trim().into(), ..self.clone() };
        change(&mut other.options, &mut other.wishes);
        other
    }

    pub fn triple(&self) -> Option<Self> {
        let triple = self.with("--protect triple", |options, _| options.protect = Some(Protect::Triple));
        self.options.protect.is_none().then_some(triple)
    }

    /// One change at a time, with those that check less coming later, and then two at a time.
    pub fn neighbours(&self, circuit: &Imported, binding: &Binding) -> Vec<Self> {
        let timings = self.timings(circuit, binding);
        let mut all = [timings.clone(), self.mirrored_blame(binding), self.votes(binding)].concat();
        all.extend(self.triple());
        all.extend(timings.iter().chain(&self.mirrored_blame(binding)).flat_map(|first| first.votes(binding)));
        all
    }

    fn votes(&self, binding: &Binding) -> Vec<Self> {
        let (spec, mut all) = (&binding.spec, Vec::new());
        for (vote, signed) in [(Vote::Bit, false), (Vote::Word, false), (Vote::Median, false), (Vote::Median, true)] {
            if spec.width > 1 && (vote, signed) != (spec.vote, spec.signed) {
                let text = format!("--vote {}{}", word_for(vote), if signed { " --signed" } else { "" });
                all.push(self.with(&text, |options, _| (options.vote, options.signed) = (Some(vote), signed)));
            }
        }
        let always_has_majority = spec.width == 1 && spec.inputs % 2 == 1 && !spec.has_control();
        if !self.wishes.terms.majority_only && !always_has_majority {
            all.push(self.with("--majority-only", |_, wishes| wishes.terms.majority_only = true));
        }
        all
    }

    fn timings(&self, circuit: &Imported, binding: &Binding) -> Vec<Self> {
        let (spec, terms, mut all) = (&binding.spec, &self.wishes.terms, Vec::new());
        let latencies = 0..=circuit.netlist.flops.len().min(MOST_LATENCY_TRIED);
        for &kind in Reset::value_variants().iter().filter(|&&kind| spec.has_state() && kind != spec.reset) {
            all.push(self.with(&format!("--reset {}", word_for(kind)), |options, _| options.reset = Some(kind)));
        }
        for latency in latencies.clone().filter(|&latency| latency != terms.latency) {
            all.push(self.with(&format!("--latency {latency}"), |_, wishes| wishes.terms.latency = latency));
        }
        if spec.has_state() && !spec.registered {
            all.push(self.with("--registered", |options, _| options.registered = true));
        }
        for latency in latencies.clone().filter(|_| spec.registered) {
            all.push(self.with(&format!("--latency {latency} in place of --registered"), |options, wishes| {
                (options.registered, wishes.terms.latency) = (false, latency);
            }));
        }
        let outputs = binding.links.iter().filter(|link| link.is_output()).map(|link| link.ours.as_str());
        let (votes, flags): (Vec<&str>, Vec<&str>) = outputs.partition(|name| name.starts_with("vote"));
        let mut groups: Vec<Vec<&str>> = flags.iter().map(|&flag| vec![flag]).collect();
        groups.extend((flags.len() > 1).then(|| flags.clone()));
        groups.extend((!flags.is_empty()).then_some(votes));
        for latency in latencies {
            for group in groups.iter().filter(|group| terms.latency_of(group[0]) != latency) {
                let text: Vec<String> = group.iter().map(|port| format!("--latency {port}={latency}")).collect();
                all.push(self.with(&text.join(" "), |_, wishes| {
                    wishes.terms.port_latencies.extend(group.iter().map(|port| (port.to_string(), latency)));
                }));
            }
        }
        all
    }

    /// Channel 0 in the highest bit of `err`.
    fn mirrored_blame(&self, binding: &Binding) -> Vec<Self> {
        let is_vector = |text: &str| !text.contains([',', '~', '[']);
        let blame = binding.links.iter().filter(|link| link.ours == "err_o" && link.is_inferred);
        let mirrored = |name: &str| {
            let bits: Vec<String> = (0..binding.spec.channels()).map(|bit| format!("{name}[{bit}]")).collect();
            let map = format!("err_o={}", bits.join(","));
            self.with(&format!("--map '{map}'"), |_, wishes| wishes.maps.push(map))
        };
        blame.map(|link| link.theirs.text.as_str()).filter(|text| is_vector(text)).map(mirrored).collect()
    }
}
