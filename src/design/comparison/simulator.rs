//! The source, compiled once in a real simulator and then run on any steps.

use std::fs;

use super::bench::{Wiring, letter};
use super::presets::Preset;
use crate::design::Workspace;
use crate::design::header::{Hdl, tokens};
use crate::emit::Bench;
use crate::error::Result;
use crate::sim::Level;
use crate::tools::{Finished, Program, Tool, simulators};

/// The error says why this simulator cannot be used.
pub(super) type Attempt<'a> = std::result::Result<Simulator<'a>, String>;

pub(super) struct Simulator<'a> {
    pub name: &'static str,
    /// Icarus had to read the source as SystemVerilog, of which it gets some parts wrong.
    pub reads_system_verilog: bool,
    /// Those of the wanted ones that it can carry out.
    pub presets: Vec<Preset>,
    workspace: &'a Workspace,
    wiring: &'a Wiring,
    program: Program,
    arguments: Vec<String>,
}

pub(super) struct Played {
    /// After each step that ran, the bits of the circuit's outputs.
    pub outputs: Vec<Vec<Level>>,
    /// The simulator's message, if it did not run them all.
    pub stop: Option<String>,
}

impl<'a> Simulator<'a> {
    fn new(
        name: &'static str,
        workspace: &'a Workspace,
        wiring: &'a Wiring,
        program: Program,
        arguments: &[&str],
    ) -> Self {
        let arguments = arguments.iter().map(|&argument| argument.into()).collect();
        Self { name, reads_system_verilog: false, presets: Vec::new(), workspace, wiring, program, arguments }
    }

