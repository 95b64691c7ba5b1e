//! The options that take one word out of a fixed list.

use clap::ValueEnum;
use serde::Deserialize;

macro_rules! choice {
    ($name:ident { $($variants:tt)* }) => {
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Deserialize, schemars::JsonSchema)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name { $($variants)* }
    };
}

choice!(Vote {
    #[default]
    Bit,
    Word,
    Median
});
choice!(Flag {
    #[default]
    Err,
    Mismatch,
    NoMajority,
    ErrBits,
    Overrun
});
choice!(Control {
    #[default]
    None,
    External,
    Auto
});
choice!(SpareMode {
    #[default]
    Hot,
    Cold
});
choice!(Protect {
    #[default]
    None,
    Dual,
    Standby,
    Triple
});
choice!(Style {
    #[default]
    Monotone,
    Compact,
    AndOr,
    Nand,
    Mux,
    Priority,
    Lut4,
    Lut6
});
choice!(Reset {
    #[default]
    AsyncLow,
    AsyncHigh,
    SyncLow,
    SyncHigh
});

impl Reset {
    pub fn is_active_high(self) -> bool {
        matches!(self, Self::AsyncHigh | Self::SyncHigh)
    }

    pub fn is_asynchronous(self) -> bool {
        matches!(self, Self::AsyncLow | Self::AsyncHigh)
    }
}

/// The word that users type for a choice.
pub fn word_for(choice: impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

impl Style {
    /// The inputs of its look-up tables, if it is made of them.
    pub fn lut_pins(self) -> Option<usize> {
        [(Self::Lut4, 4), (Self::Lut6, 6)].into_iter().find(|style| style.0 == self).map(|style| style.1)
    }

    /// Two levels of logic, one product a winning set of inputs.
    pub fn is_textbook(self) -> bool {
        matches!(self, Self::AndOr | Self::Nand)
    }
}
