//! The program as users run it.

mod audit;
mod binding;
mod build;
mod circles;
mod comparison;
mod designs;
mod faults;
mod files;
mod flows;
mod front_ends;
mod habits;
mod harden;
mod harden_processors;
mod harden_random;
mod layers;
mod netlists;
mod recordings;
mod reliability;
mod rtl;
mod setup;
mod shell;
mod striking;
mod synth;
mod transcripts;
mod upsets;
mod wrap;
