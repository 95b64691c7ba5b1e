//! The program as users run it.

mod build;
mod files;
mod rtl;
mod shell;
mod synth;
mod transcripts;