    pub fn ghdl(workspace: &'a Workspace, wiring: &'a Wiring) -> Result<Attempt<'a>> {
        let ghdl = Tool::Ghdl.find()?.swap_remove(0);
        let (standard, library) =
            (format!("--std={}", workspace.vhdl_standard()), format!("--work={}", workspace.vhdl_library()));
        // The libraries that it writes stay out of the way of later runs of GHDL.
        let options = [standard.as_str(), &library, "-fsynopsys", "-frelaxed", "--workdir=analysed"];
        workspace.write("analysed/player.vhd", &wiring.bench.player(&[])?)?;
        let files = workspace.files_in(Hdl::Vhdl);
        let finished = workspace.run(&ghdl, &[&["-a"], &options[..], &files, &["analysed/player.vhd"]].concat())?;
        if !finished.succeeded {
            return Ok(Err(format!(
                "GHDL cannot compile it for simulation ({})",
                first_complaint(workspace, &finished)
            )));
        }
        let run = [Bench::PLAYER, "--assert-level=none", "--ieee-asserts=disable", "--stop-time=1sec"];
        Ok(Ok(Self::new("GHDL", workspace, wiring, ghdl, &[&["--elab-run"], &options[..], &run].concat())))
    }

    pub fn icarus(workspace: &'a Workspace, wiring: &'a Wiring, mut presets: Vec<Preset>) -> Result<Attempt<'a>> {
        let Some([compiler, runner]) = simulators::icarus()? else {
            return Ok(Err("Icarus Verilog is not installed (`sudo apt-get install iverilog`)".into()));
        };
        workspace.write("player.cmd", "+timescale+1ns/1ps\n")?;
        let is_system_verilog = workspace.files_in(Hdl::Verilog).iter().any(|file| file.ends_with(".sv"));
        let mut generations = if is_system_verilog { vec!["-g2012"] } else { vec!["-g2012", "-g2005"] };
        let mut complaint = String::new();
        while let Some(&generation) = generations.last() {
            let player =
                wiring.bench.player(&presets.iter().map(|preset| preset.statement.clone()).collect::<Vec<_>>())?;
            workspace.write("player.v", &player)?;
            let mut arguments = vec![generation, "-c", "player.cmd", "-s", Bench::PLAYER, "-o", "player.vvp"];
            arguments.extend(workspace.files_in(Hdl::Verilog).into_iter().chain(["player.v"]));
            let finished = workspace.run(&compiler, &arguments)?;
            if finished.succeeded {
                let simulator = Self::new("Icarus Verilog", workspace, wiring, runner, &["-n", "player.vvp", "-none"]);
                return Ok(Ok(Self { reads_system_verilog: generation == "-g2012", presets, ..simulator }));
            }
            // A name of the front end's may be a wire in the source, or nothing at all.
            let is_blamed = |(index, _): &(usize, &str)| finished.errors.contains(&format!("player.v:{}:", index + 1));
            let blamed: Vec<&str> = player.lines().enumerate().filter(is_blamed).map(|line| line.1.trim()).collect();
            let count = presets.len();
            presets.retain(|preset| !blamed.contains(&preset.statement.as_str()));
            if presets.len() == count {
                complaint = first_complaint(workspace, &finished);
                generations.pop();
            }
        }
        Ok(Err(format!("Icarus Verilog cannot compile it ({complaint})")))
    }

    /// It has no `x`, and takes random bits in its place.
    pub fn verilator(workspace: &'a Workspace, wiring: &'a Wiring) -> Result<Attempt<'a>> {
        const OPTIONS: &str = "--binary -O0 -j 0 -Wno-fatal -Wno-lint -Wno-style --timescale 1ns/1ps \
            --x-assign unique --x-initial unique --Mdir verilated -o player";
        if !wiring.bench.pads.is_empty() {
            return Ok(Err("Verilator cannot pull an inout port weakly".into()));
        }
        let Some(verilator) = simulators::verilator()? else {
            return Ok(Err("Verilator is not installed (`sudo apt-get install verilator`)".into()));
        };
        workspace.write("player.v", &wiring.bench.player(&[])?)?;
        let mut arguments: Vec<&str> = OPTIONS.split_whitespace().collect();
        arguments.extend(["--top-module", Bench::PLAYER, "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"]);
        arguments.extend(workspace.files_in(Hdl::Verilog).into_iter().chain(["player.v"]));
        let finished = workspace.run(&verilator, &arguments)?;
        if !finished.succeeded {
            return Ok(Err(format!("Verilator cannot compile it ({})", first_complaint(workspace, &finished))));
        }
        let program = Program(workspace.path("verilated/player"));
        let arguments = ["+verilator+rand+reset+2", "+verilator+seed+11", "+verilator+error+limit+1000000000"];
        Ok(Ok(Self::new("Verilator", workspace, wiring, program, &arguments)))
    }

    /// The presets are carried out with the second step.
    pub fn play(&self, steps: &[Vec<Level>], output_bits: usize) -> Result<Played> {
        let Wiring { bench, places } = self.wiring;
        let side =
            |is_output: bool| bench.ports.iter().zip(places).filter(move |(port, _)| port.is_output == is_output);
        let mut text = String::new();
        for (number, step) in steps.iter().enumerate() {
            text += if number == 1 { "1\n" } else { "0\n" };
            for (_, places) in side(false) {
                text.extend(places.iter().rev().map(|&place| letter(step[place])).chain(['\n']));
            }
        }
        self.workspace.write(Bench::INPUT_FILE, &text)?;
        self.workspace.write(Bench::OUTPUT_FILE, "")?;
        let finished =
            self.workspace.run(&self.program, &self.arguments.iter().map(String::as_str).collect::<Vec<_>>())?;
        let written = fs::read_to_string(self.workspace.path(Bench::OUTPUT_FILE)).unwrap_or_default();
        let mut lines = written.lines();
        let mut read_step = |_| {
            let mut levels = vec![None; output_bits];
            for (_, places) in side(true) {
                let line = lines.next().filter(|line| line.len() == places.len())?;
                for (&place, digit) in places.iter().zip(line.chars().rev()) {
                    levels[place] = digit.to_digit(2).map(|digit| digit == 1);
                }
            }
            Some(levels)
        };
        let outputs: Vec<Vec<Level>> = steps.iter().map_while(&mut read_step).collect();
        let stop = (outputs.len() < steps.len()).then(|| first_complaint(self.workspace, &finished));
        Ok(Played { outputs, stop })
    }
}

/// Verilog in which nothing ends the simulation: an assertion may well object to random inputs.
pub(super) fn without_stops(text: &str) -> String {
    let (mut edited, mut done) = (String::new(), 0);
    for token in tokens(Hdl::Verilog, text) {
        let rest = &text[token.start..];
        let length = rest.bytes().skip(1).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count() + 1;
        let harmless = match rest.get(..length) {
            Some("$finish" | "$stop") => "$display",
            Some("$fatal" | "$error") => "$warning",
            _ => continue,
        };
        edited += &text[done..token.start];
        edited += harmless;
        done = token.start + length;
    }
    edited + &text[done..]
}

pub(super) fn first_complaint(workspace: &Workspace, finished: &Finished) -> String {
    let text = workspace.in_users_terms(&format!("{}\n{}", finished.errors, finished.output));
    let is_telling = |line: &&str| {
        !line.trim().is_empty()
            && !["warning", "(assertion ", "(report "].iter().any(|word| line.to_lowercase().contains(word))
    };
    let mut lines = text.lines().filter(is_telling);
    let line =
        lines.clone().find(|line| line.to_lowercase().contains("error")).or(lines.next()).unwrap_or("no message");
    let line = line.split_once(":error: ").map_or(line, |(_, message)| message);
    line.trim().chars().filter(|letter| !letter.is_control()).take(200).collect()
}
