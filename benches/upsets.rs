//! Every upset of a triplicated picorv32, beside a Verilator loop that injects each once.

mod processors;
mod support;

use std::fs;
use std::path::Path;

use regex_lite::Regex;
use serde_json::Value;
use support::{VOTERSMITH, measure, median, votersmith};

const TIMES_LARGER: usize = 10;

/// Returns the seconds.
fn judge(folder: &Path, title: &str, files: &[&str], status: i32) -> f64 {
    let run = measure(folder, &[&[VOTERSMITH, "upsets", "--json"], files].concat());
    let json: Value = serde_json::from_slice(&run.output.stdout).unwrap();
    assert_eq!(run.output.status.code(), Some(status), "{title}");
    let counts =
        ["flip_flops", "heals", "stays", "escapes", "unsettled"].map(|key| format!("{key} {}", json[key])).join(", ");
    println!("{title}: {counts}; {:.1} s in {:.0} MiB", run.seconds, run.peak_mib);
    run.seconds
}

/// A top with so many cores, each with ports of its own.
fn many_cores(hardened: &str) -> String {
    let header = hardened.rsplit("module picorv32_tmr ").next().unwrap().split("\n);").next().unwrap();
    let pattern = Regex::new(r"((?:input|output) +wire (?:\[.*\] )?)(\w+)").unwrap();
    let ports: Vec<[&str; 2]> = pattern.captures_iter(header).map(|port| port.extract().1).collect();
    let (mut declared, mut cores) = (vec!["input clk".to_owned()], String::new());
    for core in 0..TIMES_LARGER {
        let own = || ports.iter().filter(|[_, name]| *name != "clk");
        declared.extend(own().map(|[kind, name]| format!("{kind}{name}_{core}")));
        let pins: String = own().map(|[_, name]| format!(", .{name}({name}_{core})")).collect();
        cores += &format!("picorv32_tmr core{core} (.clk(clk){pins});\n");
    }
    format!("module many ({});\n{cores}endmodule\n", declared.join(", "))
}

fn registers(hardened: &str) -> String {
    let register = Regex::new(r"syn_preserve = 1 \*\) reg +(?:\[(\d+):(\d+)\] )?(\w+)").unwrap();
    let copies = |found: regex_lite::Captures| {
        let end = |group: usize| found.get(group).map_or(0, |number| number.as_str().parse::<usize>().unwrap());
        ["a", "b", "c"].map(|lane| format!("copy_{lane}.{}, {}", &found[3], end(1).abs_diff(end(2)) + 1))
    };
    let all = register.captures_iter(hardened).flat_map(copies);
    all.enumerate().map(|(index, register)| format!("`REGISTER({index}, {register})\n")).collect()
}

fn main() {
    let temporary = processors::folder();
    let folder = temporary.path();
    votersmith(folder, 1, "harden picorv32/picorv32.v --top picorv32 --out t.v");
    let hardened = fs::read_to_string(folder.join("t.v")).unwrap();
    let ours = judge(folder, "as hardened", &["t.v"], 0);
    for register in ["count_cycle", "decoded_imm", "instr_add", "reg_pc"] {
        let voter = Regex::new(&format!(r"assign {register}_voted = \(([^&]+) &[^;]*;")).unwrap();
        fs::write(folder.join("lost.v"), &*voter.replace(&hardened, format!("assign {register}_voted = $1;"))).unwrap();
        judge(folder, &format!("without the voters of {register}"), &["lost.v"], 1);
    }
    fs::write(folder.join("many.v"), many_cores(&hardened)).unwrap();
    let larger = judge(folder, &format!("{TIMES_LARGER} cores"), &["t.v", "many.v", "--timeout", "600"], 0);
    println!("  {:.1} times as long", larger / ours);

    fs::write(folder.join("registers.vh"), registers(&hardened)).unwrap();
    fs::write(folder.join("inject.v"), include_str!("peers/inject.v")).unwrap();
    let build =
        "verilator --binary -O3 -Wno-fatal -Wno-BLKANDNBLK --top-module inject -MAKEFLAGS OPT_FAST=-O2 inject.v t.v";
    let built = median(folder, 1, &build.split(' ').collect::<Vec<_>>());
    let run = median(folder, 1, &["obj_dir/Vinject"]);
    let said = String::from_utf8_lossy(&run.output.stdout);
    println!(
        "Verilator: {}; {:.1} s, ratio {:.1}, after a build of {:.0} s",
        said.lines().next().unwrap(),
        run.seconds,
        run.seconds / ours,
        built.seconds
    );
}
