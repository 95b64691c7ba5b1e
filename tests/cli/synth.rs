//! `wrap`, `audit`, `synth` and the netlist formats.

use rayon::prelude::*;
use serde_json::json;

use crate::shell::Shell;

fn with_cases() -> Shell {
    Shell::new().with("tests/cases")
}

/// Whether Yosys proves the wrapper equal to the counter, for long enough to wrap round.
fn is_equal(shell: &Shell, files: &str, fault: &str) -> bool {
    shell.write(
        "miter.v",
        "module miter (input clk, rst, enable, output same); wire [6:0] a, b;\n\
        counter u (.clk(clk), .rst(rst), .enable(enable), .count(a[5:0]), .wrapped(a[6]));\n\
        counter_voted v (.clk(clk), .rst(rst), .enable(enable), .count(b[5:0]), .wrapped(b[6]));\n\
        assign same = a == b; endmodule",
    );
    let (whole, flat) =
        ("read_verilog miter.v; hierarchy -top miter; proc", "setattr -mod -unset keep_hierarchy; flatten");
    let ran = shell.run(&format!(
        "yosys -q -p '{files}; {whole}; {fault} {flat}; sat -verify -seq 16 -set-init-zero -prove same 1'"
    ));
    assert!(ran.status == 0 || ran.stderr.contains("proof did fail"), "{ran:?}");
    ran.status == 0
}

#[test]
fn a_wrapper_equals_its_module_masks_one_copy_and_keeps_all_three() {
    for language in ["v", "vhd"] {
        let shell = with_cases();
        shell.good(&format!("votersmith wrap cases/counter.{language} --top counter --out voted.{language}"));
        // Both get other parameters than the wrapper was made with.
        let read = match language {
            "v" => "read_verilog cases/counter.v voted.v; chparam -set BITS 6 -set STEP 5 counter counter_voted",
            _ => {
                let synth = |top: &str| {
                    format!(
                        "ghdl --synth --std=93 --out=verilog -gBITS=6 -gSTEP=5 cases/counter.vhd voted.vhd -e {top} > {top}.v"
                    )
                };
                shell.good(&format!("{} && {}", synth("counter"), synth("counter_voted")));
                "read_verilog counter.v counter_voted.v; setattr -mod -set keep_hierarchy 1 *_copy*"
            }
        };
        let fault =
            |copy: u8| format!("mutate -mode inv -module counter_voted -cell copy{copy} -port wrapped -portbit 0; ");
        assert!(is_equal(&shell, read, ""), "{language}");
        assert!(is_equal(&shell, read, &fault(1)), "{language}");
        assert!(!is_equal(&shell, read, &(fault(0) + &fault(2))), "{language}");
        shell.good(&format!("yosys -q -p '{read}; synth_ice40 -top counter_voted; setattr -mod -unset keep_hierarchy; flatten; select -assert-count 21 t:SB_DFF*'"));
    }
}

#[test]
fn a_wrapper_with_a_spare_is_clean_in_every_tool() {
    let shell = with_cases();
    let (_, json) = shell.json("wrap cases/counter.v --spares 1 --flags err,err-bits --out voted.v");
    assert_eq!(
        json["added_ports"],
        json!(["rst_ni", "enable_i", "valid_i", "clear_i", "err_o", "err_bits_o", "active_o", "failed_o", "retired_o"])
    );
    shell.good("votersmith wrap cases/counter.vhd --spares 1 --flags err,err-bits --out voted.vhd");
    let tools = "iverilog -g2005 -Wall -o run cases/counter.v voted.v && verilator --lint-only -Wall -Wno-WIDTH cases/counter.v voted.v && \
        ghdl -a --std=93 cases/counter.vhd voted.vhd && ghdl -a --std=08 cases/counter.vhd voted.vhd";
    assert_eq!(shell.good(&format!("exec 2>&1; {tools}")), "");
}

#[test]
fn an_audit_names_what_is_merged_and_passes_what_is_kept() {
    ["ice40", "ecp5", "xilinx", "gowin"].par_iter().for_each(|target| {
        let shell = with_cases();
        let (status, json) = shell.json(&format!("audit cases/merged.v --target {target}"));
        let members = |set: usize, key: &str| {
            json["merged"][set]["members"]
                .as_array()
                .unwrap()
                .iter()
                .map(|member| member[key].as_str().unwrap())
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(
            (status, members(0, "name"), members(1, "name")),
            (1, "u_x u_y u_z".into(), "first second third".into()),
            "{json}"
        );
        assert_eq!(members(1, "source"), "cases/merged.v:3 cases/merged.v:4 cases/merged.v:5");
    });
    let shell = with_cases();
    shell.write("stage.v", "module stage (clk, d, q); input clk; parameter W = 2; input [W:1] d; output reg [W:1] q = 1; always @(posedge clk) q <= ~d; endmodule");
    shell.good("votersmith wrap stage.v --out voted.v && votersmith audit stage.v voted.v --target ice40");
    shell.good("sed -i s/keep_hierarchy/keep/ voted.v");
    assert_eq!(shell.json("audit stage.v voted.v --target ice40").0, 1);
}

#[test]
fn place_and_route_gives_a_clock_rate() {
    let (status, json) = Shell::new().json("synth --target ice40 --timing --width 8 --registered");
    assert!(status == 0 && (20.0..1000.0).contains(&json["max_frequency_mhz"].as_f64().unwrap()), "{json}");
}

#[test]
fn blif_and_aiger_are_the_same_voter_to_us_and_to_abc() {
    for flags in [
        "--inputs 9 --style lut6 --width 2",
        "--spares 1 --adaptive 2 --style compact --reset async-high",
        "--style mux --registered --reset sync-low",
    ] {
        let shell = Shell::new();
        for (language, file) in [("blif", "v.blif"), ("aiger", "v.aig"), ("aiger", "v.aag")] {
            shell.good(&format!(
                "votersmith gen {flags} --lang {language} --out {file} && votersmith check --rtl {file} {flags}"
            ));
        }
        let said = shell.good("sed -i 's/ clk_i / /; s/ re clk_i//; s/ clk_i//' v.blif; yosys-abc -c 'dsec v.aig v.blif; cec v.aig v.blif'");
        assert!(said.contains("are equivalent"), "{said}");
    }
    let tables =
        Shell::new().good("votersmith gen --inputs 31 --style lut6 --flags none --lang blif | grep -c '^.names'");
    assert_eq!(tables, "23\n");
}

#[test]
fn synth_does_not_vouch_for_the_replicas_of_a_users_voter() {
    let shell = Shell::new();
    shell.good("votersmith gen --protect triple --flags none | sed 's/keep_hierarchy/unkept/' > merging.v");
    let command = "synth --rtl merging.v --protect triple --target ice40";
    let (_, json) = shell.json(command);
    assert_eq!([&json["verdict"], &json["luts"]], [&json!("pass"), &json!(1)], "the three copies become one");
    assert_eq!(json.get("redundancy_intact"), Some(&json!(null)));
    assert!(shell.run(&format!("votersmith {command}")).stdout.contains("unchecked"));
}
