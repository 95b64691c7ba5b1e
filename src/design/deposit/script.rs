//! What a testbench is to do to stored bits, and the statements that do it.

use std::fmt;

use crate::gates::{Memory, Origin, Register};

#[derive(Clone, Copy)]
pub enum Bit<'a> {
    Register(&'a Register),
    /// With a place: word after word, least significant bit first.
    Memory(&'a Memory, usize),
}

pub struct Deposits<'a> {
    /// Their values at power-up. A memory's bit stands for all of its bits that have no initial value, which become 0.
    pub start: Vec<(Bit<'a>, bool)>,
    pub struck: Bit<'a>,
    /// With the value that it should have at the end.
    pub checked: Option<(Bit<'a>, bool)>,
}

pub struct Script {
    /// What stands in the file before the testbench.
    pub preamble: String,
    pub start: Vec<String>,
    pub strike: Vec<String>,
    pub check: Vec<String>,
}

impl<'a> Bit<'a> {
    pub(super) fn origin(self) -> &'a Origin {
        match self {
            Self::Register(register) => &register.origin,
            Self::Memory(memory, _) => &memory.origin,
        }
    }
}

/// The address of the word that holds a place in a memory.
pub(super) fn address(memory: &Memory, place: usize) -> u64 {
    memory.first + (place / memory.width) as u64
}

impl fmt::Display for Bit<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Register(register) => register.fmt(formatter),
            Self::Memory(memory, place) => {
                write!(formatter, "{}[{}][{}]", memory.origin.name, address(memory, place), place % memory.width)
            }
        }
    }
}
