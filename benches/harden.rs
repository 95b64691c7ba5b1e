//! The size of three public designs once they are hardened, and the time of that beside a plain synthesis.

mod processors;
mod support;

use std::path::Path;

use support::{median, votersmith};

/// The count of LUTs, and the seconds that Yosys took.
fn synthesise(folder: &Path, files: &str, top: &str) -> (u64, f64) {
    let script = format!("read_verilog {files}; synth_ice40 -top {top}; tee -q -o size.txt stat");
    let seconds = median(folder, 1, &["yosys", "-q", "-p", &script]).seconds;
    let size = std::fs::read_to_string(folder.join("size.txt")).unwrap();
    let total = size.lines().rfind(|line| line.contains("SB_LUT4")).unwrap();
    (total.split_whitespace().find_map(|word| word.parse().ok()).unwrap(), seconds)
}

fn main() {
    let temporary = processors::folder();
    let folder = temporary.path();
    let serv = std::fs::read_dir(folder.join("serv/rtl")).unwrap().map(|file| file.unwrap().file_name());
    let mut serv: Vec<String> = serv.map(|name| format!("serv/rtl/{}", name.display())).collect();
    serv.retain(|path| !path.contains("synth_wrapper"));
    serv.sort();
    println!("design, iCE40 LUTs: plain, heal, fewest; harden with its proofs; synth_ice40 of the plain design");
    for (top, files) in [
        ("simpleuart", "picorv32/picosoc/simpleuart.v"),
        ("serv_rf_top", &serv.join(" ")),
        ("picorv32", "picorv32/picorv32.v"),
    ] {
        let (plain, peer_seconds) = synthesise(folder, files, top);
        let [(heal, ours), (fewest, _)] = [("heal", 3), ("fewest", 1)].map(|(voters, runs)| {
            let run = votersmith(folder, runs, &format!("harden {files} --top {top} --voters {voters} --out t.v"));
            (synthesise(folder, "t.v", &format!("{top}_tmr")).0, run)
        });
        println!(
            "{top}: {plain}, {heal}, {fewest}; {:.1} s in {:.0} MiB; {peer_seconds:.1} s, ratio {:.1}",
            ours.seconds,
            ours.peak_mib,
            peer_seconds / ours.seconds
        );
    }
}
