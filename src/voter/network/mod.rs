//! Circuits for one question, asked of every bit: do the terms that are 1 weigh at least so much?

mod compact;
mod exchange;
pub mod luts;
mod medians;
mod monotone;
mod question;
pub mod selection;
mod term;
pub mod textbook;

pub use question::Question;
pub use term::Term;

#[cfg(test)]
mod tests;
