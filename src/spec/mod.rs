//! A validated voter description.
//!
//! A [`Spec`] is only made by [`Options::validate`], so code that holds one meets no value out of
//! range and no combination without a meaning. The size of the circuit is not judged here.

mod choices;
mod conflicts;
mod file;
mod flags;
mod name;
mod options;
mod ports;
mod refusal;
mod validate;

pub use choices::{Control, Flag, Protect, Reset, SpareMode, Style, Vote, word_for};
pub use file::{read_any_specs, read_specs, schema, table_schema};
pub use options::{Options, parse_flags};
pub use ports::{Port, Role, Span};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spec {
    pub name: String,
    pub inputs: usize,
    pub spares: usize,
    pub width: usize,
    pub vote: Vote,
    pub threshold: Option<u64>,
    /// One a channel. All 1 unless `--weights` was given.
    pub weights: Vec<u64>,
    pub adaptive: Option<usize>,
    pub ignore_lsbs: usize,
    pub signed: bool,
    pub tolerance: u64,
    /// Sorted, without repeats.
    pub flags: Vec<Flag>,
    pub control: Control,
    pub min_active: usize,
    /// Present exactly under `--control auto`.
    pub monitor: Option<Monitor>,
    pub restarts: Option<u64>,
    pub holdoff: u64,
    pub retry: Option<Retry>,
    pub sync: Option<u64>,
    pub stream: Option<u64>,
    /// The bits of each channel's count of errors.
    pub counters: Option<usize>,
    pub protect: Protect,
    pub style: Style,
    pub registered: bool,
    pub reset: Reset,
    pub packed: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Monitor {
    pub permanent: u64,
    pub intermittent: u64,
    pub window: u64,
    /// 0 for never.
    pub readmit: u64,
    pub spare_mode: SpareMode,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Retry {
    pub limit: u64,
    pub backoff: u64,
}

impl Default for Monitor {
    fn default() -> Self {
        Self { permanent: 2, intermittent: 15, window: 100, readmit: 0, spare_mode: SpareMode::Hot }
    }
}

impl Spec {
    pub const MOST_WIDTH: usize = 4096;
    /// Keeps every counter within a VHDL `integer`.
    pub const MOST_COUNT: u64 = 1_000_000_000;
    /// The words that a channel of a stream can miss and still catch up.
    pub const MOST_MISSED: u64 = 255;
    pub const USUAL_FLAGS: [Flag; 3] = [Flag::Err, Flag::Mismatch, Flag::NoMajority];

    pub fn channels(&self) -> usize {
        self.inputs + self.spares
    }

    pub fn has_control(&self) -> bool {
        self.control != Control::None
    }

    pub fn has_flag(&self, flag: Flag) -> bool {
        self.flags.contains(&flag)
    }

    pub fn is_weighted(&self) -> bool {
        self.adaptive.is_some() || self.weights.iter().any(|&weight| weight != 1)
    }

    pub fn has_state(&self) -> bool {
        self.registered || self.judges_votes() || self.restarts.is_some() || self.timeout().is_some()
    }

    /// How long a vote waits for the last channels, if it waits at all.
    pub fn timeout(&self) -> Option<u64> {
        self.sync.or(self.stream)
    }

    /// Whether some stage acts on each valid vote.
    pub fn judges_votes(&self) -> bool {
        self.monitor.is_some() || self.adaptive.is_some() || self.retry.is_some() || self.counters.is_some()
    }

    pub fn has_self_check(&self) -> bool {
        matches!(self.protect, Protect::Dual | Protect::Standby)
    }
}

/// The bits that a counter needs to hold `0..=limit`.
pub fn bits_for(limit: u64) -> usize {
    (u64::BITS - limit.leading_zeros()) as usize
}
