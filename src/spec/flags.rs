//! From a spec back to the shortest flags that describe it.

use super::{Control, Monitor, Spec, word_for};

impl Spec {
    /// Flags that give exactly this spec. No value in them needs quoting in a shell.
    pub fn to_flags(&self) -> String {
        let mut flags = vec![format!("--name {}", self.name)];
        let mut add = |key: &str, value: Option<String>| flags.extend(value.map(|value| format!("--{key} {value}")));
        let usual_control = if self.spares > 0 { Control::Auto } else { Control::None };
        let usual = Monitor::default();
        let monitor = self.monitor.unwrap_or(usual);
        let weights: Vec<String> = self.weights.iter().map(u64::to_string).collect();
        let outputs: Vec<String> = self.flags.iter().map(|&flag| word_for(flag)).collect();
        let outputs = if outputs.is_empty() { "none".into() } else { outputs.join(",") };

        add("inputs", Some(self.inputs.to_string()));
        add("spares", number(self.spares, 0));
        add("width", number(self.width, 1));
        add("vote", choice(self.vote));
        add("threshold", self.threshold.map(|value| value.to_string()));
        add("weights", (self.is_weighted() && self.adaptive.is_none()).then(|| weights.join(",")));
        add("adaptive", self.adaptive.map(|value| value.to_string()));
        add("ignore-lsbs", number(self.ignore_lsbs, 0));
        add("tolerance", number(self.tolerance, 0));
        add("flags", (self.flags != Spec::USUAL_FLAGS).then_some(outputs));
        add("control", (self.control != usual_control).then(|| word_for(self.control)));
        add("min-active", number(self.min_active, 2));
        add("permanent", number(monitor.permanent, usual.permanent));
        add("intermittent", number(monitor.intermittent, usual.intermittent));
        add("window", number(monitor.window, usual.window));
        add("readmit", number(monitor.readmit, usual.readmit));
        add("spare-mode", choice(monitor.spare_mode));
        add("restarts", self.restarts.map(|value| value.to_string()));
        add("holdoff", number(self.holdoff, 0));
        add("retry", self.retry.map(|retry| retry.limit.to_string()));
        add("backoff", self.retry.and_then(|retry| number(retry.backoff, 0)));
        add("sync", self.sync.map(|value| value.to_string()));
        add("stream", self.stream.map(|value| value.to_string()));
        add("counters", self.counters.map(|value| value.to_string()));
        add("protect", choice(self.protect));
        add("style", choice(self.style));
        add("reset", choice(self.reset));
        let switches = [("--signed", self.signed), ("--registered", self.registered), ("--packed", self.packed)];
        flags.extend(switches.iter().filter(|switch| switch.1).map(|switch| switch.0.to_owned()));
        flags.join(" ")
    }
}

fn number<T: PartialEq + ToString>(value: T, usual: T) -> Option<String> {
    (value != usual).then(|| value.to_string())
}

fn choice<T: clap::ValueEnum + Default + PartialEq>(value: T) -> Option<String> {
    (value != T::default()).then(|| word_for(value))
}
