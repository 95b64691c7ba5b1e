//! A whole fault campaign beside a loop that forces one net at a time in Verilator and in Icarus.

mod support;

use serde_json::Value;
use support::{median, votersmith};

const VOTER: &str = "--spares 1 --width 32 --protect triple";
const SAMPLE: usize = 100;
const MOST_CYCLES: usize = 1 << 17;

fn main() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path();
    let ours = votersmith(folder, 5, &format!("faults {VOTER}"));
    let listed: Value =
        serde_json::from_slice(&votersmith(folder, 1, &format!("faults {VOTER} --list --json")).output.stdout).unwrap();
    let all = listed["findings"].as_array().unwrap();
    let text = |finding: &Value, key: &str| finding[key].as_str().unwrap().to_owned();
    // Only a named wire can be forced.
    let can_force = |finding: &&Value| {
        text(finding, "kind").starts_with("stuck")
            && !["/", "_q"].iter().any(|part| text(finding, "site").contains(part))
    };
    let forcible: Vec<&Value> = all.iter().filter(can_force).collect();
    let sample: Vec<&Value> = forcible.iter().copied().step_by((forcible.len() / SAMPLE) | 1).collect();
    let showing = sample.iter().filter(|finding| finding["class"] != "masked" || !finding["latent"].is_null()).count();
    let forces = sample.iter().map(|finding| {
        format!("force dut.{0} = 1'b{1}; run; release dut.{0};\n", text(finding, "site"), &text(finding, "kind")[9..])
    });
    std::fs::write(folder.join("faults.vh"), forces.collect::<String>()).unwrap();
    std::fs::write(folder.join("force.v"), include_str!("peers/force.v")).unwrap();
    votersmith(folder, 1, &format!("gen {VOTER} --out voter.v"));
    median(folder, 1, &["iverilog", "-g2012", "-o", "icarus", "force.v", "voter.v"]);
    let verilator = [
        "verilator",
        "--binary",
        "-O3",
        "-Wno-fatal",
        "--top-module",
        "force_loop",
        "-MAKEFLAGS",
        "OPT_FAST=-O2 OPT_GLOBAL=-O2",
        "force.v",
        "voter.v",
    ];
    median(folder, 1, &verilator);

    println!("{} faults of {VOTER}: votersmith {:.2} s, {:.0} MiB", all.len(), ours.seconds, ours.peak_mib);
    println!(
        "Of a sample of {}, {showing} show. Each peer gets the fewest cycles a fault that find as many.",
        sample.len()
    );
    for (peer, command) in [("Verilator", ["obj_dir/Vforce_loop"].as_slice()), ("Icarus", &["vvp", "icarus"])] {
        for cycles in (6..).map(|power| 1 << power) {
            let run = median(folder, 1, &[command, &[&format!("+cycles={cycles}")]].concat());
            let said = String::from_utf8_lossy(&run.output.stdout);
            let shown: usize =
                said.split_whitespace().skip_while(|word| *word != "shown").nth(1).unwrap().parse().unwrap();
            assert!(shown <= showing, "{peer} saw a fault that was called masked");
            if shown == showing || cycles == MOST_CYCLES {
                let seconds = run.seconds * all.len() as f64 / sample.len() as f64;
                println!(
                    "  {peer}: {shown} in {cycles} cycles; scaled to all faults {seconds:.0} s, ratio {:.0}",
                    seconds / ours.seconds
                );
                break;
            }
        }
    }
}
