//! The program as users run it.

mod build;
mod faults;
mod files;
mod flows;
mod layers;
mod recordings;
mod reliability;
mod rtl;
mod setup;
mod shell;
mod synth;
mod transcripts;
