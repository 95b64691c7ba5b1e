//! Takes the word-level notes while a wiring is made.

use std::collections::BTreeMap;

use serde_json::Value;

use super::wiring::{FLOATING, Wire, Wiring};
use super::word_level::WordLevel;
use crate::dataflow::{Attributes, Operator, Owner};

/// Attributes of registers and memories that tell synthesis what to build.
const GUIDES: [&str; 9] = [
    "async_reg",
    "ram_style",
    "rom_style",
    "ram_block",
    "ramstyle",
    "syn_ramstyle",
    "syn_romstyle",
    "no_rw_check",
    "shreg_extract",
];

impl Wiring {
    /// Costs nothing unless the notes were asked for.
    pub fn note(&mut self, write: impl FnOnce(&mut WordLevel)) {
        if let Some(notes) = &mut self.word_level {
            write(notes);
        }
    }

    pub fn note_owner(&mut self, instance: &str, source: impl FnOnce() -> String) {
        let first = self.drivers.len() as Wire;
        self.note(|notes| notes.owners.push((first, Owner { instance: instance.into(), source: source() })));
    }

    /// Replaces the notes on any smaller operations that made these results.
    pub fn note_operation(&mut self, operator: Operator, operands: &[&[Wire]], results: &[Wire]) {
        self.note(|notes| {
            let given: rustc_hash::FxHashSet<Wire> = operands.concat().into_iter().collect();
            let made = results.iter().enumerate().filter(|(_, wire)| **wire > FLOATING && !given.contains(wire));
            notes.results.extend(made.map(|(place, &wire)| (wire, (notes.operations.len(), place))));
            notes.operations.push((operator, operands.iter().map(|word| word.to_vec()).collect(), results.to_vec()));
        });
    }

    pub fn note_attributes(&mut self, name: impl FnOnce() -> String, attributes: &BTreeMap<String, Value>) {
        self.note(|notes| {
            let guides = attributes.iter().filter(|(name, _)| GUIDES.contains(&name.to_lowercase().as_str()));
            let guides = literals(guides);
            notes.attributes.extend((!guides.is_empty()).then(|| (name(), guides)));
        });
    }
}

/// Parameters or attributes from Yosys's JSON, with their values as Verilog spells them.
pub fn literals<'a>(values: impl IntoIterator<Item = (&'a String, &'a Value)>) -> Attributes {
    values.into_iter().map(|(name, value)| (name.clone(), literal(value))).collect()
}

fn literal(value: &Value) -> String {
    let Some(text) = value.as_str() else { return value.as_i64().unwrap_or_default().to_string() };
    // Yosys makes a text of a real number, always with six decimals.
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 6) && text.parse::<f64>().is_ok() {
        return text.into();
    }
    let is_bits = |text: &str| text.chars().all(|digit| "01xz".contains(digit));
    if text.is_empty() || !is_bits(text) {
        // Yosys puts a space after text that looks like bits.
        let text = if is_bits(text.trim_end()) { text.strip_suffix(' ').unwrap_or(text) } else { text };
        let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte);
        let spelled = |byte: u8| if is_plain(byte) { char::from(byte).to_string() } else { format!("\\{byte:03o}") };
        return format!("\"{}\"", text.bytes().map(spelled).collect::<String>());
    }
    match u64::from_str_radix(text, 2) {
        Ok(number) if text.len() == 32 && number >> 31 == 0 => number.to_string(),
        Ok(number) => format!("{}'h{number:x}", text.len()),
        Err(_) => format!("{}'b{text}", text.len()),
    }
}
