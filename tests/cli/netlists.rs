//! `votersmith upsets` after synthesis, and on structural netlists as Yosys writes them.

use rayon::prelude::*;
use serde_json::json;

use crate::shell::{Shell, with_cases};

const FAMILIES: [&str; 4] = ["ice40", "ecp5", "xilinx", "gowin"];

fn with_netlist(family: &str) -> Shell {
    let shell = with_cases();
    shell.good(&format!(
        "votersmith harden cases/harden/resets.v --out t.v && yosys -q -p 'synth_{family} -top resets_tmr; write_verilog -noattr net.v' t.v"
    ));
    shell
}

#[test]
fn a_structural_netlist_heals_until_two_of_its_copies_are_one() {
    FAMILIES.par_iter().for_each(|family| {
        let shell = with_netlist(family);
        let (status, json) = shell.json(&format!("upsets net.v --cells {family}"));
        assert_eq!((status, &json["heals"]), (0, &json!(54)), "{family}: {}", json["findings"]);
        shell.good(&format!(
            "sed 's/^(. keep_hierarchy.*//' t.v > loose.v && yosys -q -p 'synth_{family} -flatten -top resets_tmr; write_verilog -noattr net.v' loose.v"
        ).replace("gowin -flatten", "gowin"));
        let (status, json) = shell.json(&format!("upsets net.v --cells {family}"));
        assert!(status == 1 && json["escapes"].as_u64() > Some(0), "{family}: {json}");
    });
}

#[test]
fn an_unknown_cell_is_named() {
    let shell = with_netlist("ice40");
    let ran = shell.run("sed -i '0,/^  SB_LUT4 /s//  SB_NOVEL /' net.v && votersmith upsets net.v --cells ice40");
    assert!(ran.status == 2 && ran.stderr.contains("SB_NOVEL"), "{ran:?}");
}

#[test]
fn block_ram_is_judged_with_the_flip_flops_that_synthesis_adds_to_it() {
    let shell = with_cases();
    shell.good("votersmith harden cases/harden/block_rams.v --out t.v");
    let (status, json) = shell.json("upsets t.v --target ice40");
    let finding = &json["findings"][0];
    assert_eq!((status, &finding["name"], &finding["cause"]), (1, &json!("added_by_synthesis"), &json!("written")));
    let (status, json) = shell.json("upsets t.v --target xilinx");
    assert_eq!((status, &json["memories"][2]["class"]), (0, &json!("stays")));
}

#[test]
fn copies_that_synthesis_merged_are_said_to_be_so() {
    let (status, json) = with_cases().json("upsets cases/designs/tmr_pipeline.v --target ecp5");
    assert_eq!((status, &json["findings"][0]["cause"]), (1, &json!("merged")));
}
