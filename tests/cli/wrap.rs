//! `wrap`.

use serde_json::json;

use crate::shell::{Shell, with_cases};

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
