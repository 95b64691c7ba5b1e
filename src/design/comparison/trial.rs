//! Runs a finished testbench on the design's source.

use super::simulator::first_complaint;
use crate::design::Design;
use crate::design::header::Hdl;
use crate::error::Result;
use crate::tools::{Tool, simulators};

pub struct Trial {
    pub simulator: &'static str,
    /// The testbench's own line that starts with `FAIL` or `PASS`, or else the simulator's complaint.
    pub message: String,
}

impl Design {
    /// For one that [`Design::testbench`] wrote. None if no simulator is installed.
    pub fn try_testbench(&self, text: &str) -> Result<Option<Trial>> {
        let Some(workspace) = &self.workspace else { return Ok(None) };
        let (top, files) = (self.wiring()?.bench.checker_name(), workspace.files_in(workspace.language));
        let (simulator, finished) = if workspace.language == Hdl::Vhdl {
            workspace.write("trial.vhd", text)?;
            let library = format!("--work={}", workspace.vhdl_library());
            let (options, run) =
                (["-c", "--std=08", "-fsynopsys", "-frelaxed", &library], ["trial.vhd", "-r", top, "--stop-time=1sec"]);
            ("GHDL", workspace.run(&Tool::Ghdl.find()?[0], &[&options[..], &files, &run].concat())?)
        } else {
            let Some([compiler, runner]) = simulators::icarus()? else { return Ok(None) };
            workspace.write("trial.v", text)?;
            let compile = |generation| {
                workspace
                    .run(&compiler, &[&[generation, "-s", top, "-o", "trial.vvp"][..], &files, &["trial.v"]].concat())
            };
            let mut finished = compile("-g2005")?;
            if !finished.succeeded {
                finished = compile("-g2012")?;
            }
            if finished.succeeded {
                finished = workspace.run(&runner, &["-n", "trial.vvp", "-none"])?;
            }
            ("Icarus Verilog", finished)
        };
        // A compiler that quotes a line of the testbench has not run it.
        let ending = |line: &str| {
            let after = |mark: &str| Some(line.split_once(mark)?.1.to_owned());
            let failure = line.find("FAIL: ").filter(|_| !line.contains('"')).map(|start| line[start..].to_owned());
            failure.or_else(|| after("(assertion failure): ")).or_else(|| line.ends_with("PASS").then(|| "PASS".into()))
        };
        let message = finished.output.lines().chain(finished.errors.lines()).rev().find_map(ending);
        Ok(Some(Trial { simulator, message: message.unwrap_or_else(|| first_complaint(workspace, &finished)) }))
    }
}
