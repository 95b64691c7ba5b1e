//! The program as users run it.

mod build;
mod faults;
mod files;
mod reliability;
mod rtl;
mod shell;
mod synth;
mod transcripts;
