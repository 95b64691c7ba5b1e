//! The ports that a spec gives a voter, in their order of declaration.

use super::{Flag, Protect, Spec};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Clock,
    Reset,
    Channel(usize),
    Packed,
    Enable,
    Valid,
    Ready,
    InValid,
    OutReady,
    Clear,
    ClearCounts,
    Vote,
    VoteValid,
    OutValid,
    InReady,
    Behind,
    Err,
    ErrBits,
    Mismatch,
    NoMajority,
    Overrun,
    Errors,
    Active,
    Failed,
    Retired,
    Restart,
    Halt,
    Retry,
    Reconfigure,
    Check,
}

/// A port's width, in terms that survive an override of `WIDTH`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Span {
    Scalar,
    Bits(usize),
    Words(usize),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Port {
    pub name: String,
    pub role: Role,
    /// Which of a triple voter's copies drives this output.
    pub copy: Option<usize>,
    pub span: Span,
    pub width: usize,
}

impl Role {
    /// The name without its copy letter and direction.
    pub fn stem(self) -> String {
        let stem = match self {
            Self::Channel(channel) => return format!("in{channel}"),
            Self::Clock => "clk",
            Self::Reset => "rst",
            Self::Packed => "in",
            Self::Enable => "enable",
            Self::Valid | Self::VoteValid => "valid",
            Self::Ready => "ready",
            Self::Clear => "clear",
            Self::InValid => "in_valid",
            Self::OutReady => "out_ready",
            Self::ClearCounts => "clear_counts",
            Self::OutValid => "out_valid",
            Self::InReady => "in_ready",
            Self::Behind => "behind",
            Self::Overrun => "overrun",
            Self::Errors => "errors",
            Self::Vote => "vote",
            Self::Err => "err",
            Self::ErrBits => "err_bits",
            Self::Mismatch => "mismatch",
            Self::NoMajority => "no_majority",
            Self::Active => "active",
            Self::Failed => "failed",
            Self::Retired => "retired",
            Self::Restart => "restart",
            Self::Halt => "halt",
            Self::Retry => "retry",
            Self::Reconfigure => "reconfigure",
            Self::Check => "check",
        };
        stem.into()
    }

    /// Whether an output belongs to one vote, and so waits beside the word of a stream.
    pub fn goes_with_the_word(self) -> bool {
        matches!(self, Self::Vote | Self::Err | Self::ErrBits | Self::Mismatch | Self::NoMajority)
    }

    pub fn is_data(self) -> bool {
        matches!(self, Self::Channel(_) | Self::Packed)
    }
}

impl Spec {
    pub fn ports(&self) -> Vec<Port> {
        [self.input_ports(), self.output_ports()].concat()
    }

    pub fn input_ports(&self) -> Vec<Port> {
        let mut roles = if self.has_state() { vec![Role::Clock, Role::Reset] } else { Vec::new() };
        match self.packed {
            true => roles.push(Role::Packed),
            false => roles.extend((0..self.channels()).map(Role::Channel)),
        }
        roles.extend(present([
            (Role::Enable, self.has_control()),
            (Role::Valid, self.judges_votes() && self.timeout().is_none()),
            (Role::Ready, self.sync.is_some()),
            (Role::InValid, self.stream.is_some()),
            (Role::OutReady, self.stream.is_some()),
            (Role::Clear, self.monitor.is_some()),
            (Role::ClearCounts, self.counters.is_some()),
        ]));
        let suffix = |role| if role == Role::Reset && !self.reset.is_active_high() { "ni" } else { "i" };
        roles.into_iter().map(|role| self.port(role, None, suffix(role))).collect()
    }

    /// The inputs that a stimulus drives: all but clock and reset.
    pub fn driven_ports(&self) -> Vec<Port> {
        self.input_ports().into_iter().filter(|port| !matches!(port.role, Role::Clock | Role::Reset)).collect()
    }

    pub fn output_ports(&self) -> Vec<Port> {
        let roles = present([
            (Role::Vote, true),
            (Role::VoteValid, self.sync.is_some()),
            (Role::OutValid, self.stream.is_some()),
            (Role::InReady, self.stream.is_some()),
            (Role::Behind, self.stream.is_some()),
            (Role::Err, self.has_flag(Flag::Err)),
            (Role::ErrBits, self.has_flag(Flag::ErrBits)),
            (Role::Mismatch, self.has_flag(Flag::Mismatch)),
            (Role::NoMajority, self.has_flag(Flag::NoMajority)),
            (Role::Overrun, self.has_flag(Flag::Overrun)),
            (Role::Errors, self.counters.is_some()),
            (Role::Active, self.has_control()),
            (Role::Failed, self.has_control()),
            (Role::Retired, self.monitor.is_some()),
            (Role::Restart, self.restarts.is_some()),
            (Role::Halt, self.restarts.is_some()),
            (Role::Retry, self.retry.is_some()),
            (Role::Reconfigure, self.retry.is_some()),
            (Role::Check, self.has_self_check()),
        ]);
        let copies: &[(Option<usize>, &str)] = match self.protect {
            Protect::Triple => &[(Some(0), "a_o"), (Some(1), "b_o"), (Some(2), "c_o")],
            _ => &[(None, "o")],
        };
        roles.flat_map(|role| copies.iter().map(move |&(copy, suffix)| self.port(role, copy, suffix))).collect()
    }

