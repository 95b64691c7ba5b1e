//! The program as users run it.

mod build;
mod files;
mod shell;
mod transcripts;
