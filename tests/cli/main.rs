//! The program as users run it.

mod audit;
mod binding;
mod build;
mod comparison;
mod designs;
mod faults;
mod files;
mod flows;
mod front_ends;
mod layers;
mod netlists;
mod recordings;
mod reliability;
mod rtl;
mod setup;
mod shell;
mod synth;
mod transcripts;
mod upsets;
mod upsets_at_scale;
mod wrap;