    /// The first port with a role, if the voter has one.
    pub fn port_for(&self, role: Role) -> Option<Port> {
        self.ports().into_iter().find(|port| port.role == role)
    }

    /// The level at which an input lets the voter just vote. Data has none.
    pub fn idle_level(&self, role: Role) -> Option<bool> {
        match role {
            Role::Channel(_) | Role::Packed => None,
            Role::Reset => Some(!self.reset.is_active_high()),
            _ => Some(matches!(role, Role::Enable | Role::Valid | Role::Ready | Role::InValid | Role::OutReady)),
        }
    }

    fn port(&self, role: Role, copy: Option<usize>, suffix: &str) -> Port {
        let span = match role {
            Role::Channel(_) | Role::Vote => Span::Words(1),
            Role::Packed | Role::ErrBits => Span::Words(self.channels()),
            Role::Enable | Role::Ready | Role::Clear | Role::Err | Role::Active | Role::Retired => {
                Span::Bits(self.channels())
            }
            Role::InValid | Role::InReady | Role::Behind | Role::Overrun => Span::Bits(self.channels()),
            Role::Errors => Span::Bits(self.channels() * self.counters.unwrap_or(0)),
            Role::Check => Span::Bits(2),
            _ => Span::Scalar,
        };
        let width = match span {
            Span::Scalar => 1,
            Span::Bits(bits) => bits,
            Span::Words(words) => words * self.width,
        };
        Port { name: format!("{}_{suffix}", role.stem()), role, copy, span, width }
    }

    /// What a port means, in one line for a header or a report.
    pub fn purpose(&self, role: Role) -> String {
        let text = match role {
            Role::Reset => {
                let timing = if self.reset.is_asynchronous() { "asynchronous" } else { "synchronous" };
                return format!("{timing} reset, active {}", if self.reset.is_active_high() { "high" } else { "low" });
            }
            Role::Channel(channel) if channel >= self.inputs => return format!("channel {channel}, a spare"),
            Role::Channel(channel) => return format!("channel {channel}"),
            Role::Failed => return format!("fewer than {} channels are healthy", self.min_active),
            Role::Errors => {
                return format!("errors of each channel, {} bits each, channel 0 lowest", self.counters.unwrap_or(0));
            }
            Role::InValid => "bit c: channel c offers a word",
            Role::InReady => "bit c: channel c's word is taken",
            Role::OutValid => "a voted word is offered",
            Role::OutReady => "the voted word is taken",
            Role::Behind => "bit c: channel c has missed words",
            Role::Overrun => "bit c: a result of channel c is lost",
            Role::ClearCounts => "empties the counts of errors",
            Role::Clock => "clock, rising edge",
            Role::Packed => "all channels, channel 0 in the low bits",
            Role::Enable => "bit c low takes channel c out",
            Role::Valid => "the inputs hold a result, so this vote counts",
            Role::Ready => "bit c: channel c holds its result",
            Role::Clear => "bit c: forget channel c's errors, and readmit it",
            Role::Vote => "the voted value",
            Role::VoteValid => "a vote happens in this cycle",
            Role::Err => "bit c: channel c disagrees with the vote",
            Role::ErrBits => "each channel XOR the vote",
            Role::Mismatch => "an active channel disagrees",
            Role::NoMajority => "no majority agrees with the vote",
            Role::Active => "bit c: channel c votes",
            Role::Retired => "bit c: the monitor took channel c out",
            Role::Restart => "pulse: restart the channels",
            Role::Halt => "all restarts are used; stays high until reset",
            Role::Retry => "pulse: run the task again",
            Role::Reconfigure => "pulse: retries failed, so replace the hardware",
            Role::Check => "01, 10: good; 00, 11: fault in the voter",
        };
        text.into()
    }
}

fn present<const N: usize>(roles: [(Role, bool); N]) -> impl Iterator<Item = Role> {
    roles.into_iter().filter(|role| role.1).map(|role| role.0)
}
