//! How the choices of the lower modules are spelled and explained on the command line.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::faults::Condition;
use crate::prove::Method;
use crate::synth::Target;

impl ValueEnum for Target {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

impl ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Auto, Self::Exhaustive, Self::Proof]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Auto => ("auto", "Try every input where that is quickest, and otherwise find a formal proof"),
            Self::Exhaustive => ("exhaustive", "Try every combination of the inputs that each output depends on"),
            Self::Proof => ("proof", "Always find a formal proof"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl ValueEnum for Condition {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Agreeing, Self::OneWrong, Self::Any]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::Agreeing => "All channels are enabled, and give the same data at the same time",
            Self::OneWrong => "One channel's data, enable and ready may do anything",
            Self::Any => "Every input may do anything",
        }))
    }
}
