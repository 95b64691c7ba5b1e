//! The sources of two public processors, from the PyPI packages that `scripts/install-tools` installs.

use tempfile::TempDir;

/// It holds them as `picorv32` and `serv`.
pub fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let script = "for name in picorv32 serv; do cp -r \"$0\"/target/tools/lib/*/site-packages/pythondata_cpu_$name/verilog $name; done";
    crate::support::median(folder.path(), 1, &["sh", "-ec", script, env!("CARGO_MANIFEST_DIR")]);
    folder
}
