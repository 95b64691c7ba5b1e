//! A design under test, with a signal on each port: the part that all our testbenches for any design share.
//!
//! Signals are numbered, so that no name of the design's can clash with one of the testbench's.
//! A value is written as its bits, with the leftmost element and the first field first.

use serde_json::{Value, json};

use super::bench_port::{ReplayPort, Spelling};
use super::{GENERATED_MARK, Template, render};
use crate::error::Result;

#[derive(Clone, Default)]
pub struct Bench {
    pub top: String,
    pub is_vhdl: bool,
    /// Of a Verilog design.
    pub parameters: Vec<(String, String)>,
    /// VHDL's library and use clauses.
    pub context: Vec<String>,
    /// The name, type and value of each VHDL generic, since the ports' types may depend on them.
    pub constants: Vec<[String; 3]>,
    pub ports: Vec<ReplayPort>,
    /// Each `inout` port of a Verilog design: the input that pulls it weakly, and the output that shows its level.
    pub pads: Vec<[usize; 2]>,
    /// The design has delays of its own, which must pass before its outputs are read.
    pub has_delays: bool,
}

/// Inputs change, the design settles, and outputs are checked.
#[derive(Default)]
pub struct Moment {
    /// Such as `cycle 3`. Several moments may share one.
    pub label: String,
    /// HDL that runs before the inputs change.
    pub statements: Vec<String>,
    /// Each a port and its value, from the least significant bit up. An output is not checked where it has None.
    pub values: Vec<(usize, Vec<Option<bool>>)>,
}

impl Bench {
    /// The module or entity of [`Bench::player`].
    pub const PLAYER: &str = "votersmith_player";
    pub const INPUT_FILE: &str = "player_inputs.txt";
    pub const OUTPUT_FILE: &str = "player_outputs.txt";

    /// The module or entity of [`Bench::checker`].
    pub fn checker_name(&self) -> &'static str {
        if self.top.eq_ignore_ascii_case("replay") { "replay_tb" } else { "replay" }
    }

    /// A testbench that stops at the first output that is not as expected.
    pub fn checker(&self, moments: &[Moment]) -> Result<String> {
        let mut earlier = "";
        let mut views = Vec::new();
        for moment in moments {
            let value = |(port, levels): &(usize, Vec<Option<bool>>)| {
                let spelled =
                    |letter: fn(Option<bool>) -> char| levels.iter().rev().copied().map(letter).collect::<String>();
                json!({
                    "signal": self.ports[*port].signal(*port),
                    "label": self.ports[*port].label(),
                    "width": levels.len(),
                    "bits": spelled(|level| if level == Some(true) { '1' } else { '0' }),
                    "mask": levels.contains(&None).then(|| spelled(|level| if level.is_some() { '1' } else { '0' })),
                })
            };
            let side = |is_output: bool| -> Vec<Value> {
                moment.values.iter().filter(|value| self.ports[value.0].is_output == is_output).map(value).collect()
            };
            let is_new = std::mem::replace(&mut earlier, &moment.label) != moment.label;
            let mut heading = moment.label.clone();
            heading.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
            let heading = is_new.then_some(heading);
            views.push(json!({"heading": heading, "label": moment.label, "statements": moment.statements, "drives": side(false), "checks": side(true)}));
        }
        let mut view = self.view(self.checker_name());
        view["moments"] = views.into();
        view["pause"] = if self.has_delays { 1000 } else { 5 }.into();
        render(if self.is_vhdl { Template::VHDL_REPLAY } else { Template::VERILOG_REPLAY }, &view)
    }

    /// A testbench that reads steps from one file and writes the outputs to another, a port a line.
    /// In the input, a line with one letter stands before each step. The Verilog statements in
    /// `presets` run once, where that letter is `1`.
    pub fn player(&self, presets: &[String]) -> Result<String> {
        let mut view = self.view(Self::PLAYER);
        view["presets"] = presets.into();
        view["widest"] = self.ports.iter().map(|port| port.width).max().unwrap_or(1).into();
        view["input_file"] = Self::INPUT_FILE.into();
        view["output_file"] = Self::OUTPUT_FILE.into();
        render(if self.is_vhdl { Template::VHDL_PLAYER } else { Template::VERILOG_PLAYER }, &view)
    }

    fn view(&self, bench: &str) -> Value {
        let spelling = if self.is_vhdl { Spelling::Vhdl } else { Spelling::Verilog };
        let parameter = |(name, value): &(String, String)| json!({"name": spelling.name(name), "value": value});
        let is_usual = |clause: &&String| {
            ["library ieee", "use ieee.std_logic_1164.all"].iter().any(|usual| clause.eq_ignore_ascii_case(usual))
        };
        let port = |(index, port): (usize, &ReplayPort)| {
            let mut view = port.view(index, spelling);
            let pad = self.pads.iter().find(|pad| pad.contains(&index));
            view["pulled_by"] = pad.filter(|_| port.is_output).map(|pad| self.ports[pad[0]].signal(pad[0])).into();
            view["is_connected"] = (pad.is_none() || port.is_output).into();
            view
        };
        let ports: Vec<Value> = self.ports.iter().enumerate().map(port).collect();
        json!({
            "connected": ports.iter().filter(|port| port["is_connected"] == true).collect::<Vec<_>>(),
            "mark": GENERATED_MARK,
            "top": spelling.name(&self.top),
            "bench": bench,
            "parameters": self.parameters.iter().map(parameter).collect::<Vec<_>>(),
            "context": self.context.iter().filter(|clause| !is_usual(clause)).collect::<Vec<_>>(),
            "constants": self.constants,
            "ports": ports,
        })
    }
}
