//! From options to a spec: defaults and ranges.

use std::ops::RangeInclusive;

use clap::ValueEnum;

use super::options::List;
use super::refusal::Refusal;
use super::{Control, Flag, Monitor, Options, Retry, Spec, bits_for, conflicts, name};
use crate::error::suggestion;

const MOST_INPUTS: u64 = 1001;
const MOST_WIDTH: u64 = Spec::MOST_WIDTH as u64;
const MOST_WEIGHT: u64 = 65_535;
const MOST_ADAPTIVE_BITS: u64 = 16;
const MOST_COUNTER_BITS: u64 = 32;
const MOST_COUNT: u64 = Spec::MOST_COUNT;

impl Options {
    pub fn validate(&self) -> Result<Spec, Refusal> {
        let inputs = ranged("inputs", self.inputs, 2..=MOST_INPUTS)?.unwrap_or(3);
        let spares = ranged("spares", self.spares, 0..=MOST_INPUTS)?.unwrap_or(0);
        let width = ranged("width", self.width, 1..=MOST_WIDTH)?.unwrap_or(1);
        let control = self.control.unwrap_or(if spares > 0 { Control::Auto } else { Control::None });
        let monitor = self.monitor()?;
        let backoff = ranged("backoff", self.backoff, 0..=MOST_COUNT)?.unwrap_or(0);
        let mut spec = Spec {
            name: self.name.clone().unwrap_or_else(|| "voter".into()),
            inputs: inputs as usize,
            spares: spares as usize,
            width: width as usize,
            vote: self.vote.unwrap_or_default(),
            threshold: ranged("threshold", self.threshold, 1..=MOST_INPUTS)?,
            weights: vec![1; (inputs + spares) as usize],
            adaptive: ranged("adaptive", self.adaptive, 1..=MOST_ADAPTIVE_BITS)?.map(|bits| bits as usize),
            ignore_lsbs: ranged("ignore-lsbs", self.ignore_lsbs, 0..=MOST_WIDTH - 1)?.unwrap_or(0) as usize,
            signed: self.signed,
            tolerance: ranged("tolerance", self.tolerance, 0..=i64::MAX as u64)?.unwrap_or(0),
            flags: self.flags.as_ref().map_or(Ok(Spec::USUAL_FLAGS.to_vec()), flags)?,
            control,
            min_active: ranged("min-active", self.min_active, 1..=2 * MOST_INPUTS)?.unwrap_or(2) as usize,
            monitor: (control == Control::Auto).then_some(monitor),
            restarts: ranged("restarts", self.restarts, 0..=MOST_COUNT)?,
            holdoff: ranged("holdoff", self.holdoff, 0..=MOST_COUNT)?.unwrap_or(0),
            retry: ranged("retry", self.retry, 1..=MOST_COUNT)?.map(|limit| Retry { limit, backoff }),
            sync: ranged("sync", self.sync, 0..=MOST_COUNT)?,
            stream: ranged("stream", self.stream, 0..=MOST_COUNT)?,
            counters: ranged("counters", self.counters, 1..=MOST_COUNTER_BITS)?.map(|bits| bits as usize),
            protect: self.protect.unwrap_or_default(),
            style: self.style.unwrap_or_default(),
            registered: self.registered,
            reset: self.reset.unwrap_or_default(),
            packed: self.packed,
        };
        conflicts::check(self, &spec)?;
        if let Some(list) = &self.weights {
            spec.weights = weights(list, &spec)?;
        }
        check_sizes(&spec)?;
        name::check(&spec).map_err(|message| Refusal { key: "name", message })?;
        Ok(spec)
    }

    fn monitor(&self) -> Result<Monitor, Refusal> {
        let usual = Monitor::default();
        Ok(Monitor {
            permanent: ranged("permanent", self.permanent, 1..=MOST_COUNT)?.unwrap_or(usual.permanent),
            intermittent: ranged("intermittent", self.intermittent, 0..=MOST_COUNT)?.unwrap_or(usual.intermittent),
            window: ranged("window", self.window, 1..=MOST_COUNT)?.unwrap_or(usual.window),
            readmit: ranged("readmit", self.readmit, 0..=MOST_COUNT)?.unwrap_or(usual.readmit),
            spare_mode: self.spare_mode.unwrap_or(usual.spare_mode),
        })
    }
}

fn ranged(key: &'static str, given: Option<i64>, range: RangeInclusive<u64>) -> Result<Option<u64>, Refusal> {
    let check = |value: i64| {
        u64::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| Refusal {
            key,
            message: format!("--{key} {value} is out of range; give {} to {}", range.start(), range.end()),
        })
    };
    given.map(check).transpose()
}

fn flags(List(words): &List) -> Result<Vec<Flag>, Refusal> {
    let refusal = |message| Refusal { key: "flags", message };
    if words.iter().any(|word| word == "none") {
        return match words.len() {
            1 => Ok(Vec::new()),
            _ => Err(refusal("--flags none cannot stand beside other flags; drop one or the other".into())),
        };
    }
    let flag = |word: &String| {
        Flag::from_str(word, false).map_err(|_| {
            let advice = suggestion(word, ["err", "mismatch", "no-majority", "err-bits", "overrun", "none"]);
            refusal(format!("--flags has no flag `{}`; {advice}", word.escape_debug()))
        })
    };
    let mut flags = words.iter().map(flag).collect::<Result<Vec<_>, _>>()?;
    flags.sort();
    flags.dedup();
    Ok(flags)
}

fn weights(List(words): &List, spec: &Spec) -> Result<Vec<u64>, Refusal> {
    let refusal = |message| Refusal { key: "weights", message };
    if words.len() != spec.channels() {
        return Err(refusal(format!(
            "--weights lists {} weights, but --inputs and --spares make {} channels; give one weight a channel",
            words.len(),
            spec.channels()
        )));
    }
    let weight = |word: &String| {
        word.parse().ok().filter(|weight| (1..=MOST_WEIGHT).contains(weight)).ok_or_else(|| {
            refusal(format!("--weights holds `{}`; give whole numbers from 1 to {MOST_WEIGHT}", word.escape_debug()))
        })
    };
    words.iter().map(weight).collect()
}

/// Limits that one option sets for another.
fn check_sizes(spec: &Spec) -> Result<(), Refusal> {
    let Spec { inputs, width, ignore_lsbs, tolerance, min_active, .. } = *spec;
    let (key, message) = if let Some(threshold) = spec.threshold.filter(|&threshold| threshold > inputs as u64) {
        (
            "threshold",
            format!("--threshold {threshold} can never be reached with --inputs {inputs}; give 1 to {inputs}"),
        )
    } else if ignore_lsbs >= width {
        let most = width - 1;
        (
            "ignore-lsbs",
            format!("--ignore-lsbs {ignore_lsbs} leaves nothing of --width {width} to compare; give at most {most}"),
        )
    } else if bits_for(tolerance) > width {
        (
            "tolerance",
            format!("--tolerance {tolerance} does not fit in --width {width}; lower it or widen the channels"),
        )
    } else if min_active > spec.channels() {
        let channels = spec.channels();
        (
            "min-active",
            format!(
                "--min-active {min_active} is more than the {channels} channels of --inputs and --spares; lower it"
            ),
        )
    } else {
        return Ok(());
    };
    Err(Refusal { key, message })
}
