//! A voter as the user wrote it, in flags or in a `[[voter]]` table. Nothing is checked yet.

use std::fmt;
use std::str::FromStr;

use clap::{Args, ValueEnum};
use serde::Deserialize;
use serde::de::{Deserializer, SeqAccess, Visitor};

use super::{Control, Flag, Protect, Reset, SpareMode, Style, Vote, word_for};
use crate::error::Error;

#[derive(Debug, Clone, Default, PartialEq, Args, Deserialize, schemars::JsonSchema)]
#[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
#[command(next_help_heading = "Voter", allow_negative_numbers = true, about = None, long_about = None)]
pub struct Options {
    /// Module and entity name; beside a spec file, picks that voter from it [default: voter]
    #[arg(long)]
    pub name: Option<String>,
    /// Channels that vote at once, 2 to 1001 [default: 3]
    #[arg(long, value_name = "N", value_parser = crate::numbers::signed)]
    pub inputs: Option<i64>,
    /// Further channels that replace failed ones [default: 0]
    #[arg(long, value_name = "S", value_parser = crate::numbers::signed)]
    pub spares: Option<i64>,
    /// Bits per channel, 1 to 4096 [default: 1]
    #[arg(long, value_name = "W", value_parser = crate::numbers::signed)]
    pub width: Option<i64>,
    /// How the value is chosen [default: bit]
    #[arg(long)]
    pub vote: Option<Vote>,
    /// A bit is 1 when at least K inputs are 1, in place of a majority
    #[arg(long, value_name = "K", value_parser = crate::numbers::signed)]
    pub threshold: Option<i64>,
    /// One weight for each channel, such as 3,2,2 [default: all 1]
    #[arg(long, value_name = "LIST")]
    pub weights: Option<List>,
    /// Use weights of B bits that rise while a channel agrees, and fall when it does not
    #[arg(long, value_name = "B", value_parser = crate::numbers::signed)]
    pub adaptive: Option<i64>,
    /// Word vote: the low L bits are not compared [default: 0]
    #[arg(long, value_name = "L", value_parser = crate::numbers::signed)]
    pub ignore_lsbs: Option<i64>,
    /// Median vote: values are two's complement
    #[arg(long)]
    pub signed: bool,
    /// Median vote: how far a channel may be from the vote [default: 0]
    #[arg(long, value_name = "T", value_parser = crate::numbers::signed)]
    pub tolerance: Option<i64>,
    /// Any of err, mismatch, no-majority, err-bits and overrun, or none [default: err,mismatch,no-majority]
    #[arg(long, value_name = "LIST")]
    pub flags: Option<List>,
    /// What takes a faulty channel out of the vote [default: none; auto if there are spares]
    #[arg(long)]
    pub control: Option<Control>,
    /// Fewest healthy channels before failed_o rises [default: 2]
    #[arg(long, value_name = "A", value_parser = crate::numbers::signed)]
    pub min_active: Option<i64>,
    /// Errors in a row that retire a channel [default: 2]
    #[arg(long, value_name = "P", value_parser = crate::numbers::signed)]
    pub permanent: Option<i64>,
    /// More errors than this in one window retire a channel [default: 15]
    #[arg(long, value_name = "K", value_parser = crate::numbers::signed)]
    pub intermittent: Option<i64>,
    /// Votes in one such window, counting only valid ones with a majority [default: 100]
    #[arg(long, value_name = "V", value_parser = crate::numbers::signed)]
    pub window: Option<i64>,
    /// Agreements in a row that bring a retired channel back [default: 0, never]
    #[arg(long, value_name = "R", value_parser = crate::numbers::signed)]
    pub readmit: Option<i64>,
    /// Whether a waiting spare is compared with the vote too [default: hot]
    #[arg(long)]
    pub spare_mode: Option<SpareMode>,
    /// Restarts to request when too few channels are healthy, before halting
    #[arg(long, value_name = "R", value_parser = crate::numbers::signed)]
    pub restarts: Option<i64>,
    /// Cycles after a restart in which a failure is not counted, while the channels boot [default: 0]
    #[arg(long, value_name = "H", value_parser = crate::numbers::signed)]
    pub holdoff: Option<i64>,
    /// Request retries of failed votes, and reconfiguration on the K-th failure in a row
    #[arg(long, value_name = "K", value_parser = crate::numbers::signed)]
    pub retry: Option<i64>,
    /// Cycles to wait before a retry [default: 0]
    #[arg(long, value_name = "B", value_parser = crate::numbers::signed)]
    pub backoff: Option<i64>,
    /// Wait for ready_i, at most T cycles after a majority is ready
    #[arg(long, value_name = "T", value_parser = crate::numbers::signed)]
    pub sync: Option<i64>,
    /// Use valid/ready handshakes, and wait at most T cycles after a majority offers its word
    #[arg(long, value_name = "T", value_parser = crate::numbers::signed)]
    pub stream: Option<i64>,
    /// Count each channel's errors in B bits, on errors_o
    #[arg(long, value_name = "B", value_parser = crate::numbers::signed)]
    pub counters: Option<i64>,
    /// Redundancy of the voter itself [default: none]
    #[arg(long)]
    pub protect: Option<Protect>,
    /// The kind of circuit for a bitwise vote [default: monotone]
    #[arg(long)]
    pub style: Option<Style>,
    /// Every output leaves from a flip-flop, one cycle later
    #[arg(long)]
    pub registered: bool,
    /// Kind of reset, for a voter with flip-flops [default: async-low]
    #[arg(long)]
    pub reset: Option<Reset>,
    /// One bus in_i, channel 0 in the low bits, in place of one port for each channel
    #[arg(long)]
    pub packed: bool,
}

