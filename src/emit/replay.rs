//! Testbenches that drive a design through recorded cycles and compare its outputs.

use serde_json::{Value, json};

use super::{GENERATED_MARK, Template, render};
use crate::error::Result;
use crate::gates::{Bus, Netlist};

pub struct Replay {
    pub top: String,
    /// Of a Verilog design.
    pub parameters: Vec<(String, String)>,
    /// VHDL's library and use clauses.
    pub context: Vec<String>,
    /// The name, type and value of each VHDL generic, since the ports' types may depend on them.
    pub constants: Vec<[String; 3]>,
    /// The inputs, then the outputs.
    pub ports: Vec<ReplayPort>,
    /// For each cycle, a value for each port: driven if it is an input, else expected if it is given.
    pub cycles: Vec<Vec<Option<Vec<bool>>>>,
    input_count: usize,
    clock: Option<usize>,
}

pub struct ReplayPort {
    pub name: String,
    pub width: usize,
    pub vhdl_type: String,
    /// The width of an element, if the type is an array of vectors.
    pub word: usize,
    /// The bounds of a SystemVerilog unpacked array, whose left element holds the high bits.
    pub unpacked: Option<[i64; 2]>,
}

impl ReplayPort {
    pub fn plain(bus: &Bus) -> Self {
        let width = bus.bits.len();
        let vhdl_type =
            if bus.is_vector { format!("std_logic_vector({} downto 0)", width - 1) } else { "std_logic".into() };
        Self { name: bus.name.clone(), width, vhdl_type, word: width, unpacked: None }
    }
}

impl Replay {
    /// With no cycles yet.
    pub fn of(netlist: &Netlist, port: impl Fn(&Bus) -> ReplayPort) -> Self {
        Self {
            top: netlist.name.clone(),
            parameters: Vec::new(),
            context: Vec::new(),
            constants: Vec::new(),
            ports: netlist.inputs.iter().chain(&netlist.outputs).map(port).collect(),
            cycles: Vec::new(),
            input_count: netlist.inputs.len(),
            clock: netlist.clock_port(),
        }
    }

    pub fn verilog(&self) -> Result<String> {
        let name = |name: &str| if is_plain(name) { name.into() } else { format!("\\{} ", printable(name)) };
        render(Template::VERILOG_REPLAY, &self.view(name, |_, bits| format!("{}'b{bits}", bits.len())))
    }

    pub fn vhdl(&self) -> Result<String> {
        let name = |name: &str| {
            if is_plain(name) { name.into() } else { format!("\\{}\\", printable(name).replace('\\', "\\\\")) }
        };
        render(Template::VHDL_REPLAY, &self.view(name, |port, bits| vhdl_literal(port, &bits)))
    }

    /// Signals are numbered, so that no name of the design's can clash with one of the testbench's.
    fn view(&self, name: impl Fn(&str) -> String, literal: impl Fn(&ReplayPort, String) -> String) -> Value {
        let label = |index: usize| printable(&self.ports[index].name).replace(['"', '\\', '%'], "_");
        let signal = |index: usize| {
            let words: Vec<&str> = self.ports[index]
                .name
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            format!("p{index}_{}", words.join("_")).trim_end_matches('_').to_owned()
        };
        let port = |(index, port): (usize, &ReplayPort)| {
            let unpacked = port.unpacked.map(|[left, right]| {
                let count = left.abs_diff(right) as usize + 1;
                let indices = (0..count as i64).map(|step| right + step * (left - right).signum());
                json!({"left": left, "right": right, "width": port.width / count, "indices": indices.collect::<Vec<_>>()})
            });
            json!({
                "name": name(&port.name),
                "signal": signal(index),
                "width": port.width,
                "vhdl_type": port.vhdl_type,
                "unpacked": unpacked,
                "is_input": index < self.input_count,
            })
        };
        let cycle = |values: &Vec<Option<Vec<bool>>>| {
            let step = |(index, bits): (usize, &Option<Vec<bool>>)| {
                let bits = bits.as_ref()?.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect();
                Some(
                    json!({"signal": signal(index), "label": label(index), "value": literal(&self.ports[index], bits)}),
                )
            };
            let (drives, checks) =
                (values.iter().enumerate().take(self.input_count), values.iter().enumerate().skip(self.input_count));
            json!({"drives": drives.filter_map(step).collect::<Vec<_>>(), "checks": checks.filter_map(step).collect::<Vec<_>>()})
        };
        json!({
            "mark": GENERATED_MARK,
            "top": name(&self.top),
            "bench": if self.top.eq_ignore_ascii_case("replay") { "replay_tb" } else { "replay" },
            "parameters": self.parameters.iter().map(|(key, value)| json!({"name": name(key), "value": value})).collect::<Vec<_>>(),
            "context": self.context.iter().filter(|clause| !is_usual(clause)).collect::<Vec<_>>(),
        "has_other_numbers": self.context.iter().any(|clause| clause.to_lowercase().contains("std_logic_arith")),
        "constants": self.constants,
        "ports": self.ports.iter().enumerate().map(port).collect::<Vec<_>>(),
            "clock": self.clock.map(signal),
            "cycles": self.cycles.iter().map(cycle).collect::<Vec<_>>(),
        })
    }
}

fn vhdl_literal(port: &ReplayPort, bits: &str) -> String {
    let mark = port.vhdl_type.split(['(', ' ']).next().unwrap_or_default().to_lowercase();
    let number = |is_signed: bool| format!("to_integer({}signed'(\"{bits}\"))", if is_signed { "" } else { "un" });
    match mark.as_str() {
        "boolean" => (bits == "1").to_string(),
        "integer" | "natural" | "positive" => number(mark == "integer" && !port.vhdl_type.contains("range 0")),
        _ if bits.len() == 1 && !port.vhdl_type.contains('(') => format!("'{bits}'"),
        _ if mark.ends_with("_vector") || mark.ends_with("signed") || port.word == 1 || bits.len() <= port.word => {
            format!("\"{bits}\"")
        }
        _ => {
            let words = bits.as_bytes().chunks(port.word).map(|word| format!("\"{}\"", String::from_utf8_lossy(word)));
            format!("({})", words.collect::<Vec<_>>().join(", "))
        }
    }
}

fn is_usual(clause: &str) -> bool {
    ["library ieee", "use ieee.std_logic_1164.all", "use ieee.numeric_std.all"]
        .iter()
        .any(|usual| clause.eq_ignore_ascii_case(usual))
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
}

fn printable(name: &str) -> String {
    name.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { '_' }).collect()
}
