//! A temporary folder, and a shell in it that has `votersmith` on its path.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Shell(TempDir);

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// With the sources of two public processors, from their PyPI packages, as `picorv32` and `serv`.
pub fn with_processors() -> Shell {
    let shell = Shell::new();
    shell.good("for name in picorv32 serv; do cp -r \"$ROOT\"/target/tools/lib/*/site-packages/pythondata_cpu_$name/verilog $name; done");
    shell
}

pub fn with_cases() -> Shell {
    Shell::new().with("tests/cases")
}

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Copies files and folders of the repository here.
    pub fn with(self, paths: &str) -> Self {
        paths.split(' ').for_each(|path| self.good(&format!("cp -r \"$ROOT/{path}\" .")).clear());
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn run(&self, script: &str) -> Ran {
        let folder = Path::new(env!("CARGO_BIN_EXE_votersmith")).parent().unwrap();
        let path = format!("{}:{}:{ROOT}/target/tools/bin", folder.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("bash");
        shell
            .args(["-o", "pipefail", "-c", script])
            .env("PATH", path)
            .env("ROOT", ROOT)
            .current_dir(&self.0)
            .stdin(Stdio::null());
        let output = shell.output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Ran { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Runs a script that must succeed, and returns its output.
    #[track_caller]
    pub fn good(&self, script: &str) -> String {
        let ran = self.run(script);
        assert_eq!(ran.status, 0, "{script}\n{}{}", ran.stdout, ran.stderr);
        ran.stdout
    }

    /// The exit status and the one JSON object of a votersmith command.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> (i32, serde_json::Value) {
        let ran = self.run(&format!("votersmith {arguments} --json"));
        (ran.status, serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{arguments}: {ran:?}")))
    }
}
