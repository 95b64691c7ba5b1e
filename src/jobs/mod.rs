//! The jobs that join several modules, and that more than one command or the library needs. They print nothing.

pub mod build;
mod entry;
pub mod on_disk;
pub mod proofs;
pub mod review;
