//! A VCD or FST from another simulator, as a stimulus.
//!
//! With a clock, a cycle is the values just before each rising edge. Without one it is each moment
//! at which an input changes. What comes before the first reset has ended is left out.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use wellen::simple::Waveform;
use wellen::{Hierarchy, ScopeRef, SignalRef};

use super::{Pins, Stimulus, limbs};
use crate::error::{Error, Result, refuse, shown, suggestion};
use crate::files::{decoded, read_bytes};

const LARGEST_FILE_MIB: u64 = 1024;

/// Where in a trace to look.
#[derive(Debug, Clone, Default)]
pub struct Probes {
    /// The scope that holds the voter's inputs; None for the one that has them.
    pub scope: Option<String>,
    /// In that scope, or by its full path.
    pub clock: Option<String>,
}

pub struct Recording {
    path: PathBuf,
    waves: Waveform,
    pins: Pins,
    places: Vec<std::ops::Range<usize>>,
    /// The pins that are recorded: their place, their name in the file, and their signal.
    probes: Vec<(usize, String, SignalRef)>,
    /// Places in the file's table of times.
    moments: std::vec::IntoIter<u32>,
}

impl Recording {
    pub fn is_named_like_one(path: &Path) -> bool {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("vcd") || ending.eq_ignore_ascii_case("fst"))
    }

    pub fn open(path: &Path, pins: &Pins, wanted: &Probes) -> Result<Self> {
        let mut bytes = read_bytes(path, LARGEST_FILE_MIB)?;
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("vcd")) {
            let text = decoded(&bytes) + "\n";
            refuse_time_reversal(&text).map_err(|error| error.within(path.display()))?;
            bytes = text.into();
        } else if matches!(bytes.first(), Some(0 | 254)) && !super::fst_blocks::has_plausible_sizes(&bytes) {
            return Err(unreadable("it is damaged").within(path.display()));
        }
        without_panics(|| Self::read(path, bytes, pins, wanted)).map_err(|error| error.within(path.display()))
    }

    fn read(path: &Path, bytes: Vec<u8>, pins: &Pins, wanted: &Probes) -> Result<Self> {
        let mut waves =
            wellen::simple::read_from_reader(Cursor::new(bytes)).map_err(|cause| unreadable(&cause.to_string()))?;
        let hierarchy = waves.hierarchy();
        let scope = choose_scope(hierarchy, pins, wanted.scope.as_deref())?;
        let mut probes = Vec::new();
        for (place, pin) in pins.driven.iter().enumerate() {
            let Some(variable) = variable(hierarchy, scope, &pin.name) else { continue };
            let (name, width) = (shown(&variable.full_name(hierarchy)), variable.length(hierarchy).unwrap_or(0));
            if width as usize != pin.width {
                refuse!(
                    "{name} has {width} bits, and the voter's port has {}; check --width and the other options",
                    pin.width
                );
            }
            probes.push((place, name, variable.signal_ref()));
        }
        let clock = find_clock(hierarchy, scope, pins, wanted.clock.as_deref())?;
        waves.load_signals(&probes.iter().map(|probe| probe.2).chain(clock).collect::<Vec<SignalRef>>());
        let changes = |signal: SignalRef| {
            waves.get_signal(signal).map_or(&[][..], |signal| signal.time_indices()).iter().copied()
        };
        let mut moments: Vec<u32> = match clock {
            Some(clock) => {
                let level = |moment: u32| bits_at(&waves, clock, moment).map(|bits| bits[0]);
                let rises = changes(clock)
                    .filter(|&moment| moment > 0 && (level(moment - 1), level(moment)) == (Some(false), Some(true)));
                rises.map(|moment| moment - 1).collect()
            }
            None => probes.iter().flat_map(|probe| changes(probe.2)).collect(),
        };
        moments.sort_unstable();
        moments.dedup();
        moments.drain(..first_cycle(&waves, pins, &probes, &moments));
        if moments.is_empty() {
            refuse!("it holds no cycle after reset with known inputs");
        }
        Ok(Self {
            path: path.into(),
            waves,
            pins: pins.clone(),
            places: pins.places(),
            probes,
            moments: moments.into_iter(),
        })
    }
}

impl Stimulus for Recording {
    fn next_cycle(&mut self, values: &mut [u64]) -> Result<bool> {
        let Some(moment) = self.moments.next() else { return Ok(false) };
        for (place, name, signal) in &self.probes {
            let Some(bits) =
                bits_at(&self.waves, *signal, moment).filter(|bits| bits.len() == self.pins.driven[*place].width)
            else {
                let time = self.waves.time_table().get(moment as usize).copied().unwrap_or_default();
                refuse!(
                    "{}: at time {time}, {name} has unknown bits, and the simulator has only 0 and 1",
                    self.path.display()
                );
            };
            limbs::pack(&bits, &mut values[self.places[*place].clone()]);
        }
        Ok(true)
    }
}

/// How many of the moments lie before the end of the first reset or, without one, before any channel is driven.
fn first_cycle(waves: &Waveform, pins: &Pins, probes: &[(usize, String, SignalRef)], moments: &[u32]) -> usize {
    let reset = probes.iter().find(|probe| pins.driven[probe.0].name.starts_with("rst"));
    let is_reset = |&moment: &u32| {
        reset.is_some_and(|(place, _, signal)| {
            bits_at(waves, *signal, moment).map(|bits| bits[0]) != pins.driven[*place].idle
        })
    };
    let channels = probes.iter().filter(|probe| pins.driven[probe.0].idle.is_none());
    let first_known = |probe: &(usize, String, SignalRef)| {
        moments.iter().take_while(|&&moment| bits_at(waves, probe.2, moment).is_none()).count()
    };
    let undriven = channels.map(first_known).min().unwrap_or(0);
    undriven + moments[undriven..].iter().take_while(|moment| is_reset(moment)).count()
}

