//! Parameters, ports and instances.

use super::module::{Parameter, Writer, attributes};
use super::spelling::{Word, exact, flattened};
use crate::dataflow::{Bit, Direction, Port};

impl Writer<'_> {
    pub fn declare_ports(&mut self) {
        for port in &self.design.ports {
            let word = word_of(port, self.words.reserve(&port.name));
            let declared = self.words.add(word, port.read.iter().copied().enumerate()).declared();
            let direction = match port.direction {
                Direction::Input => "input ",
                Direction::Output => "output",
                Direction::Inout => "inout ",
            };
            let keep =
                if self.module.is_kept && port.direction == Direction::Output { "(* syn_keep = 1 *) " } else { "" };
            self.module.ports.push(format!("{}{keep}{direction} wire {declared}", attributes(&port.attributes)));
            self.waive("LITENDIAN", port.range.ascending);
        }
        for (name, value) in &self.design.parameters {
            let complaint = flattened(&format!("harden_{}_again_to_change_{name}", self.design.name));
            let (label, name) = (self.words.fresh(&format!("g_fixed_{name}")), self.words.reserve(name));
            self.module.parameters.push(Parameter { name, value: value.clone(), complaint, label });
            self.waive("WIDTH", true);
        }
    }

    /// Returns their names.
    pub fn declare_instances(&mut self) -> Vec<String> {
        let black_boxes = &self.design.black_boxes;
        let names: Vec<String> = black_boxes.iter().map(|black_box| self.words.fresh(&black_box.name)).collect();
        for (name, black_box) in names.iter().zip(black_boxes) {
            for pin in black_box.pins.iter().filter(|pin| !pin.read.is_empty()) {
                let bits = pin.read.iter().copied().enumerate();
                let declared = self.words.add_plain(&format!("{name}_{}", pin.name), pin.width(), bits).declared();
                self.module.declarations.push(format!("wire {declared};"));
            }
        }
        self.module.instances = names.clone();
        names
    }

    pub fn write_instances(&mut self, names: &[String]) {
        for (name, black_box) in names.iter().zip(&self.design.black_boxes) {
            let values: Vec<String> =
                black_box.parameters.iter().map(|(name, value)| format!(".{}({value})", exact(name))).collect();
            let values = if values.is_empty() { String::new() } else { format!(" #({})", values.join(", ")) };
            let mut lines = vec![format!("{}{values} {name} (", exact(&black_box.module))];
            for (place, pin) in black_box.pins.iter().enumerate() {
                let bits = self.words.row(if pin.read.is_empty() { &pin.driven } else { &pin.read });
                let comma = if place + 1 < black_box.pins.len() { "," } else { "" };
                lines.push(format!("  .{}({bits}){comma}", exact(&pin.name)));
            }
            lines.push(");".into());
            self.paragraph(lines);
        }
    }

    pub fn write_outputs(&mut self) {
        let mut lines = Vec::new();
        for port in &self.design.ports {
            let (word, mut low) = (word_of(port, exact(&port.name)), 0);
            let enable = |place: usize| port.enables.get(place).map_or(Bit::ONE, |&bit| self.design.plain(bit));
            for run in (0..port.driven.len()).map(enable).collect::<Vec<Bit>>().chunk_by(Bit::eq) {
                let (target, value) =
                    (word.slice(low + run.len() - 1, low), self.words.row(&port.driven[low..][..run.len()]));
                lines.extend(match run[0] {
                    Bit::ZERO if port.direction == Direction::Inout => None,
                    Bit::ONE => Some(format!("assign {target} = {value};")),
                    enable => {
                        Some(format!("assign {target} = {} ? {value} : {}'bz;", self.words.bit(enable), run.len()))
                    }
                });
                low += run.len();
            }
        }
        self.paragraph(lines);
    }
}

fn word_of(port: &Port, name: String) -> Word {
    Word { name, width: port.width(), range: port.range, is_signed: port.is_signed }
}
