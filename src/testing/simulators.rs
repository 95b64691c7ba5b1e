//! The real HDL tools, run on files in a temporary folder. A missing tool fails the test.

use std::process::Command;

use tempfile::TempDir;

use crate::files::write_file;
use crate::voter_circuit::Circuit;

pub struct Folder(pub TempDir);

#[derive(Debug)]
pub struct Ran {
    pub succeeded: bool,
    pub output: String,
}

impl Ran {
    #[track_caller]
    pub fn assert_silent(&self) {
        assert!(self.succeeded && self.output.is_empty(), "{}", self.output);
    }

    #[track_caller]
    pub fn assert_passed(&self) {
        let is_quiet = !self.output.to_lowercase().contains("warning");
        assert!(self.succeeded && self.output.contains("PASS") && is_quiet, "{}", self.output);
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With all that `build` writes for a circuit.
    pub fn of(circuit: &Circuit) -> Self {
        let folder = Self::new();
        circuit.files(false).unwrap().iter().for_each(|file| folder.write(&file.path, &file.text));
        folder
    }

    pub fn write(&self, path: impl AsRef<std::path::Path>, text: impl AsRef<[u8]>) {
        write_file(&self.0.path().join(path), text).unwrap();
    }

    pub fn run(&self, command: &str) -> Ran {
        self.run_words(&command.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_words(&self, words: &[&str]) -> Ran {
        let ran = Command::new(words[0]).args(&words[1..]).current_dir(&self.0).output();
        let ran =
            ran.unwrap_or_else(|cause| panic!("cannot run {}: {cause}; scripts/test installs the tools", words[0]));
        Ran {
            succeeded: ran.status.success(),
            output: String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).into(),
        }
    }

    /// Runs a voter's Verilog testbench; `parameters` are like `WIDTH=3`.
    pub fn icarus(&self, name: &str, parameters: &[String]) -> Ran {
        let overrides: String = parameters.iter().map(|parameter| format!("-P{name}_tb.{parameter} ")).collect();
        self.run(&format!("iverilog -g2005 -Wall {overrides} -o run testbenches/{name}_tb.v generated/{name}.v"))
            .assert_silent();
        self.run("vvp run")
    }

    pub fn ghdl(&self, name: &str, standard: &str, generics: &[String]) -> Ran {
        self.run(&format!("ghdl -a --std={standard} generated/{name}.vhd testbenches/{name}_tb.vhd")).assert_silent();
        let overrides: String = generics.iter().map(|generic| format!(" -g{generic}")).collect();
        self.run(&format!("ghdl --elab-run --std={standard} {name}_tb {overrides}"))
    }

    /// No tool may have a word to say about the design itself.
    pub fn lint(&self, name: &str, width: usize) {
        self.run(&format!("verilator --lint-only -Wall -GWIDTH={width} generated/{name}.v")).assert_silent();
        self.run(&format!("iverilog -g2005 -Wall -o lint generated/{name}.v")).assert_silent();
        for standard in ["93", "08"] {
            self.run(&format!("ghdl -a --std={standard} -Wunused -Whide -Wbinding generated/{name}.vhd"))
                .assert_silent();
        }
    }
}