fn variable<'a>(hierarchy: &'a Hierarchy, scope: ScopeRef, name: &str) -> Option<&'a wellen::Var> {
    hierarchy[scope]
        .vars(hierarchy)
        .map(|variable| &hierarchy[variable])
        .find(|variable| variable.name(hierarchy).eq_ignore_ascii_case(name))
}

fn choose_scope(hierarchy: &Hierarchy, pins: &Pins, wanted: Option<&str>) -> Result<ScopeRef> {
    let (mut fitting, mut pending): (Vec<(String, ScopeRef)>, Vec<ScopeRef>) =
        (Vec::new(), hierarchy.scopes().collect());
    let channels: Vec<&str> =
        pins.driven.iter().filter(|pin| pin.idle.is_none()).map(|pin| pin.name.as_str()).collect();
    while let Some(scope) = pending.pop() {
        let fits = channels.iter().all(|name| variable(hierarchy, scope, name).is_some());
        fitting.extend(fits.then(|| (hierarchy[scope].full_name(hierarchy), scope)));
        pending.extend(hierarchy[scope].scopes(hierarchy));
    }
    let names = || fitting.iter().map(|scope| scope.0.as_str());
    if fitting.is_empty() {
        refuse!(
            "no scope holds {}; record the voter's ports, or check --inputs and --packed",
            shown(&channels.join(", "))
        );
    }
    if let Some(wanted) = wanted {
        let found = fitting.iter().find(|scope| scope.0.eq_ignore_ascii_case(wanted)).map(|scope| scope.1);
        return found.ok_or_else(|| {
            Error::new(format!(
                "no scope `{}` holds the voter's channels; {}",
                shown(wanted),
                suggestion(wanted, names())
            ))
        });
    }
    // A testbench may name its signals as the voter in it does, and a voter's copies have its ports.
    let ports = |scope: ScopeRef| {
        pins.names()
            .chain(pins.others.iter().map(String::as_str))
            .filter(|name| variable(hierarchy, scope, name).is_some())
            .count()
    };
    let most = fitting.iter().map(|scope| ports(scope.1)).max();
    let fullest: Vec<&(String, ScopeRef)> = fitting.iter().filter(|scope| Some(ports(scope.1)) == most).collect();
    if fullest.iter().any(|inner| !format!("{}.", inner.0).starts_with(&format!("{}.", fullest[0].0))) {
        refuse!(
            "several scopes hold the voter's ports; choose one with --scope: {}",
            fullest.iter().take(8).map(|scope| shown(&scope.0)).collect::<Vec<_>>().join(", ")
        );
    }
    Ok(fullest[0].1)
}

fn find_clock(hierarchy: &Hierarchy, scope: ScopeRef, pins: &Pins, wanted: Option<&str>) -> Result<Option<SignalRef>> {
    let name = wanted.unwrap_or("clk_i");
    let by_path = || {
        hierarchy
            .all_vars()
            .map(|variable| &hierarchy[variable])
            .find(|variable| variable.full_name(hierarchy).eq_ignore_ascii_case(name))
    };
    let clock = variable(hierarchy, scope, name).or_else(by_path).filter(|clock| clock.is_1bit(hierarchy));
    if clock.is_none() && (wanted.is_some() || pins.others.iter().any(|port| port == name)) {
        refuse!("it has no one-bit signal `{}` to tell the cycles by; name the clock with --clock", shown(name));
    }
    Ok(clock.map(wellen::Var::signal_ref))
}

/// Bit 0 first; None if any is unknown. VHDL's weak levels count as 0 and 1.
fn bits_at(waves: &Waveform, signal: SignalRef, moment: u32) -> Option<Vec<bool>> {
    let signal = waves.get_signal(signal)?;
    let place = signal.get_offset(moment)?;
    let text = signal.get_value_at(&place, place.elements - 1).to_bit_string()?;
    text.chars().rev().map(|digit| "0l1h".find(digit.to_ascii_lowercase()).map(|index| index >= 2)).collect()
}

/// The reader would skip such a stretch, and only print a warning.
fn refuse_time_reversal(text: &str) -> Result<()> {
    let (mut latest, mut is_code) = (0, false);
    for word in text.split_once("$enddefinitions").map_or("", |(_, body)| body).split_ascii_whitespace() {
        // A vector's value is followed by its code, which may look like anything.
        if std::mem::replace(&mut is_code, false) {
            continue;
        }
        is_code = word.starts_with(['b', 'B', 'r', 'R', 's', 'S']);
        match word.strip_prefix('#').and_then(|time| time.parse::<u64>().ok()) {
            Some(time) if time < latest => refuse!("time runs backwards, from {latest} to {time}"),
            time => latest = time.unwrap_or(latest),
        }
    }
    Ok(())
}

fn unreadable(cause: &str) -> Error {
    Error::new(format!("it is not a whole VCD or FST file: {}", shown(cause)))
}

/// The reader of these formats panics on some broken files.
fn without_panics<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(job));
    std::panic::set_hook(usual);
    result.unwrap_or_else(|_| Err(unreadable("it is damaged")))
}
