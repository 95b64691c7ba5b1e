//! The RAM of any family: block RAM, whose reads are registered, and RAM in look-up tables.
//!
//! A port that reads a word while another port writes it gets the old word.

use super::builder::{Clocking, Values, Word, ZERO};
use super::memory::{Read, Write};
use super::model::Model;
use crate::design::import::Bit;

/// What a port shows after it has written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AfterWrite {
    NoChangeWhile(Bit),
    New,
    Old,
}

pub struct Port {
    /// Of its output register.
    pub name: String,
    /// The enable holds for writes too.
    pub clocking: Clocking,
    /// Of a single bit. A wider port leaves out the lowest.
    pub address: Word,
    /// What it writes.
    pub data: Word,
    /// Each for an equal part of the data.
    pub write_enables: Word,
    /// Where each bit that it reads goes.
    pub targets: Vec<Option<Bit>>,
    pub after_write: AfterWrite,
    pub values: Values,
    /// A second register behind the first.
    pub pipeline: Option<Clocking>,
}

impl Port {
    /// It neither reads nor writes yet.
    pub fn new(name: &str, clocking: Clocking, address: Word) -> Self {
        let (data, write_enables, targets, values, pipeline) = Default::default();
        let after_write = AfterWrite::Old;
        Self { name: name.into(), clocking, address, data, write_enables, targets, after_write, values, pipeline }
    }

    fn word_address(&self, width: usize) -> Word {
        self.address[width.max(1).ilog2() as usize..].to_vec()
    }
}

impl Model<'_> {
    /// The parameters `{stem}00`, `{stem}01` and on, joined.
    pub fn contents(&mut self, stem: &str, count: usize, width: usize) -> Word {
        (0..count).flat_map(|index| self.bits(&format!("{stem}{index:02X}"), width, ZERO)).collect()
    }

    pub fn block_ram(&mut self, contents: &[Bit], ports: &[Port]) {
        let write = |port: &Port| {
            let enables: Word =
                port.write_enables.iter().map(|&enable| self.and(port.clocking.enable, enable)).collect();
            let width = port.data.len();
            let enables = (0..width).map(|place| enables[place * enables.len() / width]).collect();
            Write { clock: port.clocking.clock, address: port.word_address(width), data: port.data.clone(), enables }
        };
        let writes: Vec<Write> = ports.iter().map(write).collect();
        let read = |(index, port): (usize, &Port)| Read {
            address: port.word_address(port.targets.len()),
            wanted: port.targets.iter().map(Option::is_some).collect(),
            sees: (port.after_write == AfterWrite::New).then_some(index),
        };
        let reads: Vec<Read> = ports.iter().enumerate().map(read).collect();
        for (port, data) in ports.iter().zip(self.memory("", contents, &writes, &reads)) {
            let mut clocking = port.clocking;
            if let AfterWrite::NoChangeWhile(is_writing) = port.after_write {
                let is_reading = self.not(is_writing);
                let is_loaded = self.or(is_reading, clocking.gated_reset);
                clocking.enable = self.and(clocking.enable, is_loaded);
            }
            if data.is_empty() {
                continue;
            }
            let mut word = self.register(&port.name, &data, clocking, &port.values);
            if let Some(clocking) = port.pipeline {
                word = self.register(&format!("{}_REG", port.name), &word, clocking, &port.values);
            }
            self.drive(&port.targets, &word);
        }
    }

    /// RAM in look-up tables. Each read is an address and the pin that shows its word.
    pub fn lut_ram(&mut self, part: &str, contents: &[Bit], write: Write, reads: &[(&[Bit], &str)]) {
        let targets: Vec<Vec<Option<Bit>>> = reads.iter().map(|read| self.targets(read.1, write.data.len())).collect();
        let read = |(read, targets): (&(&[Bit], &str), &Vec<Option<Bit>>)| Read {
            address: read.0.to_vec(),
            wanted: targets.iter().map(Option::is_some).collect(),
            sees: None,
        };
        let reads: Vec<Read> = reads.iter().zip(&targets).map(read).collect();
        for (targets, data) in targets.iter().zip(self.memory(part, contents, &[write], &reads)) {
            self.drive(targets, &data);
        }
    }
}