impl Options {
    /// Reads flags such as `--inputs 5 --width 8`. No voter option has a value with a space in it.
    pub fn from_flags(flags: &str) -> Result<Self, Error> {
        parse_flags(flags)
    }

    /// Every key of a `[[voter]]` table, which is also every flag without its dashes.
    pub fn keys() -> Vec<String> {
        let command = Self::augment_args(clap::Command::new("voter"));
        command.get_arguments().filter_map(|argument| argument.get_long()).map(str::to_owned).collect()
    }
}

pub fn parse_flags<T: Args>(flags: &str) -> Result<T, Error> {
    let command = T::augment_args(clap::Command::new("voter").no_binary_name(true).disable_help_flag(true));
    let options = command.try_get_matches_from(flags.split_whitespace()).and_then(|found| T::from_arg_matches(&found));
    options.map_err(|error| {
        let text = error.to_string();
        Error::new(text.trim_start_matches("error: ").split("\n\nUsage").next().unwrap_or_default().trim_end())
    })
}

/// Items written as `"3,2,2"` or, in TOML, also as `[3, 2, 2]`.
#[derive(Debug, Clone, PartialEq)]
pub struct List(pub Vec<String>);

impl schemars::JsonSchema for List {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "List".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let flags = Flag::value_variants().iter().map(|&flag| word_for(flag)).chain(["none".into()]);
        let item = serde_json::json!({"anyOf": [{"enum": flags.collect::<Vec<String>>()}, {"type": "integer"}]});
        schemars::json_schema!({"type": ["array", "string"], "items": item})
    }
}

impl FromStr for List {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(text.split(',').map(|item| item.trim().to_owned()).collect()))
    }
}

impl<'de> Deserialize<'de> for List {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ListVisitor)
    }
}

struct ListVisitor;

impl<'de> Visitor<'de> for ListVisitor {
    type Value = List;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an array, or a string with commas")
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<List, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E>(self, number: i64) -> Result<List, E> {
        Ok(List(vec![number.to_string()]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<List, A::Error> {
        let mut all = Vec::new();
        while let Some(List(item)) = items.next_element()? {
            all.extend(item);
        }
        Ok(List(all))
    }
}
