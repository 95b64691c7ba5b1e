//! A `build.rs` that proves the voters of a spec file and writes them for the crate being built.
//! With `votersmith` under `[build-dependencies]`, that crate can then say
//! `mod tmr8 { include!(concat!(env!("OUT_DIR"), "/tmr8.rs")); }`.

use std::error::Error;
use std::path::Path;

use votersmith::{Language, Verdict, Voter};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=votersmith.toml");
    let out = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set; cargo sets it for a build script")?;
    generate("votersmith.toml", Path::new(&out))
}

fn generate(spec: &str, out: &Path) -> Result<(), Box<dyn Error>> {
    for voter in Voter::from_file(spec)? {
        let check = voter.check()?;
        if check.verdict() != Verdict::Pass {
            return Err(check.to_string().into());
        }
        for (language, ending) in [(Language::Verilog, "v"), (Language::RustHdl, "rs")] {
            std::fs::write(out.join(format!("{}.{ending}", voter.name())), voter.emit(language)?)?;
        }
    }
    Ok(())
}

#[test]
fn it_writes_both_files_of_a_voter() {
    let out = tempfile::tempdir().unwrap();
    generate("examples/sensors/voter.toml", out.path()).unwrap();
    assert_eq!(out.path().read_dir().unwrap().count(), 2);
}
