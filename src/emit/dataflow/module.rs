//! A module's text while it is written.

use std::collections::BTreeSet;

use serde::Serialize;

use super::spelling::{Words, exact};
use crate::dataflow::{Attributes, Dataflow};
use crate::emit::layout::statement;

#[derive(Default, Serialize)]
pub struct Module {
    pub name: String,
    pub(super) is_kept: bool,
    pub(super) parameters: Vec<Parameter>,
    pub(super) ports: Vec<String>,
    pub(super) declarations: Vec<String>,
    /// Initial values for what declares none, so that a simulation starts as an FPGA does.
    pub(super) zeros: Vec<String>,
    /// Each is set off from the next by an empty line.
    pub(super) paragraphs: Vec<Vec<String>>,
    /// Verilator's names for what is so on purpose here.
    #[serde(skip)]
    pub waivers: BTreeSet<&'static str>,
    /// What each flip-flop is called, as `name` or `name[index]`; None if it is not written.
    #[serde(skip)]
    pub flops: Vec<Option<String>>,
    #[serde(skip)]
    pub memories: Vec<Option<String>>,
    /// What each black box is called.
    #[serde(skip)]
    pub instances: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct Parameter {
    pub name: String,
    pub value: String,
    /// The module that does not exist, and the label of the block that asks for it.
    pub complaint: String,
    pub label: String,
}

pub(super) struct Writer<'a> {
    pub design: &'a Dataflow,
    pub words: Words<'a>,
    pub module: Module,
    pub live_bits: Vec<bool>,
    pub live_memories: Vec<bool>,
}

impl<'a> Writer<'a> {
    pub fn new(design: &'a Dataflow, is_kept: bool) -> Self {
        let (live_bits, live_memories) = design.live();
        let module = Module {
            name: exact(&design.name),
            is_kept,
            flops: vec![None; design.flops.len()],
            memories: vec![None; design.memories.len()],
            ..Module::default()
        };
        Self { design, words: Words::new(design), module, live_bits, live_memories }
    }

    pub fn waive(&mut self, warning: &'static str, is_needed: bool) {
        self.module.waivers.extend(is_needed.then_some(warning));
    }

    /// Long lines are broken.
    pub fn paragraph(&mut self, lines: Vec<String>) {
        let broken = |line: String| if line.contains(['\\', '"']) { line } else { statement(&line) };
        self.module.paragraphs.extend((!lines.is_empty()).then(|| lines.into_iter().map(broken).collect()));
    }
}

/// With a space after them, if there are any.
pub fn attributes(list: &Attributes) -> String {
    let spelled: Vec<String> = list.iter().map(|(name, value)| format!("{} = {value}", exact(name))).collect();
    if spelled.is_empty() { String::new() } else { format!("(* {} *) ", spelled.join(", ")) }
}

/// A comment that names the place without its folder, which differs between machines.
pub fn origin(source: &str) -> Option<String> {
    let place = source.rsplit(['/', '\\']).next().filter(|place| !place.is_empty())?;
    let harmless = |letter: char| if letter.is_ascii_alphanumeric() || "._-:".contains(letter) { letter } else { '?' };
    Some(format!("// From {}", place.chars().map(harmless).take(80).collect::<String>()))
}
